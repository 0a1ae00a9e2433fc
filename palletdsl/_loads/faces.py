"""The layer problem of each way that the box may stand."""

from dataclasses import replace

from palletdsl._ir.expressions import conjuncts, variables
from palletdsl._ir.problems import Dimension, LayerProblem, LoadProblem

LAYER_MEASURES = frozenset({"boxes_per_layer", "lengthwise", "crosswise"})


def layer_of(problem: LoadProblem, face: Dimension) -> LayerProblem:
    """One layer with this dimension upright, under the conditions that speak of one layer only."""
    box = problem.box
    length, width = (getattr(box, side) for side in ("length", "width", "height") if side != face)
    if face != "height":
        length, width = max(length, width), min(length, width)
    flat = replace(box, length=length, width=width, height=None, weight=None, bears=None, upright=("height",))
    requirements = tuple(
        replace(requirement, expression=part)
        for requirement in problem.requirements
        for part in conjuncts(requirement.expression)
        if variables(part) <= LAYER_MEASURES
    )
    return LayerProblem(
        replace(problem.pallet, capacity=None), flat, problem.keepouts, requirements, problem.units
    )
