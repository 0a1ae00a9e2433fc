"""Finds the stack whose items' prices exceed its cost by most, in whole numbers.

A depth-first search builds stacks from the bottom, and prunes by the tables of `outlook`. Where those are
exact it goes straight up the longest path. Elsewhere it supplies what they leave out: several limits at
once, any other condition, and that no item is used twice.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from palletdsl._ir.program import Integers
from palletdsl._stacking.graph import ChainGraph
from palletdsl._stacking.instance import Stack
from palletdsl._stacking.numbers import Wholes

from .outlook import IMPOSSIBLE, Outlook, Table

_NODES_PER_YIELD = 400
_PATIENCE = 400  # nodes to spend on a better stack once there is a good one
_MOST_REMEMBERED = 500_000


class Priced(NamedTuple):
    paths: list[Stack]  # each gains more than the tolerance
    most_gain: int  # no stack gains more


class _Branch(NamedTuple):
    gain: int
    room: Wholes
    choices: list[tuple[int, int]]  # the most that each next vertex could gain, and that vertex; best last


class Pricing:
    def __init__(self, graph: ChainGraph) -> None:
        self.graph, self.outlook = graph, Outlook(graph)
        self._groups, self._kinds = graph.group.tolist(), graph.kind.tolist()
        self._tables: list[Table] = []
        self._values = self._costs = np.zeros(0, dtype=np.int64)

    def price(
        self, prices: Integers, costs: Integers, left: Integers, tolerance: int, wanted: int
    ) -> Generator[None, None, Priced]:
        """`prices` and `left` are by group, and `costs` by vertex. Stacks after the first avoid its items."""
        group, left = self.graph.group, left.copy()
        self._values, self._costs = prices[group], costs
        self._tables = self.outlook.tables(self._values, left[group])
        path, most_gain = yield from self._search(left, tolerance, complete=True)
        paths = []
        while path:
            paths.append(path)
            left[group[list(path)]] = 0
            path = (
                (yield from self._search(left, tolerance, complete=False))[0] if len(paths) < wanted else ()
            )
        return Priced(paths, most_gain)

    def _search(
        self, left: Integers, tolerance: int, complete: bool
    ) -> Generator[None, None, tuple[Stack, int]]:
        """A path that gains more than the tolerance, if one is found, and a bound on every gain."""
        limits, left = self.graph.instance.limits, left.copy()
        best, best_gain = (), 0 if complete else tolerance
        path: list[int] = []
        seen: set[Stack] = set()
        branches = [self._branch(path, 0, self.outlook.capacities, left, best_gain)]
        ceiling = branches[0].choices[-1][0] if branches[0].choices else 0
        nodes, patience = 0, _PATIENCE if complete else min(3 * limits.most_layers, _PATIENCE)
        while branches:
            gain, room, choices = branches[-1]
            if not choices or choices[-1][0] <= best_gain:
                branches.pop()
                if path:
                    left[self._groups[path.pop()]] += 1
                continue
            nodes += 1
            if nodes > patience + len(path) and (best_gain > tolerance or not complete):
                return best, ceiling
            if nodes % _NODES_PER_YIELD == 0:
                yield
            vertex = choices.pop()[1]
            if self.outlook.cycles and path and not self._first_visit(seen, path, vertex):
                continue
            gain += int(self._values[vertex]) - (0 if path else int(self._costs[vertex]))
            path.append(vertex)
            left[self._groups[vertex]] -= 1
            if gain > best_gain and self._may_end(path):
                best, best_gain = tuple(path), gain  # type: ignore[assignment]
            branches.append(self._branch(path, gain, room - self.outlook.sizes[:, vertex], left, best_gain))
        return best if best_gain > tolerance else (), best_gain

    def _may_end(self, path: list[int]) -> bool:
        limits = self.graph.instance.limits
        return bool(self.graph.may_end[path[-1]]) and limits.meets_others(
            [self._kinds[each] for each in path]
        )

    def _first_visit(self, seen: set[Stack], path: list[int], vertex: int) -> bool:
        """Paths with the same bottom, top and items have the same future."""
        state = (path[0], vertex, *sorted(path))
        if state in seen:
            return False
        if len(seen) * len(state) < 20 * _MOST_REMEMBERED and len(seen) < _MOST_REMEMBERED:
            seen.add(state)
        return True

    def _branch(self, path: list[int], gain: int, room: Wholes, left: Integers, to_beat: int) -> _Branch:
        graph, outlook = self.graph, self.outlook
        usable = (graph.arcs[path[-1]] if path else graph.may_start) & (left[graph.group] > 0)
        vertices = np.flatnonzero(usable & (outlook.sizes <= room[:, None]).all(axis=0))
        rooms = [(table, int(room[table.resource]) // table.step) for table in self._tables]
        hopes = np.minimum.reduce([table.starting[vertices, steps] for table, steps in rooms])
        if not path:
            hopes -= self._costs[vertices]
        elif usable[top := path[-1]] and not outlook.in_cycle[top]:
            copies = int(left[self._groups[top]])
            hopes[vertices == top] = min(self._with_copies(top, copies, *each) for each in rooms)
        hopeful = np.flatnonzero(hopes > to_beat - gain)
        ranked = hopeful[np.lexsort([self._values[vertices[hopeful]], hopes[hopeful]])]
        return _Branch(
            gain, room, list(zip((hopes[ranked] + gain).tolist(), vertices[ranked].tolist(), strict=True))
        )

    def _with_copies(self, vertex: int, copies: int, table: Table, steps: int) -> int:
        """The table's own entry would count the copies that are already in the stack."""
        size = int(table.sizes[vertex])
        taken = np.arange(1, min(copies, steps // size) + 1) if size else np.array([1, copies])
        return int(
            (taken * self._values[vertex] + table.beyond[vertex, steps - taken * size]).max(
                initial=IMPOSSIBLE
            )
        )
