"""The part of a load that a layer's formulation can state, and the statements that it cannot."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from palletdsl._ir.diagnostics import Span, refusal
from palletdsl._ir.expressions import variables
from palletdsl._ir.problems import Dimension, LoadProblem
from palletdsl._loads.rules import LAYER_MEASURES


@dataclass(frozen=True)
class LoadOptions:
    upright: Literal["any", "height", "width", "length"] = "any"


def chosen_faces(problem: LoadProblem, options: LoadOptions, *, only_one: bool) -> tuple[Dimension, ...]:
    faces, spans = problem.box.upright, problem.box.spans
    where = [spans[key] for key in ("upright", "statement") if key in spans][:1]
    hint = "add " + " or ".join(f"`--option upright={face}`" for face in faces)
    if options.upright != "any":
        if options.upright not in faces:
            raise refusal(
                "E446", f"this box may not stand with its {options.upright} upright", *where, hint=hint
            )
        return (options.upright,)
    if only_one and len(faces) > 1:
        message = "a formulation states one layer, and this box can stand in several ways"
        raise refusal("E446", message, *where, hint=hint)
    return faces


def left_out(problem: LoadProblem) -> Iterator[str]:
    """A sentence for each statement that is about more than one layer."""
    spans: list[Span | None] = [
        requirement.span
        for requirement in problem.requirements
        if not variables(requirement.expression) <= LAYER_MEASURES
    ]
    spans += [problem.box.spans.get("bears"), problem.stack.spans.get("statement")]
    spans.append(problem.sheet.spans.get("statement") if problem.sheet else None)
    for span in sorted(filter(None, spans), key=lambda span: (span.source.name, span.start)):
        yield f"Outside the layer: `{' '.join(span.text.split())}` ({span.source.name}:{span.line})."
    if problem.pallet.capacity is not None:
        yield "Outside the layer: the pallet's capacity."
