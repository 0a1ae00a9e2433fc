"""The short texts of a report: its key figures, and what is said under each plan."""

from typing import NamedTuple

from palletdsl._results.result import Result
from palletdsl._writers.patterns import LaidPattern, layers_of, problem_of
from palletdsl._writers.plan import Plan
from palletdsl._writers.wording import counted, number, size

_MOST_LISTED = 6


class KeyFigure(NamedTuple):
    label: str
    value: str
    unit: str = ""


class Caption(NamedTuple):
    title: str
    layers: str
    details: list[str]


def key_figures(result: Result, facts: dict[str, str]) -> list[KeyFigure]:
    """The figures for the head of a page. Those of `facts` keep their labels."""
    measures = result.measures
    if result.objective is None:
        return []
    counts = ("boxes",) if result.problem == "load" else ("boxes", "lengthwise", "crosswise")
    figures = [KeyFigure(name.capitalize(), f"{measures[name]:,}") for name in counts]
    figures += _quoted(facts, "Ti x Hi")
    for name, unit in (("height", result.unit), ("weight", result.weight_unit)):
        if name in measures:
            figures.append(KeyFigure(f"{name.capitalize()} with pallet", number(measures[name]), unit or ""))
        elif f"load_{name}" in measures:
            figures.append(KeyFigure(f"Load {name}", number(measures[f"load_{name}"]), unit or ""))
    return figures + _quoted(facts, "Deck use")


def caption_of(pattern: LaidPattern, result: Result) -> Caption:
    boxes, edges = counted(len(pattern.boxes)), _edges(pattern.plan)
    if not layers_of(result):
        return Caption("Plan", boxes, edges)
    face = [] if problem_of(result).box.upright == ("height",) else [f"On the {pattern.face} face"]
    return Caption(f"Pattern {pattern.name}", f"{boxes}, {_listed(pattern.layers)}", face + edges)


def _quoted(facts: dict[str, str], label: str) -> list[KeyFigure]:
    return [KeyFigure(label, facts[label].replace(" x ", " × "))] if label in facts else []


def _listed(layers: list[int]) -> str:
    first, last = layers[0], layers[-1]
    if first == last:
        return f"layer {first}"
    if last - first + 1 == len(layers) > 2:
        return f"layers {first} to {last}"
    shown = layers if len(layers) <= _MOST_LISTED else [*layers[:3], "…", last]
    return "layers " + ", ".join(map(str, shown))


def _edges(plan: Plan) -> list[str]:
    """Where the pattern lies on the deck."""
    deck, load = plan.deck, plan.outline or plan.deck
    ends = _edge(load.left - deck.left, deck.right - load.right, "end", ("left", "right"), plan.unit)
    sides = _edge(load.bottom - deck.bottom, deck.top - load.top, "side", ("front", "back"), plan.unit)
    return [", ".join(ends + sides)] if ends or sides else ["Flush with the deck's edges"]


def _edge(near: float, far: float, noun: str, names: tuple[str, str], unit: str | None) -> list[str]:
    places = [(near, f"each {noun}")]
    if number(near) != number(far):
        places = [(near, f"the {names[0]}"), (far, f"the {names[1]}")]
    return [
        f"{size(abs(margin), unit=unit)} {'in from' if margin > 0 else 'over'} {place}"
        for margin, place in places
        if margin
    ]
