"""Greedy stacks and the quick bounds, then local search, and branch and price beside it for what is left."""

from collections.abc import Iterator

import numpy as np

from palletdsl._driver.clock import CLOCK
from palletdsl._stacking.antichain import antichain_bound
from palletdsl._stacking.instance import Stack
from palletdsl._stacking.numbers import as_array
from palletdsl._stacking.search import StackingSearch

from .ejection import Ejection
from .exchange import Exchange
from .starts import best_fit, pallet_by_pallet
from .turns import advance, take_turns

_HEAD_START = 10  # steps that local search has to itself, beyond one for every few items
_BEFORE_EXCHANGE = 30
_MOST_FOR_SECOND_START = 20_000


def solve(search: StackingSearch, _options: object = None) -> None:
    instance = search.instance
    stacks = _start(search)
    if not search.over:
        search.tighten(antichain_bound(instance))
    if search.over:
        return
    search.budget.begin("local search")
    local = _local_search(search, stacks)
    advance(search, local, _HEAD_START + min(instance.total, 2 * len(instance.poses)) // 4)
    methods = [(local, 2 + len(instance.poses) ** 2 // 20_000)]
    if instance.relation.tabled and not search.over:
        with CLOCK.paused():
            from .bp import Options
            from .branching import BranchAndPrice
        search.budget.begin("branch and price")
        methods.append((BranchAndPrice(search, Options.columns).steps(dive=True), 1))
    take_turns(search, *methods)


def _start(search: StackingSearch) -> list[Stack]:
    instance, budget = search.instance, search.budget
    order = instance.relation.upwards
    starts = [best_fit(instance, order, budget)]
    search.offer(starts[-1])
    if instance.by_area and not search.over:
        largest_first = np.argsort(-as_array(instance.costs)[instance.kind_of][order], kind="stable")
        starts.append(best_fit(instance, order[largest_first], budget))
        search.offer(starts[-1])
    if instance.limits.resources and len(order) < _MOST_FOR_SECOND_START and not search.over:
        starts.append(pallet_by_pallet(instance, budget))
        search.offer(starts[-1])
    return min(starts, key=instance.cost)


def _local_search(search: StackingSearch, stacks: list[Stack]) -> Iterator[None]:
    if search.instance.by_area:
        yield from Exchange(search, stacks).steps()
    ejection = Ejection(search, stacks)
    saving = ejection.steps()
    if search.instance.limits.others:
        for _ in zip(range(_BEFORE_EXCHANGE), saving, strict=False):
            yield
        for _ in Exchange(search, ejection.stacks).steps():
            next(saving, None)
            yield
    yield from saving
