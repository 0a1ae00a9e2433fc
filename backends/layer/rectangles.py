"""What is known of every rectangle whose sides are combinations: the table that recursive searches share.

It starts from the best pattern of strips: one row or column of boxes after another, peeled off a side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from palletdsl._geometry.combinations import combinations, count_combinations
from palletdsl._geometry.shapes import Block, Rect, count_boxes, transpose

from ..kernels import kernel, step
from .blocks import fill, pinwheel

Table = NDArray[np.int32]
_MOST_RECTANGLES = 12_000_000
_LONGEST_SIDE = 20_000_000


class Rectangles(NamedTuple):
    """Entry [i, j] is the rectangle `lengths[i]` x `lengths[j]`."""

    a: int
    b: int
    lengths: NDArray[np.int64]
    index_of: Table  # of the largest combination within a length
    reached: Table  # boxes in the best known pattern
    bound: Table  # Barnes'
    cuts: Table  # for i >= j, the pinwheel (x1, x2, y1, y2) behind `reached`, or zeros for strips


def count_rectangles(L: int, W: int, a: int, b: int) -> int:
    return count_combinations(L, a, b) * count_combinations(W, a, b)


def fits_in_memory(L: int, W: int, a: int, b: int) -> bool:
    return L <= _LONGEST_SIDE and count_rectangles(L, W, a, b) <= _MOST_RECTANGLES


def tabulate(L: int, W: int, a: int, b: int) -> Rectangles:
    """The table for a deck with L >= W."""
    lengths = np.array(combinations(L, a, b))
    index_of = np.repeat(np.arange(len(lengths), dtype=np.int32), np.diff(lengths, append=L + 1))
    shape = len(lengths), int(index_of[W]) + 1
    reached, bound = np.zeros((2, *shape), dtype=np.int32)
    table = Rectangles(a, b, lengths, index_of, reached, bound, np.zeros((*shape, 4), dtype=np.int32))
    _fill_bounds(table, lengths % a, lengths % b)
    peel_strips(table)
    return table


@kernel
def _fill_bounds(table: Rectangles, beyond_a: NDArray[np.int64], beyond_b: NDArray[np.int64]) -> None:
    a, b, lengths = table.a, table.b, table.lengths
    for i in range(1, table.bound.shape[0]):
        for j in range(1, table.bound.shape[1]):
            waste_a = min(beyond_a[i] * beyond_a[j], (a - beyond_a[i]) * (a - beyond_a[j]))
            waste_b = min(beyond_b[i] * beyond_b[j], (b - beyond_b[i]) * (b - beyond_b[j]))
            table.bound[i, j] = (lengths[i] * lengths[j] - max(waste_a, waste_b)) // (a * b)


@kernel
def peel_strips(table: Rectangles) -> None:
    """Raise each rectangle's count to that of a smaller one and a strip."""
    a, b, lengths, index_of, reached = table.a, table.b, table.lengths, table.index_of, table.reached
    for i in range(1, reached.shape[0]):
        X = lengths[i]
        along_a, along_b = X // a, X // b
        for j in range(1, reached.shape[1]):
            Y = lengths[j]
            best = max(
                reached[i, j], reached[index_of[X - b], j] + Y // a, reached[i, index_of[Y - b]] + along_a
            )
            if a <= X:
                best = max(best, reached[index_of[X - a], j] + Y // b)
            if a <= Y:
                best = max(best, reached[i, index_of[Y - a]] + along_b)
            reached[i, j] = best


@step
def list_raster(table: Rectangles, index: int, points: Table) -> int:
    """Write the raster points of a side, as ascending indices, and return their number.

    These are the only cuts worth making. Point k leaves room for exactly point `count - 1 - k`.
    """
    count = 0
    for rest in range(index, -1, -1):
        point = table.index_of[table.lengths[index] - table.lengths[rest]]
        if count == 0 or points[count - 1] != point:
            points[count] = point
            count += 1
    return count


def pattern_of(table: Rectangles, length: int, width: int) -> list[Block[int]]:
    """The best known pattern of a rectangle."""
    blocks: list[Block[int]] = []
    pending = [Rect(0, 0, length, width)]
    while pending:
        area = pending.pop()
        plain = fill([area], table.a, table.b)
        if count_boxes(plain) >= _reached(table, area):
            blocks += plain
        else:
            pending += [part._replace(x=area.x + part.x, y=area.y + part.y) for part in _parts(table, area)]
    return blocks


def _reached(table: Rectangles, area: Rect[int]) -> int:
    return int(table.reached[table.index_of[max(area[2:])], table.index_of[min(area[2:])]])


def _parts(table: Rectangles, area: Rect[int]) -> list[Rect[int]]:
    if area.dx < area.dy:
        return [Rect(*transpose(Block(*part))[:4]) for part in _parts(table, Rect(0, 0, area.dy, area.dx))]
    i, j = table.index_of[area.dx], table.index_of[area.dy]
    X, Y = int(table.lengths[i]), int(table.lengths[j])
    options = [pinwheel(X, Y, *table.cuts[i, j].tolist())] if table.cuts[i, j].any() else []
    for side in (table.a, table.b):
        options += [[Rect(0, 0, side, Y), Rect(side, 0, X - side, Y)]] if side < X else []
        options += [[Rect(0, 0, X, side), Rect(0, side, X, Y - side)]] if side < Y else []
    return max(options, key=lambda parts: sum(_reached(table, part) for part in parts))
