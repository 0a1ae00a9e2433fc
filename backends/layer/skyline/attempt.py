"""One question, "do so many boxes fit?", which any number of threads can work on together.

Each thread searches the whole tree in an order of its own, and skips what any of them has seen fail.
The first to finish has the answer.
"""

import threading
from collections.abc import Iterator

from palletdsl._geometry.placements import PlacementGrid
from palletdsl._geometry.weights import CellWeights

from .descent import FOUND, SEARCHING, descend, moves_made, new_descent
from .memory import ENTRY_BYTES, copy_failures, new_memory
from .tables import tabulate

_SLICE_NODES = 50_000
_FIRST_ENTRIES = 1 << 14
_GROWTH = 4


class Attempt:
    """When `settled`, `found` lists the placements of a pattern, or is None because there is none."""

    def __init__(self, grid: PlacementGrid, weightings: list[CellWeights], target: int, memory: int) -> None:
        self.target = target
        self.found: list[int] | None = None
        self.settled = any(weights.spare(target) < 0 for weights in weightings)
        if self.settled:
            return
        self._tables = tabulate(grid, weightings, target)
        self._failures = new_memory(_FIRST_ENTRIES)
        self._memory, self._nodes = memory, 0
        self._lock = threading.Lock()

    def slices(self, order: int) -> Iterator[int]:
        """Search until settled, yielding the nodes of each slice. Order 0 tries the cheapest move first."""
        if self.settled:
            return
        descent, counted = new_descent(self._tables, order), 0
        while not self.settled:
            outcome = descend(self._tables, descent, self._failures, _SLICE_NODES)
            nodes = int(descent.state[0]["nodes"]) - counted
            counted += nodes
            with self._lock:
                if outcome == FOUND:
                    self.found = self._tables.placement[moves_made(descent)].tolist()
                self.settled |= outcome != SEARCHING
                self._grow(nodes)
            yield nodes

    def _grow(self, nodes: int) -> None:
        """A small table stays in the processor's cache, so it grows only as the search does."""
        self._nodes += nodes
        entries = len(self._failures)
        fits = (1 + _GROWTH) * entries * ENTRY_BYTES <= self._memory
        if fits and self._nodes > 4 * entries and not self.settled:
            larger = new_memory(_GROWTH * entries)
            copy_failures(self._failures, larger)
            self._failures = larger
