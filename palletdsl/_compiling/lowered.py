"""What compiling made, and the way from values of its variables to a checked result."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress

from palletdsl._checker.answer import check_answer
from palletdsl._checker.findings import Fault
from palletdsl._geometry.bounds import cheap_bound
from palletdsl._geometry.shapes import Rect
from palletdsl._ir.diagnostics import InternalError, refusal
from palletdsl._ir.formulation import Formulation, Step
from palletdsl._ir.model import Model
from palletdsl._ir.program import Integers
from palletdsl._ir.solutions import Answer, LayerSolution
from palletdsl._passes.pipeline import ReducedLayer
from palletdsl._results.result import Result


@dataclass(frozen=True)
class Lowered:
    model: Model  # of a load, its one layer
    steps: tuple[Step, ...]
    formulation: Formulation | None = None
    reduced: ReducedLayer | None = None
    boxes: Sequence[Rect[Fraction]] = ()  # for each placement
    notes: tuple[str, ...] = ()

    def result(self, values: Integers, algorithm: str) -> Result:
        """The bound is never the solver's, because the user may have changed the model that it solved."""
        assert self.formulation is not None
        if (broken := self.formulation.program.violation(values)) is not None:
            hint = "pass the values of a feasible solution of this formulation"
            raise refusal("E449", f"these values break the limits of `{broken}`", hint=hint)
        answer = self._answer(self.formulation, values)
        try:
            status, findings = check_answer(self.model._problem, answer)
        except Fault as fault:
            raise InternalError(f"a solution of `{algorithm}` failed its check: {fault}") from fault
        return Result(self.model, answer, status, findings, algorithm, 0.0)

    def _answer(self, formulation: Formulation, values: Integers) -> Answer:
        if self.reduced is None:
            least, proof, certificate = formulation.bound or (None, None, None)
            return Answer(formulation.program.decode(values), least, proof, (certificate,))
        # Not tidied, because the user's own constraints may speak of where the boxes are.
        pattern = tuple(compress(self.boxes, values))
        bound = self.reduced.lift_bound(cheap_bound(self.reduced.instance, reached=len(pattern)))
        solution = LayerSolution(pattern) if pattern else None
        return Answer(solution, bound.value, bound.proof, (bound.certificate,), notes=self.notes)
