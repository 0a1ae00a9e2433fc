"""The moves from a pattern, one after another, less those that the paper's filters rule out.

A move shifts one side of one block by whole boxes: inwards is a reduction, outwards an augmentation.
"""

from typing import TypeAlias

import numpy as np

from ...kernels import rare_step, step
from .arranging import clear
from .deck import FAR, TOP, Area, Deck, forced_waste, row_slack
from .layout import Layout, add, area_at, remove, with_edge
from .records import record_type, zeroed

NO_BLOCK = -1

Move: TypeAlias = np.record
# `change` is the rows or columns that the block gains, and runs up to `last_change`. `removable` says
# that taking the whole block away, which is the same move from any side, is still to come.
_MOVE = record_type("block side change last_change removable")


def before_first_move() -> Move:
    move = zeroed(_MOVE)
    move.block, move.side = NO_BLOCK, TOP
    return move


@step
def rewind(move: Move) -> None:
    """Go back to just before the first side of the first block."""
    move.block, move.side, move.change, move.last_change = NO_BLOCK, TOP, 0, 0


@rare_step
def next_move(move: Move, layout: Layout, deck: Deck, spare: int) -> bool:
    """Step on to the next move worth trying, if there is one. No block may force more waste than `spare`."""
    while True:
        while move.change < move.last_change:
            move.change += 1
            if move.removable:
                move.removable = False
                return True
            if move.change and is_promising(deck, resized(move, layout, deck), spare):
                return True
        if not _next_side(move, layout, deck):
            return False


@step
def _next_side(move: Move, layout: Layout, deck: Deck) -> bool:
    previous = move.block
    for number in range(4 * move.block + move.side + 1, 4 * layout.length):
        block, side = divmod(number, 4)
        if borders_waste(layout, deck, block, side):
            area, axis = area_at(layout, block), side % FAR
            unit = deck.box[axis ^ layout.turned[block]]
            room = area[side] if side < FAR else deck.sides[axis] - area[side]
            move.block, move.side, move.removable = block, side, block != previous
            move.change = (area[axis] - area[axis + FAR]) // unit - move.removable
            move.last_change = room // unit
            return True
    return False


@step
def borders_waste(layout: Layout, deck: Deck, block: int, side: int) -> bool:
    edges, axis = layout.edges, side % FAR
    across, edge = 1 - axis, edges[side, block]
    low, high = edges[across, block], edges[across + FAR, block]
    bare = high - low if 0 < edge < deck.sides[axis] else 0
    for other in range(layout.length if bare else 0):
        shared = max(0, min(high, edges[across + FAR, other]) - max(low, edges[across, other]))
        bare -= shared * (edges[side ^ FAR, other] == edge)
    return bool(bare)


@step
def is_promising(deck: Deck, area: Area, spare: int) -> bool:
    """Whether a block is part of efficient partitions, starts at a raster point and wastes little enough."""
    for axis in range(2):
        if row_slack(deck, area, axis) >= deck.box[1] or not _is_raster_point(deck, area[axis], axis):
            return False
    return forced_waste(deck, area) <= spare


@step
def _is_raster_point(deck: Deck, start: int, axis: int) -> bool:
    """A block that was pushed to the far corner counts as at the normal point just before it."""
    normal = start - deck.slack[start]
    latest = normal + deck.slack[deck.sides[axis] - normal]
    return bool(latest - deck.slack[latest] == normal)


@step
def resized(move: Move, layout: Layout, deck: Deck) -> Area:
    area, side = area_at(layout, move.block), move.side
    growth = move.change * deck.box[(side % FAR) ^ layout.turned[move.block]]
    return with_edge(area, side, area[side] + (growth if side >= FAR else -growth))


@step
def resize(move: Move, layout: Layout, deck: Deck) -> None:
    """Give the block its new size, at the cost of any boxes in the way."""
    area, turned = resized(move, layout, deck), layout.turned[move.block]
    remove(layout, move.block)
    if move.change > 0:
        clear(layout, deck, area)
    add(layout, area, turned)
