"""Every bound on a problem, side by side."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from palletdsl._driver.budget import Budget
from palletdsl._driver.clock import CLOCK
from palletdsl._driver.fit import explain_misfit, require_within_limit
from palletdsl._driver.registry import load_module
from palletdsl._geometry.bounds import area_bound, barnes_bound, class_bound
from palletdsl._geometry.placements import most_placements, placement_grid
from palletdsl._geometry.weights import CellWeights
from palletdsl._ir.certificates import Bound
from palletdsl._ir.instance import Instance
from palletdsl._ir.limits import FORMULATION_VARIABLES
from palletdsl._ir.problems import LayerProblem, LoadProblem, Problem, StackingProblem
from palletdsl._passes.pipeline import reduce_layer


class NamedBound(NamedTuple):
    name: str
    value: int | Fraction | None  # None where it ran out of time or memory
    relaxation: float | None = None
    seconds: float = 0.0
    face: str | None = None


def all_bounds(problem: Problem, budget: Budget) -> list[NamedBound]:
    if isinstance(problem, StackingProblem):
        from palletdsl._stacking.bounds import stacking_bounds

        return stacking_bounds(problem, budget)
    if isinstance(problem, LoadProblem):
        from palletdsl._loads.bounds import load_bounds

        return load_bounds(problem, budget)
    assert isinstance(problem, LayerProblem)
    return layer_bounds(problem, budget)


def layer_bounds(problem: LayerProblem, budget: Budget) -> list[NamedBound]:
    if explain_misfit(problem):
        return [NamedBound("fit", 0)]
    require_within_limit(problem)
    reduced = reduce_layer(problem)
    instance = replace(reduced.instance, conditions=())

    def timed(work: Callable[[], NamedBound]) -> NamedBound:
        started = CLOCK.now()
        return work()._replace(seconds=CLOCK.now() - started)

    def closed_form(formula: Callable[[Instance], Bound]) -> NamedBound:
        bound = reduced.lift_bound(formula(instance))
        return NamedBound(bound.proof, bound.value)

    formulas = (area_bound, barnes_bound, class_bound)
    by_name = {bound.name: bound for bound in (timed(partial(closed_form, formula)) for formula in formulas)}
    bounds = list(by_name.values())
    if "grid" not in by_name or instance.keepouts:
        bounds.append(timed(partial(_lp_bound, instance, budget)))
    if reduced.instance.conditions and not reduced.instance.orientation_conditions:
        most = min(int(bound.value) for bound in bounds if bound.value is not None)
        bounds.append(NamedBound("requirement", reduced.instance.largest_allowed(most)))
    return bounds


def _lp_bound(instance: Instance, budget: Budget) -> NamedBound:
    if most_placements(instance) > FORMULATION_VARIABLES:
        return NamedBound("lp", None)
    grid, highs = placement_grid(instance), load_module("backends.layer.relaxation.interior_point")
    if len(grid) == 0:
        return NamedBound("lp", 0, 0.0)
    found: list[CellWeights | None] = [None]
    budget.begin("LP bound")
    budget.run(lambda: found.append(highs.optimal_weights(grid, budget)))
    weights = found[-1]
    return (
        NamedBound("lp", None) if weights is None else NamedBound("lp", weights.bound().value, weights.ratio)
    )
