"""Whether a layer can be solved at all, and the explanation when it cannot."""

from fractions import Fraction
from math import ceil

from palletdsl._ir.diagnostics import Diagnostic, Span, refusal
from palletdsl._ir.limits import LAYER_BOXES
from palletdsl._ir.problems import LayerProblem
from palletdsl._writers.wording import number


def explain_misfit(problem: LayerProblem) -> Diagnostic | None:
    """Says so when not even one box fits the deck."""
    if _footprints(problem):
        return None
    pallet, box = problem.pallet, problem.box
    needed = min(max(dx - pallet.length, dy - pallet.width) / 2 for dx, dy in _orientations(problem))
    unit = f" {problem.units.length}" if problem.units.length else ""
    box_size = f"{number(box.length)} x {number(box.width)}{unit}"
    deck_size = f"{number(pallet.length)} x {number(pallet.width)}{unit}"
    overhang = number(Fraction(ceil(needed * 1000), 1000))
    return Diagnostic(
        "E500",
        f"a box of {box_size} does not fit the deck of {deck_size}",
        _statements(problem),
        f"it would fit with `overhang = {overhang}{unit}` on the pallet",
    )


def explain_empty(problem: LayerProblem) -> Diagnostic:
    """For a box that fits the bare deck, but no layer that meets every statement."""
    spans = (*(zone.span for zone in problem.keepouts), *(rule.span for rule in problem.requirements))
    if not problem.requirements:
        message, hint = "the keep-out zones leave no room for a box", "shrink a zone, or use a smaller box"
    else:
        message, hint = "no layer on this deck meets these statements", "relax or remove one of them"
    return Diagnostic("E501", message, spans, hint)


def require_within_limit(problem: LayerProblem) -> None:
    """Refuse a layer that may hold too many boxes. At least one must fit."""
    (length, width), gap = _usable_deck(problem), problem.box.gap
    footprints = _footprints(problem)
    columns, rows = (length + gap) / (footprints[0][0] + gap), (width + gap) / (footprints[0][1] + gap)
    most = int(columns * rows) if len(set(footprints)) > 1 else int(columns) * int(rows)
    if most > LAYER_BOXES:
        raise refusal(
            "E502",
            f"a layer has room for about {most:,} boxes, and the limit is {LAYER_BOXES:,}",
            *_statements(problem),
            hint="check the units of the box and the pallet",
        )


def _usable_deck(problem: LayerProblem) -> tuple[Fraction, Fraction]:
    pallet = problem.pallet
    return pallet.length + 2 * pallet.overhang_length, pallet.width + 2 * pallet.overhang_width


def _orientations(problem: LayerProblem) -> list[tuple[Fraction, Fraction]]:
    box = problem.box
    return [(box.length, box.width), (box.width, box.length)][: 2 if box.rotate else 1]


def _footprints(problem: LayerProblem) -> list[tuple[Fraction, Fraction]]:
    length, width = _usable_deck(problem)
    return [(dx, dy) for dx, dy in _orientations(problem) if dx <= length and dy <= width]


def _statements(problem: LayerProblem) -> tuple[Span, ...]:
    return tuple(
        part.spans["statement"] for part in (problem.box, problem.pallet) if "statement" in part.spans
    )
