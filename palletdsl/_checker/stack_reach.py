"""Which items can be anywhere above which on one pallet, as a set of bits for each."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from operator import and_, or_
from typing import Any

from palletdsl._checker.stack_items import Look, rule_holds
from palletdsl._ir.comparisons import Comparison, comparison_of, sides_of
from palletdsl._ir.expressions import Expression, Operation, evaluate

_MOST_LOOKS = 20_000
_MOST_TO_CLOSE = 2_000
_MOST_IN_PAIRS = 300


class TooManyCases(Exception):
    """A check would take too long."""


def all_transitive(rules: Sequence[Expression]) -> bool:
    """Whether the rules are transitive by their form, so that other items cannot link two."""
    return all((each := comparison_of(rule)) and each.is_transitive for rule in rules)


def reach_of(rules: Sequence[Expression], names: tuple[str, ...], looks: Sequence[Look]) -> list[int]:
    """Bit a of entry b is set if a run of items, each allowed on the last, leads from b up to a."""
    transitive = all_transitive(rules)
    if len(looks) > (_MOST_LOOKS if transitive else _MOST_TO_CLOSE):
        raise TooManyCases
    rows = _riders(Operation("and", tuple(rules)), names, looks)
    for middle in range(0 if transitive else len(rows)):
        bit, onward = 1 << middle, rows[middle]
        rows = [row | onward if row & bit else row for row in rows]
    return rows


def _riders(rule: Expression, names: tuple[str, ...], looks: Sequence[Look]) -> list[int]:
    everything = (1 << len(looks)) - 1
    if comparison := comparison_of(rule):
        return _compared(comparison, names, looks)
    if len(sides := sides_of(rule)) < 2:
        truths = [rule_holds(rule, names, above=look, below=look) for look in looks]
        if sides == {"above"}:
            return [sum(truth << above for above, truth in enumerate(truths))] * len(looks)
        return [everything * truth for truth in truths]
    if isinstance(rule, Operation) and rule.operator in ("and", "or", "not"):
        parts = zip(*(_riders(part, names, looks) for part in rule.operands), strict=True)
        if rule.operator == "not":
            return [everything ^ row for (row,) in parts]
        return [reduce(and_ if rule.operator == "and" else or_, rows) for rows in parts]
    if len(looks) > _MOST_IN_PAIRS:
        raise TooManyCases
    return [
        sum(rule_holds(rule, names, above=look, below=below) << above for above, look in enumerate(looks))
        for below in looks
    ]


def _compared(comparison: Comparison, names: tuple[str, ...], looks: Sequence[Look]) -> list[int]:
    uppers: list[Any] = [evaluate(comparison.above, look.named("above", names)) for look in looks]
    order = sorted(range(len(looks)), key=uppers.__getitem__)
    rising = [uppers[each] for each in order]
    first = list(accumulate((1 << each for each in order), or_, initial=0))
    rows = []
    for look in looks:
        lower = evaluate(comparison.below, look.named("below", names))
        less, not_more = first[bisect_left(rising, lower)], first[bisect_right(rising, lower)]
        parts = {"<": less, "=": not_more ^ less, ">": first[-1] ^ not_more}
        signs = "<>" if comparison.operator == "!=" else comparison.operator
        rows.append(reduce(or_, (parts[sign] for sign in signs)))
    return rows
