"""The bound on a load: the best recipe that nothing rules out.

A model with a condition on `support` or `interlock` may have thinner layers, but never more boxes than
without that condition. So the bound without it holds, and only an argument that covers every pattern
may lower it.
"""

from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

from palletdsl._driver.budget import Budget
from palletdsl._driver.layer import solve_layer
from palletdsl._driver.request import Request
from palletdsl._ir.intervals import could_hold, descending
from palletdsl._ir.problems import LayerProblem, LoadProblem
from palletdsl._ir.solutions import Answer
from palletdsl._loads.effort import Effort
from palletdsl._loads.faces import Face, solve_faces
from palletdsl._loads.fullness import Fullness
from palletdsl._loads.ranking import Ranking, Scope, limits_of
from palletdsl._loads.recipes import Recipe
from palletdsl._loads.rules import LAYER_MEASURES, Rules


class Ceiling(NamedTuple):
    """No load has more `boxes`, and `recipe` has that many. `proof` names a cause beyond the layers."""

    boxes: int
    recipe: Recipe | None = None
    proof: str | None = None


class Groundwork:
    """The best layer on each face, and what follows for the load before any box is stacked."""

    def __init__(self, problem: LoadProblem, request: Request, budget: Budget) -> None:
        self.rules, self.request, self.effort = Rules(problem), request, Effort(budget)
        self.faces = solve_faces(self.rules, request, budget)
        self.fullness = Fullness(self.rules, request, budget)
        self._narrowed: dict[tuple[Face, Fraction], Answer] = {}

    def ranking(self, scope: Scope, most: int | None = None) -> Ranking:
        return Ranking(self.rules, scope, self.effort, self.request.solver, most)

    def ceiling(self, *, has_full_load: bool = False) -> Ceiling:
        """Once a load of full layers is known, a part layer may no longer stand alone."""
        if not self.faces:
            return Ceiling(0)
        # A layer that is not proven may be full at any count from what was found up to its bound.
        counts = {
            face: (1 if self.rules.tied else face.least_full(face.answer) or 1, face.bound)
            for face in self.faces
        }
        partial_top = self.rules.problem.stack.partial_top
        ceiling = self._best_recipe(Scope(counts, top=partial_top))
        best = ceiling.recipe
        is_sure = has_full_load or (best and best.has_one_face and self.fullness.patterns(best))
        if not partial_top and not is_sure and ceiling.boxes < max(face.bound for face in self.faces):
            alone = self._best_recipe(Scope(counts, top=True, full=False))
            ceiling = alone._replace(proof="requirement") if alone.boxes > ceiling.boxes else ceiling
        if self.rules.on_contact and ceiling.boxes and (most := self._contact_bound()) < ceiling.boxes:
            return Ceiling(most, proof="contact")
        return ceiling

    def with_less_overhang(self, face: Face, overhang: Fraction) -> Answer:
        """The best layer in which no box reaches further than this beyond the deck."""
        if (face, overhang) not in self._narrowed:
            layer, budget = _narrowed(face.layer, overhang), self.effort.budget
            with budget.part(budget.remaining / 4, reporting=False) as part:
                same = layer.pallet == face.layer.pallet
                self._narrowed[face, overhang] = (
                    face.answer if same else solve_layer(layer, self.request, part)
                )
        return self._narrowed[face, overhang]

    def _best_recipe(self, scope: Scope) -> Ceiling:
        self.effort.allow(inf)
        ranking = self.ranking(scope)
        for recipe in ranking.above(0):
            if self.fullness.allows(recipe):
                return Ceiling(recipe.boxes, recipe)
            if self.effort.over:
                break
        return Ceiling(ranking.ceiling)

    def _contact_bound(self) -> int:
        """A bound that holds however thin the layers are."""
        rules = self.rules
        counts = {face: (1, most) for face in self.faces if (most := self._fullest_supported(face))}
        if not counts:
            return 0
        limits, fullest = limits_of(rules, counts), max(most for _, most in counts.values())
        can_bridge = fullest > 1 and (rules.problem.stack.interlocked or len(counts) > 1)
        lowest = min(face.height for face in counts)

        def rules_out(layers: int) -> bool:
            """Whether every load with this many layers or more breaks a condition."""
            ranges = rules.ranges(rules.totals(layers, layers, layers * lowest), limits)
            ranges |= dict.fromkeys(LAYER_MEASURES, (0, fullest))
            ranges |= {"support": (0, 1), "interlock": (0, int(can_bridge and limits.layers > 1))}
            return not all(could_hold(condition.expression, ranges) for condition in rules.on_contact)

        most = next(descending(1, limits.layers, lambda span: not rules_out(span[0])), 0)
        return min(limits.boxes, fullest * most)

    def _fullest_supported(self, face: Face) -> int:
        """In columns every box is where one stands on the deck; with full support none leaves the deck."""
        support, box = self.rules.least_share("support"), face.layer.box
        in_columns = not self.rules.problem.stack.interlocked and len(self.faces) == 1
        if support < 1 and not (support and in_columns):
            return face.bound
        if self.rules.on_layer and self.rules.problem.stack.partial_top:
            return face.bound  # a part layer is let off those conditions
        overhang = (1 - support) * max(box.length, box.width)
        return min(face.bound, int(self.with_less_overhang(face, overhang).bound or 0))


def _narrowed(layer: LayerProblem, overhang: Fraction) -> LayerProblem:
    pallet = layer.pallet
    along, across = min(pallet.overhang_length, overhang), min(pallet.overhang_width, overhang)
    return replace(layer, pallet=replace(pallet, overhang_length=along, overhang_width=across))
