"""What a move does to the blocks that are already there: cut them, slide them and merge them."""

from ...kernels import rare_step, step
from .deck import BOTTOM, FAR, LEFT, RIGHT, TOP, Area, Deck
from .layout import Layout, add, area_at, overlap, put, remove


@rare_step
def clear(layout: Layout, deck: Deck, area: Area) -> None:
    """Take out every box that overlaps the area. What is left of a block makes up to four."""
    for index in range(layout.length - 1, -1, -1):
        block, turned = area_at(layout, index), layout.turned[index]
        if overlap(block, area):
            left, bottom, right, top = block
            dx, dy = deck.box[turned], deck.box[1 - turned]
            gap_left = left + max(0, area[LEFT] - left) // dx * dx
            gap_right = right - max(0, right - area[RIGHT]) // dx * dx
            gap_bottom = bottom + max(0, area[BOTTOM] - bottom) // dy * dy
            gap_top = top - max(0, top - area[TOP]) // dy * dy
            remove(layout, index)
            add(layout, (left, bottom, gap_left, top), turned)
            add(layout, (gap_right, bottom, right, top), turned)
            add(layout, (gap_left, bottom, gap_right, gap_bottom), turned)
            add(layout, (gap_left, gap_top, gap_right, top), turned)


@rare_step
def push_to_corners(layout: Layout, deck: Deck) -> None:
    """Slide each block towards its nearest corner until none can move, which gathers waste in the middle."""
    edges, moved = layout.edges, True
    while moved:
        moved = False
        for axis in range(2):
            for index in range(layout.length):
                shift = _free_run(layout, index, axis, deck.sides[axis])
                edges[axis, index] += shift
                edges[axis + FAR, index] += shift
                moved |= shift != 0


@step
def _free_run(layout: Layout, index: int, axis: int, side: int) -> int:
    """How far a block can slide towards the nearer end of an axis; negative towards its start."""
    start, end = layout.edges[axis, index], layout.edges[axis + FAR, index]
    backward = start + end <= side
    room, stopper = min(start, side - end), layout.stopper[axis, index]
    if (room == 0) | ((stopper < layout.length) & (_distance(layout, index, stopper, axis, backward) == 0)):
        return 0
    for other in range(layout.length):
        distance = _distance(layout, index, other, axis, backward)
        nearer = (distance >= 0) & (distance < room)
        room, stopper = (distance if nearer else room), (other if nearer else stopper)
    layout.stopper[axis, index] = stopper
    return int(-room if backward else room)


@step
def _distance(layout: Layout, index: int, other: int, axis: int, backward: bool) -> int:
    """How far one block slides before it meets another; negative if it never does."""
    edges, across = layout.edges, 1 - axis
    before, after = (other, index) if backward else (index, other)
    low = max(edges[across, index], edges[across, other])
    high = min(edges[across + FAR, index], edges[across + FAR, other])
    distance = edges[axis, after] - edges[axis + FAR, before]
    return int(distance if low < high else -1)


@rare_step
def merge_blocks(layout: Layout, deck: Deck) -> None:
    """Join blocks of one orientation and breadth that share a side, or can share one after a short slide."""
    before = layout.length + 1
    while layout.length < before:
        before = layout.length
        for index in range(before):
            if index < layout.length:
                _absorb_neighbour(layout, deck, index)


@step
def _absorb_neighbour(layout: Layout, deck: Deck, index: int) -> None:
    block, turned = area_at(layout, index), layout.turned[index]
    for other in range(layout.length):
        neighbour = area_at(layout, other)
        if (layout.turned[other] == turned) & (other != index) & _may_join(block, neighbour):
            joint = _extended(block, neighbour)
            if overlap(joint, neighbour) and _is_free(layout, deck, joint, index, other):
                put(layout, index, joint, turned)
                remove(layout, other)
                return


@step
def _may_join(first: Area, second: Area) -> bool:
    same_dx = first[RIGHT] - first[LEFT] == second[RIGHT] - second[LEFT]
    same_dy = first[TOP] - first[BOTTOM] == second[TOP] - second[BOTTOM]
    above = same_dx & (first[LEFT] < second[RIGHT]) & (second[LEFT] < first[RIGHT])
    return above | (same_dy & (first[BOTTOM] < second[TOP]) & (second[BOTTOM] < first[TOP]))


@step
def _extended(block: Area, neighbour: Area) -> Area:
    """The block with the neighbour's boxes on the side that faces it."""
    left, bottom, right, top = block
    dx, dy = neighbour[RIGHT] - neighbour[LEFT], neighbour[TOP] - neighbour[BOTTOM]
    if dy == top - bottom and abs(neighbour[BOTTOM] - bottom) < dy:
        return (left - dx, bottom, right, top) if neighbour[LEFT] < left else (left, bottom, right + dx, top)
    return (left, bottom - dy, right, top) if neighbour[BOTTOM] < bottom else (left, bottom, right, top + dy)


@step
def _is_free(layout: Layout, deck: Deck, area: Area, first: int, second: int) -> bool:
    """Whether the area is on the deck and meets no block but these two."""
    free = min(area[LEFT], area[BOTTOM], deck.sides[0] - area[RIGHT], deck.sides[1] - area[TOP]) >= 0
    for other in range(layout.length):
        free &= (other == first) | (other == second) | (not overlap(area, area_at(layout, other)))
    return free
