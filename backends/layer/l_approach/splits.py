"""The ways to split a piece in two at a cut point (u, v).

An L has seven kinds. A rectangle has two families: it splits as an L with no depth to its notch does,
for each place of that notch along either side.
"""

from ...kernels import step
from .pieces import Piece, Pieces

KINDS = 7


@step
def split(kind: int, sizes: Piece, u: int, v: int) -> tuple[Piece, Piece]:
    X, Y, x, y = sizes
    if kind == 0:
        return (x, Y - v, u, Y - y), (X, y, X - u, v)
    if kind == 1:
        return (X, Y, u, v), (X - u, Y - v, x - u, y - v)
    if kind == 2:
        return (x, Y, u, Y - v), (X - u, y, X - x, v)
    if kind == 3:
        return (x, Y - y, x - u, Y - v), (X, v, u, y)
    if kind == 4:
        return (x, Y, u, Y - v), (X - u, v, x - u, y)
    if kind == 5:
        return (u, Y, x, v), (X - x, y, X - u, y - v)
    return (u, Y - v, x, y - v), (X, y, X - u, v)


def corners(kind: int, sizes: Piece, u: int, v: int) -> tuple[Piece, Piece]:
    """For each part of a split, where its outer corner lies, and which way (1 or -1) its x and y run."""
    X, Y, x, y = sizes
    origin, top_left, bottom_right = (0, 0, 1, 1), (0, Y, 1, -1), (X, 0, -1, 1)
    return [
        (top_left, bottom_right),
        (origin, (u, v, 1, 1)),
        (top_left, bottom_right),
        ((x, Y, -1, -1), origin),
        (top_left, (u, 0, 1, 1)),
        (origin, (X, y, -1, -1)),
        ((0, v, 1, 1), bottom_right),
    ][kind]


@step
def count_families(pieces: Pieces, piece: Piece) -> int:
    X, Y, x, _ = piece
    return int(pieces.raster_sizes[X] + pieces.raster_sizes[Y]) if x == X else KINDS


@step
def family_of(pieces: Pieces, piece: Piece, family: int) -> tuple[int, Piece, Piece]:
    """The kind of split, the sizes to split, and the ranges of raster points for u and for v."""
    X, Y, x, y = piece
    columns, rows, lengths = pieces.raster_sizes[X] + 0, pieces.raster_sizes[Y] + 0, pieces.rectangles.lengths
    if x == X and family < columns:  # a half turn maps the other half of each range onto this one
        sizes = lengths[X], lengths[Y], lengths[pieces.rasters[X, family]], lengths[Y]
        return 2, sizes, (0, min(family + 1, columns - family), 0, rows)
    if x == X:
        notch = family - columns
        sizes = lengths[X], lengths[Y], lengths[X], lengths[pieces.rasters[Y, notch]]
        return 0, sizes, (0, columns, 0, min(notch + 1, rows - notch))
    sizes = lengths[X], lengths[Y], lengths[x], lengths[y]
    left, below = _count_up_to(pieces, X, x), _count_up_to(pieces, Y, y)
    if family <= 2:
        return family, sizes, (0, left, 0, below)
    if family <= 4:
        return family, sizes, (0, left, _count_up_to(pieces, Y, y - 1), rows)
    return family, sizes, (_count_up_to(pieces, X, x - 1), columns, 0, below)


@step
def _count_up_to(pieces: Pieces, side: int, index: int) -> int:
    count = 0
    while count < pieces.raster_sizes[side] and pieces.rasters[side, count] <= index:
        count += 1
    return count
