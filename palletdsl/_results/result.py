"""What `palletdsl.solve` returns."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from palletdsl._checker.findings import Findings, Status
from palletdsl._driver.budget import Progress
from palletdsl._ir.diagnostics import Diagnostic
from palletdsl._ir.model import Model
from palletdsl._ir.problems import ProblemKind
from palletdsl._ir.solutions import (
    Answer,
    Layer,
    LayerSolution,
    LoadSolution,
    Pattern,
    PlacedItem,
    StackingSolution,
    StopReason,
)


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """A solution that has passed the checker. Its attributes are the keys of the JSON result.

    `print` gives the summary, and a notebook draws it. Lengths are exact, in `unit`.
    """

    _model: Model
    _answer: Answer
    status: Status
    _findings: Findings
    algorithm: str
    seconds: float
    _course: tuple[Progress, ...] = ()

    @property
    def problem(self) -> ProblemKind:
        return self._model.problem

    @property
    def objective(self) -> Fraction | int | None:
        return self._findings.objective

    @property
    def bound(self) -> Fraction | int | None:
        return self._answer.bound

    @property
    def proof(self) -> str | None:
        """What proved the bound."""
        return self._answer.proof

    @property
    def stopped_by(self) -> StopReason | None:
        return self._answer.stopped_by

    @property
    def unit(self) -> str | None:
        return self._model._problem.units.length

    @property
    def weight_unit(self) -> str | None:
        return self._model._problem.units.weight

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        """Each pattern is a tuple of boxes with `x`, `y`, `dx` and `dy`."""
        solution = self._answer.solution
        if isinstance(solution, LayerSolution):
            return (solution.pattern,)
        return solution.patterns if isinstance(solution, LoadSolution) else ()

    @property
    def layers(self) -> tuple[Layer, ...]:
        """A load's layers from the bottom up, with `pattern` (an index into `patterns`), `z` and `dz`."""
        solution = self._answer.solution
        return solution.layers if isinstance(solution, LoadSolution) else ()

    @property
    def pallets(self) -> tuple[tuple[PlacedItem, ...], ...]:
        """Each pallet's stacked items from the bottom up, with `name`, `length` and `width` as placed."""
        solution = self._answer.solution
        return solution.pallets if isinstance(solution, StackingSolution) else ()

    @property
    def measures(self) -> Mapping[str, Fraction | int]:
        return self._findings.measures

    @property
    def stats(self) -> Mapping[str, Any]:
        return self._answer.stats

    @property
    def notes(self) -> tuple[str, ...]:
        return self._answer.notes

    @property
    def conflicts(self) -> tuple[Diagnostic, ...]:
        """Why the model is infeasible, if it is."""
        return self._answer.conflicts

    def to_json(self) -> str:
        """The text that `palletdsl run --json` prints."""
        from palletdsl._results.document import json_text

        return json_text(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file whose extension picks the format, as `palletdsl run -o` does."""
        from palletdsl._writers.formats import plan_output

        plan_output(os.fspath(path), self._model).write(self)

    def __str__(self) -> str:
        from palletdsl._writers.formats import writers_for

        return writers_for(self.problem).summary(self)

    def __repr__(self) -> str:
        return f"<palletdsl.Result {self.status}: objective {self.objective}, bound {self.bound}>"

    def _repr_svg_(self) -> str | None:
        from palletdsl._writers.formats import writers_for

        return None if self.objective is None else writers_for(self.problem).FORMATS[".svg"](self)
