"""How many boxes a layer of a given load must have."""

from dataclasses import replace

from palletdsl._driver.budget import Budget
from palletdsl._driver.layer import solve_layer
from palletdsl._driver.request import Request
from palletdsl._ir.expressions import Constant, Expression, Operation, Variable
from palletdsl._ir.intervals import could_hold, settle
from palletdsl._ir.problems import Condition
from palletdsl._ir.solutions import Answer, LayerSolution, Pattern
from palletdsl._loads.columns import middle_of
from palletdsl._loads.faces import Face, pattern_in
from palletdsl._loads.recipes import Recipe, Run
from palletdsl._loads.rules import Rules

_MOST_FOR_NEATNESS = 500


class Fullness:
    """Once the totals of a load are known, a tied condition is one more condition on its layers."""

    def __init__(self, rules: Rules, request: Request, budget: Budget) -> None:
        self._rules, self._request, self._budget = rules, request, budget
        self._answers: dict[tuple[Face, tuple[Expression, ...]], Answer] = {}

    def allows(self, recipe: Recipe) -> bool:
        """False if it is proven that a layer of the recipe is not full, or holds too much."""
        for run in recipe.runs or recipe.parts:
            answer = self._best_layer(recipe, run)
            if not run.face.least_full(answer) <= run.boxes <= (answer.bound or 0):
                return False
        return True

    def patterns(self, recipe: Recipe) -> dict[Face, Pattern] | None:
        """A pattern for each face of the recipe, if there is one with the very count that it asks for."""
        patterns = {run.face: pattern_in(run.face.answer) for run in recipe.parts}
        for run in recipe.runs or recipe.parts:
            patterns[run.face] = pattern_in(self._best_layer(recipe, run))
            if len(patterns[run.face]) != run.boxes:
                return None
        return None if recipe.top and recipe.top.boxes > len(patterns[recipe.top.face]) else patterns

    def _best_layer(self, recipe: Recipe, run: Run) -> Answer:
        conditions = self._conditions(recipe, run)
        if conditions is None:
            return Answer(None)
        if not conditions:
            return run.face.answer
        if not recipe.runs and self._is_simply_cut(run):
            cut = middle_of(pattern_in(run.face.answer), run.boxes, self._rules.problem)
            return Answer(LayerSolution(cut), run.boxes)
        key = run.face, tuple(condition.expression for condition in conditions)
        if key not in self._answers:
            layer = replace(run.face.layer, requirements=(*run.face.layer.requirements, *conditions))
            with self._budget.part(self._budget.remaining / 2, reporting=False) as part:
                answer = solve_layer(layer, self._request, part)
            self._answers[key] = replace(answer, bound=min(answer.bound or 0, run.face.bound))
        return self._answers[key]

    def _is_simply_cut(self, run: Run) -> bool:
        """A part layer is neater if it is solved than if it is cut out, but a large one takes long."""
        return run.face.found > _MOST_FOR_NEATNESS and not self._rules.tied and not self._rules.on_layer

    def _conditions(self, recipe: Recipe, run: Run) -> list[Condition] | None:
        """What the recipe asks of this layer beyond the model's own conditions; None if that is too much."""
        rules, conditions = self._rules, []
        if rules.tied:
            measures = rules.measures(recipe.totals(rules))
            settled = (replace(tied, expression=settle(tied.expression, measures)) for tied in rules.tied)
            conditions = [condition for condition in settled if condition.expression != Constant(True)]
        if recipe.runs and not conditions:
            return conditions
        some = 0, run.boxes
        ranges = {"boxes_per_layer": (run.boxes, run.boxes), "lengthwise": some, "crosswise": some}
        if not all(could_hold(each.expression, ranges) for each in (*conditions, *rules.on_layer)):
            return None
        if not recipe.runs:
            exactly = Operation("==", (Variable("boxes_per_layer"), Constant(run.boxes)))
            conditions.append(Condition(exactly, rules.problem.box.spans["statement"]))
        return conditions
