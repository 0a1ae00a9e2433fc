"""Looks for the load with the most boxes, from simple loads on to those that take work."""

from fractions import Fraction
from functools import cached_property
from math import floor
from typing import TYPE_CHECKING

from palletdsl._driver.clock import CLOCK
from palletdsl._ir.expressions import evaluate
from palletdsl._ir.solutions import LoadSolution
from palletdsl._loads.ceiling import Ceiling, Groundwork
from palletdsl._loads.columns import in_columns
from palletdsl._loads.faces import Face, pattern_in
from palletdsl._loads.ranking import Scope, limits_of
from palletdsl._loads.recipes import Recipe, least_burden

if TYPE_CHECKING:
    from palletdsl._loads.arranging import Arranger

_WORK_PER_SCOPE = 8_000
_WORK_FOR_THIN_LAYERS = 25_000
_MOST_FEWER = 4


class LoadSearch:
    """`solution` is the best load so far, and `recipe` its numbers."""

    def __init__(self, ground: Groundwork, ceiling: Ceiling) -> None:
        self.recipe: Recipe | None = None
        self.solution: LoadSolution | None = None
        self.boxes = 0
        self._ground, self._ceiling, self._rules, self._effort = ground, ceiling, ground.rules, ground.effort

    @cached_property
    def arranger(self) -> "Arranger":
        with CLOCK.paused():
            from palletdsl._loads.arranging import Arranger
        arranger = Arranger(self._rules, self._effort)
        arranger.learn({face: pattern_in(face.answer) for face in self._ground.faces})
        return arranger

    @property
    def was_cut_short(self) -> bool:
        return self._effort.out_of_time

    def run(self) -> None:
        rules, faces = self._rules, [face for face in self._ground.faces if face.found]
        self._effort.allow(_WORK_PER_SCOPE)
        best = self._ceiling.recipe
        if not faces or (best and best.runs and self._try_full(best)):
            return
        counts = {face: (1 if rules.tied else face.found, face.found) for face in faces}
        groups = [{face: counts[face]} for face in faces] + [counts] * (len(faces) > 1)
        for top in (False, True) if rules.problem.stack.partial_top else (False,):
            for group in groups:
                self._search(Scope(group, top))
        if rules.on_contact:
            for face in faces:
                self._thin_out(face)
        if self.solution is None:
            self._search(Scope(counts, top=True, full=False))

    def _search(self, scope: Scope, *, thin: bool = False, work: int = _WORK_PER_SCOPE) -> None:
        self._effort.allow(work)
        for recipe in self._ground.ranking(scope, self._ceiling.boxes).above(self.boxes):
            if (self._try_thin if thin else self._try_full)(recipe) or self._effort.over:
                return

    def _try_full(self, recipe: Recipe) -> bool:
        rules, patterns = self._rules, self._ground.fullness.patterns(recipe)
        if patterns is None:
            return False
        is_simple = recipe.has_one_face and not rules.on_contact
        pallet = rules.problem.pallet
        # So far out, a box of the bottom layer might miss the deck altogether.
        far_out = max(pallet.overhang_length, pallet.overhang_width) >= min(
            patterns[recipe.parts[0].face][0][2:]
        )
        wants_pairs = rules.problem.stack.interlocked and recipe.totals(rules).layers > 1
        if not is_simple or far_out or (wants_pairs and not self._effort.out_of_time):
            self.arranger.learn(patterns)
            if self._keep(recipe, self.arranger.arrange(recipe)):
                return True
        if not is_simple or far_out:
            return False
        if rules.bears is not None and least_burden(recipe, rules, in_columns=True) > rules.bears:
            return False
        return self._keep(recipe, in_columns(recipe, patterns, rules))

    def _try_thin(self, recipe: Recipe) -> bool:
        return self._keep(recipe, self.arranger.arrange(recipe))

    def _keep(self, recipe: Recipe, solution: LoadSolution | None) -> bool:
        if solution is not None:
            self.recipe, self.solution, self.boxes = recipe, solution, recipe.boxes
            self._effort.budget.report(self.boxes, self._ceiling.boxes)
        return solution is not None

    def _thin_out(self, face: Face) -> None:
        """Layers with fewer boxes: first those with less overhang, and then every count from the top down."""
        top = self._rules.problem.stack.partial_top
        for overhang in self._overhangs(face):
            if self.boxes < self._ceiling.boxes and not self._effort.budget.over:
                pattern = pattern_in(self._ground.with_less_overhang(face, overhang))[: face.found]
                if pattern:
                    self.arranger.learn({face: pattern})
                    self._search(Scope({face: (len(pattern), len(pattern))}, top), thin=True)
        for with_top in (False, True) if top else (False,):
            self._search(Scope({face: (1, face.found)}, with_top), thin=True, work=_WORK_FOR_THIN_LAYERS)
        if self.recipe and self._rules.problem.stack.interlocked and len(self.recipe.parts) == 1:
            self._fill_every_other(self.recipe)

    def _overhangs(self, face: Face) -> list[Fraction]:
        """From the most that could leave enough support, to none."""
        pallet, box, scale = face.layer.pallet, face.layer.box, self.arranger.deck.scale // 2
        allowed, spare = (
            max(pallet.overhang_length, pallet.overhang_width),
            1 - self._rules.least_share("support"),
        )
        short, long = sorted((box.length, box.width))
        tries = {Fraction(floor(spare * side * scale), scale) for side in (long, short, short / 2, 0)}
        return sorted((overhang for overhang in tries if 0 <= overhang < allowed), reverse=True)

    def _fill_every_other(self, recipe: Recipe) -> None:
        """A fuller layer may still take turns with a thin one."""
        rules, run = self._rules, recipe.parts[0]
        limits = limits_of(rules, {run.face: (1, run.face.found)})
        self._effort.allow(_WORK_PER_SCOPE)
        counts = range(run.face.found, max(run.boxes - _MOST_FEWER, 0), -1)
        options = [
            Recipe((run._replace(boxes=boxes, fewer=fewer),))
            for boxes in counts
            for fewer in range(1, min(boxes, _MOST_FEWER + 1) if run.layers > 1 else 0)
        ]
        for option in sorted(options, key=lambda option: -option.boxes):
            totals = option.totals(rules)
            if option.boxes <= self.boxes or self._effort.over:
                return
            within = option.boxes <= self._ceiling.boxes and all(map(int.__le__, totals, limits))
            measures = rules.measures(totals)
            if within and all(evaluate(each.expression, measures) for each in rules.on_totals):
                self._try_thin(option)
