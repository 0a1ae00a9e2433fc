"""The limits of one pallet that items only use up, as a share for each item and a capacity."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd, inf
from typing import NamedTuple

from palletdsl._checker.scaling import whole
from palletdsl._ir.expressions import (
    Constant,
    Expression,
    Operation,
    Variable,
    conjuncts,
    evaluate,
    substitute,
    variables,
)
from palletdsl._ir.linear import linear_row
from palletdsl._ir.problems import StackingProblem


class Shares(NamedTuple):
    """No stack's shares add up to more than the capacity, and no share is negative."""

    of_item: list[int]
    capacity: int


def shares_of(problem: StackingProblem) -> list[Shares]:
    """The first counts layers."""
    quantities = [item.quantity for item in problem.items]
    parts = [part for each in problem.requirements for part in conjuncts(each.expression)]
    if problem.pallet and problem.pallet.capacity is not None:
        parts.append(Operation("<=", (Variable("load_weight"), Constant(problem.pallet.capacity))))
    found = [shares for part in parts for shares in _linear_limits(problem, part)]
    most = min([sum(quantities), *(_most_items(shares, quantities) for shares in found)])
    on_layers = [part for part in parts if variables(part) <= {"layers"}]
    while most and not all(evaluate(part, {"layers": most}) for part in on_layers):
        most -= 1
    return [Shares([1] * len(quantities), most), *found]


def _linear_limits(problem: StackingProblem, part: Expression) -> Iterator[Shares]:
    deck, columns = problem.pallet, {"layers": [1] * len(problem.items)}
    meanings: dict[str, Expression] = {}
    for name, own in (("height", deck and deck.height), ("weight", deck and deck.tare)):
        if variables(part) & {name, f"load_{name}"}:
            scale, (columns[name],) = whole([getattr(item, name) for item in problem.items])
            meanings[f"load_{name}"] = load = Operation("*", (Variable(name), Constant(Fraction(1, scale))))
            meanings[name] = Operation("+", (load, Constant(own or 0)))
    if (row := linear_row(substitute(part, meanings))) is None or not row.terms:
        return
    scaled = [[factor * figure for figure in columns[name]] for name, factor in row.terms.items()]
    sums = list(map(sum, zip(*scaled, strict=True)))
    divisor = gcd(*sums) or 1
    for sign, limit in ((1, row.upper), (-1, -row.lower)):
        shares = [sign * each // divisor for each in sums]
        if limit != inf and min(shares) >= 0:
            yield Shares(shares, int(limit) // divisor)


def _most_items(shares: Shares, quantities: list[int]) -> int:
    room, taken = shares.capacity, 0
    for share, quantity in sorted(zip(shares.of_item, quantities, strict=True)):
        if share > room:
            break
        copies = min(quantity, room // share) if share else quantity
        room, taken = room - copies * share, taken + copies
    return taken
