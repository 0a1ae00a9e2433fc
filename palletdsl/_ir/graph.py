"""Graphs as arrays of edges, and the conflict graph of a layer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from palletdsl._geometry.placements import PlacementGrid
from palletdsl._ir.program import Integers, require_size


@dataclass(frozen=True, eq=False)
class Graph:
    """Names follow the rules of `IntegerProgram`. An attribute has a value for each vertex: any text too."""

    names: Sequence[str]
    edges: Integers  # a row of two vertices for each edge
    directed: bool = False
    attributes: Mapping[str, Sequence[str | int | float]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.names)

    def adjacency(self) -> tuple[Integers, Integers]:
        """`starts` and `heads`: the neighbours of v are `heads[starts[v] : starts[v + 1]]`, ascending."""
        arcs = self.edges if self.directed else np.concatenate([self.edges, self.edges[:, ::-1]])
        tails, heads = np.divmod(np.sort(arcs[:, 0] * len(self) + arcs[:, 1]), max(len(self), 1))
        return np.searchsorted(tails, np.arange(len(self) + 1)), heads


class ConflictGraph(Graph):
    """Vertex p is placement p, and an edge (p, q) with p < q joins two that overlap."""

    @classmethod
    def of(cls, grid: PlacementGrid) -> "ConflictGraph":
        order = np.argsort(grid.left, kind="stable")
        bottom, top = grid.bottom[order], grid.top[order]
        reaches = np.searchsorted(grid.left[order], grid.right[order])
        keys, edges = [np.zeros(0, dtype=np.int64)], 0
        for rank, (placement, reach) in enumerate(zip(order, reaches, strict=True)):
            later = slice(rank + 1, reach)
            others = order[later][(bottom[later] < top[rank]) & (top[later] > bottom[rank])]
            keys.append(np.minimum(others, placement) * len(grid) + np.maximum(others, placement))
            edges += len(others)
            require_size(nonzeros=2 * edges)
        pairs = np.divmod(np.sort(np.concatenate(keys)), max(len(grid), 1))
        return cls(placement_names(grid), np.column_stack(pairs))


def placement_names(grid: PlacementGrid) -> list[str]:
    """In the instance's coordinates. `compile` restates them in the user's."""
    return [f"box_{block.dx}x{block.dy}_at_{block.x}_{block.y}" for block in grid.blocks(range(len(grid)))]
