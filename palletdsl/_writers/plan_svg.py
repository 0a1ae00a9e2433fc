"""Lays a plan out in pixels for the `plan` macro of `templates/plan.svg.jinja`."""

from typing import NamedTuple

from palletdsl._writers.plan import Area, Patch, Plan
from palletdsl._writers.wording import number, size

_MARGIN = 44.0  # room for a dimension line on each side
_LEAST_BOX_PIXELS = 9  # smaller boxes are drawn as a grid over their block
_LEAST_LABEL_PIXELS = 22


class Shape(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    style: str = ""
    label: str = ""
    grid: str = ""  # path data for the lines between a block's boxes


class Dimension(NamedTuple):
    """A measured line of `length`, centred on (x, y)."""

    x: float
    y: float
    length: float
    text: str
    upright: bool = False


class Figure(NamedTuple):
    width: float
    height: float
    deck: Shape
    keepouts: list[Shape]
    boxes: list[Shape]
    dimensions: list[Dimension]


class _Projection(NamedTuple):
    frame: Area
    scale: float

    def shape(self, area: Area, style: str = "") -> Shape:
        x = _MARGIN + (area.left - self.frame.left) * self.scale
        y = _MARGIN + (self.frame.top - area.top) * self.scale
        return Shape(x, y, area.length * self.scale, area.width * self.scale, style)


def figure_of(plan: Plan, most_width: float, most_height: float) -> Figure:
    """The deck's size is given below and on the left, and the load's above and on the right."""
    frame = plan.frame
    scale = min((most_width - 2 * _MARGIN) / frame.length, (most_height - 2 * _MARGIN) / frame.width)
    view = _Projection(frame, scale)
    width, height = frame.length * scale + 2 * _MARGIN, frame.width * scale + 2 * _MARGIN
    near = _MARGIN - 20
    dimensions = _dimensions(view, plan.deck, near, height - near, "deck", plan.unit)
    if plan.outline is not None:
        dimensions += _dimensions(view, plan.outline, width - near, near, "load", plan.unit)
    zones = [view.shape(zone) for zone in plan.keepouts]
    return Figure(width, height, view.shape(plan.deck), zones, _boxes(plan, view), dimensions)


def _dimensions(
    view: _Projection, area: Area, x: float, y: float, noun: str, unit: str | None
) -> list[Dimension]:
    shape = view.shape(area)
    return [
        Dimension(shape.x + shape.width / 2, y, shape.width, f"{noun} {size(area.length, unit=unit)}"),
        Dimension(x, shape.y + shape.height / 2, shape.height, size(area.width, unit=unit), upright=True),
    ]


def _boxes(plan: Plan, view: _Projection) -> list[Shape]:
    shapes: list[Shape] = []
    labelled = set()
    for patch in plan.patches:
        style = "lengthwise" if patch.lengthwise else "crosswise"
        if min(patch.box_size) * view.scale < _LEAST_BOX_PIXELS:
            shapes.append(_gridded(patch, view.shape(patch.area, style)))
            continue
        boxes = [view.shape(area, style) for area in patch.boxes()]
        label = " × ".join(map(number, patch.box_size))
        if style not in labelled and _has_room(boxes[0], label):
            labelled.add(style)
            boxes[0] = boxes[0]._replace(label=label)
        shapes += boxes
    return shapes


def _gridded(patch: Patch, shape: Shape) -> Shape:
    x, y, width, height = shape[:4]
    lines = [f"M{x + width * n / patch.columns:.2f} {y:.2f}v{height:.2f}" for n in range(1, patch.columns)]
    lines += [f"M{x:.2f} {y + height * n / patch.rows:.2f}h{width:.2f}" for n in range(1, patch.rows)]
    label = f"{patch.columns} × {patch.rows} boxes"
    return shape._replace(grid="".join(lines), label=label if _has_room(shape, label) else "")


def _has_room(shape: Shape, label: str) -> bool:
    return shape.width > 7.5 * len(label) and shape.height > _LEAST_LABEL_PIXELS
