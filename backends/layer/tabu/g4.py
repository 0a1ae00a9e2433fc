"""G4 structures: four blocks that wind round a small hole, and those derived by nesting and repeating.

Two equal blocks, the spine, lie on one diagonal, and two wings of the other orientation on the other.
Nesting continues the spine, so that each structure shares a block with the next, and lengthens the
wings until the whole is a rectangle again.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import rare_step, step
from .deck import Area, Deck
from .layout import MOST_BLOCKS, Layout, add

MOST_HOLES = MOST_BLOCKS // 6  # in one derived structure, so that it leaves room for other blocks
_MOST_PAIRS = 16  # to a side
_MOST_STRUCTURES = 16


class G4(NamedTuple):
    spine_dx: int
    spine_dy: int
    wing_dx: int
    wing_dy: int
    turned: int  # the spine's orientation


class Derived(NamedTuple):
    """`columns` by `rows` copies of a G4 structure that is nested to `depth` holes."""

    g4: G4
    depth: int
    columns: int
    rows: int


def natural_structures(deck: Deck, spare: int) -> NDArray[np.int64]:
    """For each structure, the sizes of its lengthwise and its crosswise block; the natural one first.

    Those that are part of perfect partitions lead, then those with equal numbers of both orientations,
    then those with the smaller hole. None forces more waste than `spare`.
    """
    (L, W), (a, b), ranked = deck.sides, deck.box, []
    for (long_x, short_x), (long_y, short_y) in product(_close_pairs(L, a, b), _close_pairs(W, a, b)):
        hole, dx, dy = (long_x - short_x) * (long_y - short_y), long_x + short_x, long_y + short_y
        beside = int(deck.slack[L - dx]) * dy + int(deck.slack[W - dy]) * dx
        if 0 < hole < a * b and hole + beside <= spare:
            rank = beside > 0, (long_x, short_x) != (long_y, short_y), hole
            ranked.append((rank, (long_x, short_y, short_x, long_y)))
    return np.array([sizes for _, sizes in sorted(ranked)[:_MOST_STRUCTURES]], dtype=np.int64).reshape(-1, 4)


def _close_pairs(side: int, a: int, b: int) -> list[tuple[int, int]]:
    """A row of long sides and one of short sides that fit end to end, and differ by little."""
    pairs = [
        (long, short)
        for long in range(a, min(side, a * b, a * _MOST_PAIRS) + 1, a)
        for short in range((long - a) // b * b + b, min(long + a, side - long + 1), b)
        if long != short
    ]
    return sorted(pairs, key=lambda pair: abs(pair[0] - pair[1]))[:_MOST_PAIRS]


@step
def g4_at(structures: NDArray[np.int64], index: int, turned: int) -> G4:
    spine, wing = 2 * turned, 2 - 2 * turned
    spine_dx, spine_dy = structures[index, spine], structures[index, spine + 1]
    return G4(spine_dx, spine_dy, structures[index, wing], structures[index, wing + 1], turned)


@step
def nested_size(g4: G4, depth: int) -> tuple[int, int]:
    return g4.spine_dx + depth * g4.wing_dx, g4.spine_dy + depth * g4.wing_dy


@step
def derived_size(derived: Derived) -> tuple[int, int]:
    length, width = nested_size(derived.g4, derived.depth)
    return derived.columns * length, derived.rows * width


@step
def inner_waste(derived: Derived) -> int:
    g4, depth, columns, rows = derived
    return columns * rows * depth * (g4.spine_dx - g4.wing_dx) * (g4.wing_dy - g4.spine_dy)


@step
def deepest(g4: G4, dx: int, dy: int) -> int:
    """The deepest nesting within a rectangle; less than 1 if the structure does not fit."""
    return min((dx - g4.spine_dx) // g4.wing_dx, (dy - g4.spine_dy) // g4.wing_dy, MOST_HOLES)


@step
def most_repeated(g4: G4, depth: int, dx: int, dy: int) -> Derived:
    length, width = nested_size(g4, depth)
    columns = min(dx // length, MOST_HOLES // depth)
    return Derived(g4, depth, columns, min(dy // width, MOST_HOLES // (depth * columns)))


@rare_step
def lay_derived(layout: Layout, derived: Derived, area: Area, mirrored: bool) -> None:
    """Add the structure's blocks. The area has its size."""
    left, bottom, right, top = area
    length, width = nested_size(derived.g4, derived.depth)
    for x in range(left, right, length):
        for y in range(bottom, top, width):
            for level in range(derived.depth + 1):
                for part in range(3):
                    near, low, far, high = _part(derived.g4, derived.depth, level, part)
                    if mirrored:
                        near, far = length - far, length - near
                    add(layout, (x + near, y + low, x + far, y + high), derived.g4.turned ^ (part > 0))


@step
def _part(g4: G4, depth: int, level: int, part: int) -> Area:
    """A level's block of the spine, the wing on its right or the wing above it. The last has no wings."""
    length, width = nested_size(g4, depth)
    left, bottom = level * g4.wing_dx, level * g4.wing_dy
    right, top = left + g4.spine_dx, bottom + g4.spine_dy
    if part == 0:
        return left, bottom, right, top
    if part == 1:
        return right, bottom, length, bottom + g4.wing_dy
    return left, top, left + g4.wing_dx, width
