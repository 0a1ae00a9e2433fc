"""The table of L-shaped pieces, with a count that each is known to hold and one that it cannot pass.

The piece (X, Y, x, y) is the rectangle X x Y less the part above and right of (x, y). In the table
its four numbers are indices of combinations. They address it directly, as in the paper; when that
would not fit in memory, they are hashed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import kernel, rare_step, step
from ..rectangles import Rectangles, Table, list_raster

Piece = tuple[int, int, int, int]
_ENTRY_BYTES, _KEY_BYTES = 8, 8
_GOLDEN = 0x9E3779B97F4A7C15 - 2**64


class Pieces(NamedTuple):
    rectangles: Rectangles
    rasters: Table  # [index] lists that side's raster points
    raster_sizes: Table
    reached: Table
    too_many: Table  # the least count given up on, or 0 for a piece not yet seen
    keys: NDArray[np.int64]  # empty when pieces are addressed directly
    used: NDArray[np.int64]  # one number: pieces seen
    capacity: int


def new_pieces(rectangles: Rectangles, memory: int) -> Pieces:
    along, across = rectangles.reached.shape
    slots = (along * (along + 1) // 2) * (across * (across + 1) // 2)
    keys, capacity = 0, slots + 1
    if slots * _ENTRY_BYTES > memory:
        slots = keys = 1 << (memory // (_ENTRY_BYTES + _KEY_BYTES)).bit_length() - 1
        capacity = slots * 3 // 4
    rasters, sizes = np.zeros((along, along), dtype=np.int32), np.zeros(along, dtype=np.int32)
    _list_rasters(rectangles, rasters, sizes)
    reached, too_many = np.zeros((2, slots), dtype=np.int32)
    used = np.zeros(1, np.int64)
    return Pieces(rectangles, rasters, sizes, reached, too_many, np.zeros(keys, np.int64), used, capacity)


@kernel
def _list_rasters(rectangles: Rectangles, rasters: Table, sizes: Table) -> None:
    for index in range(len(sizes)):
        sizes[index] = list_raster(rectangles, index, rasters[index])


@step
def standard(rectangles: Rectangles, sizes: Piece) -> tuple[Piece, bool]:
    """The table's name for the piece of these sizes, and whether that lies transposed."""
    X, Y = _index(rectangles, sizes[0]), _index(rectangles, sizes[1])
    x, y = _index(rectangles, sizes[2]), _index(rectangles, sizes[3])
    Y = y if x == 0 else Y  # an arm too thin for a box is dropped
    X = x if y == 0 else X
    whole = (x == 0) | (y == 0) | (x == X) | (y == Y)
    x, y = X if whole else x, Y if whole else y
    turned = (X < Y) | ((X == Y) & (x < y))
    return (max(X, Y), min(X, Y), y if turned else x, x if turned else y), turned


@step
def _index(rectangles: Rectangles, length: int) -> int:
    # Unsigned, to spare the test for an index from the end.
    return int(rectangles.index_of[np.uint64(length)] + 0)


@step
def area_of(pieces: Pieces, piece: Piece) -> int:
    lengths = pieces.rectangles.lengths
    X, Y, x, y = lengths[piece[0]], lengths[piece[1]], lengths[piece[2]], lengths[piece[3]]
    return int(X * y + x * (Y - y))


@step
def find_slot(pieces: Pieces, piece: Piece) -> tuple[int, int]:
    """Where a standard piece is or would be kept, and its key."""
    X, Y, x, y = piece
    across = pieces.rectangles.reached.shape[1]
    slot = ((X * (X + 1) >> 1) + x) * (across * (across + 1) >> 1) + (Y * (Y + 1) >> 1) + y
    key, mask = slot + 1, len(pieces.keys) - 1
    if len(pieces.keys):
        slot = (key * _GOLDEN >> 32) & mask
        while pieces.keys[slot] != key and pieces.keys[slot] != 0:
            slot = (slot + 1) & mask
    return slot, key


@step
def slot_of(pieces: Pieces, piece: Piece) -> int:
    """Where a standard piece is kept. It gets its first values when first seen."""
    slot, key = find_slot(pieces, piece)
    if pieces.too_many[slot] == 0:
        _admit(pieces, piece, slot, key)
    return slot


@step
def two_rectangle_count(table: Rectangles, piece: Piece) -> int:
    X, Y, x, y = piece
    right, top = _notch(table, piece)
    return int(
        max(table.reached[X, y] + table.reached[x, top], table.reached[x, Y] + table.reached[right, y])
    )


@step
def _notch(table: Rectangles, piece: Piece) -> tuple[int, int]:
    X, Y, x, y = piece
    return table.index_of[table.lengths[X] - table.lengths[x]], table.index_of[
        table.lengths[Y] - table.lengths[y]
    ]


@rare_step
def _admit(pieces: Pieces, piece: Piece, slot: int, key: int) -> None:
    X, Y, x, y = piece
    table, lengths = pieces.rectangles, pieces.rectangles.lengths
    lower = two_rectangle_count(table, piece)
    # The missing corner could be filled too, and the whole rectangle's bound would still hold.
    upper = table.bound[X, Y] - table.reached[_notch(table, piece)]
    if upper > lower:
        sizes = lengths[X], lengths[Y], lengths[x], lengths[y]
        upper = min(
            upper, _rarest_colour(sizes, table.a) // table.b, _rarest_colour(sizes, table.b) // table.a
        )
    pieces.reached[slot], pieces.too_many[slot] = lower, upper + 1
    pieces.used[0] += 1
    if len(pieces.keys):
        pieces.keys[slot] = key


@step
def _rarest_colour(sizes: Piece, colours: int) -> int:
    """Colour unit squares by diagonal: a box with a side of `colours` takes equally many of each."""
    X, Y, x, y = sizes
    wide, high, narrow, low = X % colours, Y % colours, x % colours, y % colours
    even = (X * y + x * Y - x * y - (wide * low + narrow * high - narrow * low)) // colours
    fewest = colours
    for colour in range(colours):
        count = 0
        for diagonal in (colour, colour + colours):
            count += _on_diagonal(wide, low, diagonal) + _on_diagonal(narrow, high, diagonal)
            count -= _on_diagonal(narrow, low, diagonal)
        fewest = min(fewest, count)
    return even + fewest


@step
def _on_diagonal(columns: int, rows: int, diagonal: int) -> int:
    return max(0, min(diagonal + 1, columns, rows, columns + rows - 1 - diagonal))
