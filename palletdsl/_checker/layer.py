"""Checks the answer to a layer problem, and measures it."""

from palletdsl._checker.certificates import area_bound, certified_bound, grid_count
from palletdsl._checker.findings import Fault, Findings, Measures
from palletdsl._checker.floor import Floor, floor_of
from palletdsl._checker.pattern import check_pattern
from palletdsl._checker.requirements import check_requirements, layer_measures, rule_out
from palletdsl._ir.problems import LayerProblem
from palletdsl._ir.solutions import Answer, LayerSolution


def check_layer(problem: LayerProblem, answer: Answer) -> Findings:
    floor = floor_of(problem)
    measures: Measures = {}
    if answer.solution is not None:
        if not isinstance(answer.solution, LayerSolution):
            raise Fault("the solution is not one layer")
        pattern = answer.solution.pattern
        measures = layer_measures(len(pattern), check_pattern(pattern, floor))
        check_requirements(problem.requirements, measures)
    return Findings(measures.get("boxes"), measures, _check_bound(problem, floor, answer))


def _check_bound(problem: LayerProblem, floor: Floor, answer: Answer) -> bool:
    """Whether the bound follows from the evidence. Raises `Fault` if the evidence is against it."""
    if len(answer.certificates) > 1:
        raise Fault("a layer has only one certificate")
    bound = 0 if answer.conflicts else answer.bound
    if bound is None:
        return False
    if not problem.keepouts and not problem.requirements and bound < grid_count(floor):
        raise Fault(f"a plain grid holds {grid_count(floor)} boxes, which the result says is impossible")
    certificate = answer.certificates[0] if answer.certificates else None
    most = area_bound(floor)
    if certificate is not None:
        most = min(most, certified_bound(certificate, floor))
    closed = rule_out(problem.requirements, floor, range(max(int(bound), 0) + 1, most + 1))
    if certificate is not None and closed is False:
        raise Fault(f"the certificate allows {most} boxes, so it does not prove a bound of {bound}")
    return bool(closed)
