"""A stacking result in words: its verdict, and its pallets with equal ones and equal layers together."""

from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, cast

from palletdsl._checker.findings import Measures
from palletdsl._checker.stacking import pallet_measures
from palletdsl._ir.problems import StackingProblem
from palletdsl._ir.rendering import harmless
from palletdsl._ir.solutions import PlacedItem
from palletdsl._results.result import Result
from palletdsl._writers.layer import describe_pallet
from palletdsl._writers.wording import counted, number, reason, sentence, size, why_unsettled

_PROOFS = {
    "count": "the limit on layers allows nothing better (count bound)",
    "height": "the items' total height allows nothing better (height bound)",
    "weight": "the items' total weight allows nothing better (weight bound)",
    "totals": "the limits on each pallet allow nothing better (totals bound)",
    "antichain": "some items cannot share a pallet with each other, and need that much (antichain bound)",
    "lp": "even if pallets could be used in fractions, nothing better would do (LP bound)",
    "branch-and-price": "a complete search ruled out anything better (branch and price)",
    "enumeration": "a complete search ruled out anything better (enumeration)",
    "parts": "the items fall into families that cannot share a pallet, and their bounds add up to this",
    "two-lengths": "the items left over from the two lengths cannot share a pallet",
}
_SQUARE_METRE = {"mm": 1_000_000, "cm": 10_000}


class Run(NamedTuple):
    """Equal items that lie on each other, the lowest in layer `first`."""

    placed: PlacedItem
    first: int
    copies: int
    turned: bool

    @property
    def layers(self) -> str:
        return f"{self.first}" if self.copies == 1 else f"{self.first}-{self.first + self.copies - 1}"

    @property
    def name(self) -> str:
        return harmless(self.placed.name) + (f" (x{self.copies})" if self.copies > 1 else "")

    def figures(self, result: Result) -> str:
        _, _, length, width, height, weight = self.placed
        parts = [size(length, width, *([height] if height else []), unit=result.unit)]
        parts += [] if weight is None else [size(weight, unit=result.weight_unit)]
        return ", ".join(parts + ["turned"] * self.turned)


class Load(NamedTuple):
    """Equal pallets, numbered from `first`."""

    runs: list[Run]
    first: int
    copies: int
    measures: Measures

    @property
    def title(self) -> str:
        last = self.first + self.copies - 1
        return f"Pallet {last}" if self.copies == 1 else f"Pallets {self.first}-{last}"


@lru_cache(maxsize=1)  # the list, the picture and the page all need it
def loads_of(result: Result) -> list[Load]:
    problem, loads, first = problem_of(result), [], 1
    measures = pallet_measures(problem, result.pallets)
    for pallet, equal in groupby(result.pallets):
        runs, layer, copies = [], 1, len(list(equal))
        for placed, same in groupby(pallet):
            runs.append(
                Run(placed, layer, len(list(same)), placed.length != problem.items[placed.item].length)
            )
            layer += runs[-1].copies
        loads.append(Load(runs, first, copies, measures[first - 1]))
        first += copies
    return loads


def describe_load(result: Result, load: Load) -> str:
    return _figures(result, load.measures) + " each" * (load.copies > 1)


def headline(result: Result) -> str:
    if result.objective is None:
        return "The items cannot be stacked" if result.conflicts else "No way to stack the items was found"
    pallets = counted(len(result.pallets), "pallet", "pallets")
    if problem_of(result).objective == "footprint":
        pallets = f"A footprint of {_area(result, result.objective)}, on {pallets}"
    return f"{pallets} ({'proven best' if result.status == 'optimal' else 'best found'})"


def verdict(result: Result) -> list[str]:
    why = _PROOFS.get(result.proof or "") or reason(result.proof)
    if result.proof == "antichain" and problem_of(result).objective == "pallets":
        why = f"there are {result.bound:,} items of which no two can share a pallet (antichain bound)"
    if result.status == "optimal":
        return [
            sentence(why if len(result.pallets) > 1 or result.bound != 1 else "one pallet holds everything")
        ]
    if result.bound is None:
        return [why_unsettled(result)]
    by_area = problem_of(result).objective == "footprint"
    least = _area(result, result.bound) if by_area else counted(result.bound, "pallet", "pallets")
    return [f"It takes at least {least}: {why}.", why_unsettled(result)]


def facts(result: Result) -> list[tuple[str, str]]:
    problem = problem_of(result)
    sizes = len({(*item.length.as_integer_ratio(), *item.width.as_integer_ratio()) for item in problem.items})
    rows = [
        ("Items", f"{sum(item.quantity for item in problem.items):,}, of {counted(sizes, 'size', 'sizes')}")
    ]
    if problem.pallet:
        rows.append(("Pallet", describe_pallet(problem.pallet, result.unit)))
    if result.pallets:
        rows.append(("Each pallet", f"at most {_figures(result, result.measures)}"))
        rows.append(("Footprint", _area(result, result.measures["footprint"])))
    return rows


def problem_of(result: Result) -> StackingProblem:
    return cast(StackingProblem, result._model._problem)


def _figures(result: Result, measures: Measures) -> str:
    """With the pallet's own height and weight, where the model gives them."""
    parts = [counted(measures["layers"], "layer", "layers")]
    for name, unit, word in (("height", result.unit, " high"), ("weight", result.weight_unit, "")):
        if (value := measures.get(name, measures.get(f"load_{name}"))) is not None:
            parts.append(size(value, unit=unit) + (word if unit or word else " in weight"))
    return ", ".join(parts)


def _area(result: Result, area: Fraction | int) -> str:
    if result.unit in _SQUARE_METRE:
        return f"{float(area / _SQUARE_METRE[result.unit]):.10g} sq m"
    return number(area) + (f" sq {result.unit}" if result.unit else "")
