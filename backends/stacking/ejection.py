"""Saves one pallet at a time, by guided ejection search.

A stack is dissolved into a pool. Each step takes an item from the pool and forces it into the stack where
it pushes out the least, and what it pushes out joins the pool. An item that cannot go in freely gains
weight, so awkward items settle and easy ones travel on until they find room. Every stack stays within the
rules and the resources throughout, whatever the relation.
"""

from collections.abc import Generator, Iterator, Sequence

import numpy as np

from palletdsl._ir.program import Integers
from palletdsl._stacking.instance import Stack, StackingInstance
from palletdsl._stacking.numbers import Flags
from palletdsl._stacking.search import StackingSearch

from .starts import resource_table

STEPS_PER_YIELD = 20
_NEVER = 1e18
_FIRST_STACKS = 200
_FIRST_STEPS = 1000
_GROWTH = 1.3


class Ejection:
    """`stacks` are the fewest so far. They may break `limits.others`, and then the search ignores them."""

    def __init__(self, search: StackingSearch, stacks: Sequence[Stack]) -> None:
        self.search, self.stacks = search, list(stacks)
        self._random = np.random.default_rng(search.budget.seed)

    def steps(self) -> Iterator[None]:
        """Works on part of a large solution at a time, and on more of it after each failure."""
        effort, search = 1.0, self.search
        while True:
            if 0 < len(search.stacks) < len(self.stacks):
                self.stacks = list(search.stacks)
            if len(self.stacks) <= search.bound.value:
                return
            order = self._emptiest_first(int(_FIRST_STACKS * effort))
            victim, *chosen = (self.stacks[number] for number in order)
            attempt = _Attempt(search.instance, chosen, self._random)
            if (yield from self._place(attempt, list(victim), int(_FIRST_STEPS * effort))):
                taken = set(order)
                self.stacks = [each for number, each in enumerate(self.stacks) if number not in taken]
                self.stacks += attempt.stacks()
                search.offer(self.stacks)
                effort = max(1.0, effort / _GROWTH**0.25)
            else:
                effort = min(effort * _GROWTH, 1000.0)
            yield

    def _place(self, attempt: "_Attempt", pool: list[int], most_steps: int) -> Generator[None, None, bool]:
        for step in range(1, most_steps + 10 * len(pool)):
            pool += attempt.force_in(pool.pop())
            if not pool:
                return True
            if step % STEPS_PER_YIELD == 0:
                self.search.count_up("iterations", STEPS_PER_YIELD)
                yield
        return False

    def _emptiest_first(self, most: int) -> list[int]:
        """The stack to dissolve, those with most room, and a random share of the others."""
        heights = np.fromiter(map(len, self.stacks), dtype=float)
        order = np.argsort(heights + 1.5 * self._random.random(len(heights)))
        return [
            *order[: most // 2].tolist(),
            *self._random.permutation(order[most // 2 :])[: most // 2].tolist(),
        ]


class _Attempt:
    """Row s of `slots` is stack s: the floor, its poses from the bottom up, and then air."""

    def __init__(self, instance: StackingInstance, stacks: list[Stack], random: np.random.Generator) -> None:
        self.instance, self.relation, self.random = instance, instance.relation, random
        self.floor, self.air = len(instance.poses), len(instance.poses) + 1
        sizes, self.capacities = resource_table(instance)
        self.sizes = np.pad(sizes, ((0, 0), (0, 2)))
        self.capacities[0] = min(self.capacities[0], 2 * max(map(len, stacks)) + 8)
        self.slots = np.full((len(stacks), self.capacities[0] + 2), self.air)
        for number, stack in enumerate(stacks):
            self.slots[number, : len(stack) + 1] = self.floor, *stack
        bulk = (self.sizes[1:] / self.capacities[1:, None]).sum(axis=0).astype(float)
        self.penalties = np.append(1 + 4 * bulk[:-2], [0, 0])
        self.rows, self.columns = np.arange(len(stacks)), np.arange(self.slots.shape[1])
        self.carriers, self.riders = np.zeros((2, self.air + 1), dtype=bool)
        self.carriers[self.floor] = self.riders[self.air] = True
        self.heights = np.array([len(stack) for stack in stacks])

    def stacks(self) -> list[Stack]:
        return [
            tuple(row[1 : height + 1]) for row, height in zip(self.slots.tolist(), self.heights, strict=True)
        ]

    def force_in(self, pose: int) -> list[int]:
        """Returns the poses that had to leave."""
        ways = self.instance.poses_by_kind[self.instance.kind_of[pose]]
        _, pose, number, under, over, extra = min(map(self._best_place, ways))
        row = self.slots[number, : self.heights[number] + 1].tolist()
        leaving = {*range(under + 1, min(over, len(row))), extra} - {0}
        kept = [(column, each) for column, each in enumerate(row) if column not in leaving]
        stack = [each for _, each in sorted([*kept, (under + 0.5, pose)])]
        self.slots[number] = stack + [self.air] * (len(self.columns) - len(stack))
        self.heights[number] = len(stack) - 1
        if leaving:
            for way in ways:
                self.penalties[way] += 1
        return [row[column] for column in leaving]

    def _best_place(self, pose: int) -> tuple[float, int, int, int, int, int]:
        """The cost, the pose, the stack, the columns it goes between, and one more to empty, or 0."""
        slots, rows = self.slots, self.rows
        self.carriers[:-2], self.riders[:-2] = self.relation.carriers(pose), self.relation.riders(pose)
        carries, rides, penalties = self.carriers[slots], self.riders[slots], self.penalties[slots]
        so_far = penalties.cumsum(axis=1)
        last_carrier = np.maximum.accumulate(carries * self.columns, axis=1)
        kept = np.maximum.accumulate(carries * so_far, axis=1)
        gaps = np.where(rides[:, 1:], so_far[:, :-1] - kept[:, :-1], _NEVER)
        before = gaps.argmin(axis=1)
        under, over, costs = last_carrier[rows, before], before + 1, gaps[rows, before]

        # Where the stack would then be over a limit, one more item must leave, and be large enough.
        crowded = self.heights - (before - under) >= self.capacities[0]
        stays = (self.columns <= under[:, None]) | (self.columns >= over[:, None])
        may_leave = stays & (penalties > 0)
        for sizes, capacity in zip(self.sizes[1:], self.capacities[1:], strict=True):
            shares = sizes[slots]
            excess = (shares * stays).sum(axis=1) + (sizes[pose] - capacity)
            crowded |= excess > 0
            may_leave &= shares >= excess[:, None]
        if not self.relation.transitive:
            may_leave &= self._leaves_no_gap(carries, rides, under, over)
        prices = np.where(may_leave, penalties + 0.9 * self.random.random(slots.shape), _NEVER)
        extra = prices.argmin(axis=1)
        costs += np.where(crowded, prices[rows, extra], 0.9 * self.random.random(len(rows)))
        best = int(costs.argmin())
        if costs[best] >= _NEVER:
            return _NEVER, pose, int(self.random.integers(len(rows))), 0, len(self.columns), 0
        return costs[best], pose, best, int(under[best]), int(over[best]), int(extra[best] * crowded[best])

    def _leaves_no_gap(self, carries: Flags, rides: Flags, under: Integers, over: Integers) -> Flags:
        """Whether each item's neighbours, with the new item in place, may lie on each other."""
        lower, upper = self.slots[:, :-2], self.slots[:, 2:]
        last, rows = self.floor - 1, self.rows
        fine = np.zeros(self.slots.shape, dtype=bool)
        fine[:, 1:-1] = self.relation.holds(np.minimum(upper, last), np.minimum(lower, last))
        fine[:, 1:-1] |= (lower > last) | (upper > last)
        fine[rows, under] = carries[rows, under - 1]
        fine[rows, over] = rides[rows, (over + 1) % len(self.columns)]
        return fine
