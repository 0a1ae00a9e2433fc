"""Problems and instances as one line of text each."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from palletdsl._geometry.shapes import Rect
from palletdsl._ir.expressions import Constant, Expression, Variable
from palletdsl._ir.formulation import Step
from palletdsl._ir.instance import Instance
from palletdsl._ir.problems import Condition, LayerProblem, LoadProblem, StackingProblem
from palletdsl._passes.pipeline import ReducedLayer
from palletdsl._results.numbers import number_or_ratio
from palletdsl._stacking.instance import StackingInstance
from palletdsl._writers.wording import counted


def layer_steps(problem: LayerProblem, reduced: ReducedLayer) -> Iterator[Step]:
    """An instance's sizes are those of Beasley's program with every whole position and unit square."""
    yield Step("layer", describe_boxes(problem))
    before: object = problem
    for name, reduction in reduced.steps.items():
        after = reduction.problem
        if after == before:
            yield Step(name, "no change")
        elif isinstance(after, LayerProblem):
            yield Step(name, describe_boxes(after))
        elif after.keepouts:
            yield Step(name, _describe_instance(after))
        else:
            places = sum(max(0, after.L - dx + 1) * max(0, after.W - dy + 1) for dx, dy in after.orientations)
            yield Step(name, _describe_instance(after), places, after.L * after.W)
        before = after


def describe_boxes(problem: LayerProblem | LoadProblem) -> str:
    pallet, box, unit = problem.pallet, problem.box, problem.units.length
    height = box.height if isinstance(problem, LoadProblem) else None
    parts = [
        f"deck {_size(unit, pallet.length, pallet.width)}",
        f"box {_size(unit, box.length, box.width, height)}",
    ]
    if pallet.overhang_length or pallet.overhang_width:
        parts.append(f"overhang {_size(unit, pallet.overhang_length, pallet.overhang_width)}")
    if box.gap:
        parts.append(f"gap {_size(unit, box.gap)}")
    parts += _extras(box.rotate, [zone.area for zone in problem.keepouts], problem.requirements)
    return "; ".join(parts)


def stacking_steps(problem: StackingProblem) -> Iterator[Step]:
    items = counted(sum(item.quantity for item in problem.items), "item", "items")
    sizes = counted(len({(item.length, item.width) for item in problem.items}), "size", "sizes")
    yield Step("items", f"{items} of {sizes}; minimize {problem.objective}")
    yield from (Step("rule", spell(rule.expression)) for rule in problem.rules)
    yield from (Step("require", spell(condition.expression)) for condition in problem.requirements)
    instance = StackingInstance(problem)
    ways = counted(len(instance.poses), "way", "ways")
    yield Step("grouping", f"{counted(len(instance.kinds), 'kind', 'kinds')} of item, with {ways} to lie")
    if instance.poses:
        yield Step("relation", instance.relation.describe())


def spell(expression: Expression, *, nested: bool = False) -> str:
    """In the language's syntax, with numbers in the problem's own units."""
    if isinstance(expression, Variable):
        return expression.name
    if isinstance(expression, Constant):
        value = expression.value
        if isinstance(value, str | bool):
            return f'"{value}"' if isinstance(value, str) else str(value).lower()
        return str(number_or_ratio(value))
    operator, operands = expression.operator, expression.operands
    if operator in ("min", "max", "abs"):
        return f"{operator}({', '.join(map(spell, operands))})"
    loose = operator not in ("+", "-", "*", "/", "mod", "neg")
    parts = [spell(part, nested=not loose or _is_logic(part)) for part in operands]
    text = (
        {"neg": "-", "not": "not "}[operator] + parts[0] if len(parts) == 1 else f" {operator} ".join(parts)
    )
    return f"({text})" if nested else text


def _is_logic(expression: Expression) -> bool:
    return getattr(expression, "operator", "") in ("and", "or")


def _describe_instance(instance: Instance) -> str:
    sizes = f"(L, W, a, b) = {instance.sizes}"
    return "; ".join([sizes, *_extras(instance.rotate, instance.keepouts, instance.conditions)])


def _extras(
    rotate: bool, zones: Iterable[Rect[int] | Rect[Fraction]], conditions: Iterable[Condition]
) -> list[str]:
    return [
        *([] if rotate else ["no rotation"]),
        *(f"keepout {_size(None, dx, dy)} at ({_size(None, x)}, {_size(None, y)})" for x, y, dx, dy in zones),
        *(f"require {spell(condition.expression)}" for condition in conditions),
    ]


def _size(unit: str | None, *lengths: Fraction | int | None) -> str:
    numbers = " x ".join(str(number_or_ratio(length)) for length in lengths if length is not None)
    return f"{numbers} {unit}" if unit else numbers
