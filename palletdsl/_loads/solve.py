"""Solves a load of plain columns."""

from fractions import Fraction

from palletdsl._driver.budget import Budget
from palletdsl._driver.layer import solve_layer
from palletdsl._driver.request import Request
from palletdsl._ir.expressions import evaluate
from palletdsl._ir.problems import LoadProblem
from palletdsl._ir.solutions import Answer, Layer, LayerSolution, LoadSolution
from palletdsl._loads.faces import layer_of


def solve_load(problem: LoadProblem, request: Request, budget: Budget) -> Answer:
    box, pallet, sheet = problem.box, problem.pallet, problem.sheet
    answer = solve_layer(layer_of(problem, box.upright[0]), request, budget)
    if not isinstance(answer.solution, LayerSolution):
        return Answer(None, conflicts=answer.conflicts)
    pattern, dz = answer.solution.pattern, getattr(box, box.upright[0])
    layers: list[Layer] = []
    z, sheets, own = Fraction(0), 0, box.weight or Fraction(0)
    while len(layers) < 1000:
        boxes = len(pattern) * (len(layers) + 1)
        weight = own * boxes + (sheet.weight * sheets if sheet else 0)
        values = {"boxes": boxes, "layers": len(layers) + 1, "load_height": z + dz, "load_weight": weight}
        values |= {"height": z + dz + (pallet.height or 0), "weight": weight + (pallet.tare or 0)}
        values |= {"support": 1, "interlock": 0}
        if not all(evaluate(each.expression, values) for each in problem.requirements):
            break
        if weight > (pallet.capacity or weight) or own * len(layers) > (box.bears or weight):
            break
        layers.append(Layer(0, z, dz))
        z += dz
        if sheet and len(layers) % sheet.every == 0:
            z, sheets = z + sheet.thickness, sheets + 1
    if not layers:
        return Answer(None)
    plain = answer.bound == len(pattern) and len(box.upright) == 1 and not problem.stack.partial_top
    bound = len(pattern) * len(layers) if plain else None
    return Answer(LoadSolution((pattern,), tuple(layers)), bound, answer.proof, answer.certificates)
