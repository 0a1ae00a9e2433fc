"""Filling the waste: the block or G4 structure with the most boxes goes in first, until no box fits."""

from typing import NamedTuple

from ...kernels import rare_step, step
from .deck import BOTTOM, LEFT, RIGHT, TOP, Area, Deck
from .g4 import G4, Derived, deepest, derived_size, inner_waste, lay_derived, most_repeated, nested_size
from .layout import MOST_BLOCKS, Layout, add, area_at, surface
from .waste import occupy


class Filling(NamedTuple):
    """What to fill with. Where there is no structure, `g4` is one too large for the deck."""

    g4: G4
    mirrored: bool
    preferred: int  # the orientation of the first block, if any such fits, and of later ones in a tie


@rare_step
def fill_waste(layout: Layout, deck: Deck, waste: Layout, filling: Filling) -> bool:
    """Returns whether any box was added. A tie between a block and a structure goes to the block."""
    filled = False
    while waste.length and layout.length < MOST_BLOCKS:
        area, turned = _best_block(deck, waste, filling.preferred, not filled)
        covered, derived, space = _best_structure(waste, filling.g4)
        if covered > surface(area):
            dx, dy = derived_size(derived)
            area = _in_corner(deck, space, dx, dy)
            lay_derived(layout, derived, area, filling.mirrored)
        else:
            add(layout, area, turned)
        occupy(waste, deck, area)
        filled = True
    return filled


@step
def _best_block(deck: Deck, waste: Layout, preferred: int, insist: bool) -> tuple[Area, int]:
    best, best_turned = (0, 0, 0, 0), preferred
    for turned in (preferred, 1 - preferred):
        for index in range(waste.length):
            space = area_at(waste, index)
            dx, dy = space[RIGHT] - space[LEFT], space[TOP] - space[BOTTOM]
            dx, dy = dx - dx % deck.box[turned], dy - dy % deck.box[1 - turned]
            if dx * dy > surface(best):
                best, best_turned = _in_corner(deck, space, dx, dy), turned
        if insist and surface(best):
            break
    return best, best_turned


@step
def _best_structure(waste: Layout, natural: G4) -> tuple[int, Derived, Area]:
    """The most that a derived structure's boxes cover, that structure, and the waste that it goes in."""
    most, best, best_space = 0, Derived(natural, 0, 0, 0), (0, 0, 0, 0)
    length, width = nested_size(natural, 1)
    exchanged = G4(natural.wing_dx, natural.wing_dy, natural.spine_dx, natural.spine_dy, 1 - natural.turned)
    for index in range(waste.length):
        space = area_at(waste, index)
        dx, dy = space[RIGHT] - space[LEFT], space[TOP] - space[BOTTOM]
        if (dx < length) | (dy < width):
            continue
        for g4 in (natural, exchanged):
            for depth in range(1, deepest(g4, dx, dy) + 1):
                derived = most_repeated(g4, depth, dx, dy)
                size = derived_size(derived)
                covered = size[0] * size[1] - inner_waste(derived)
                if covered > most:
                    most, best, best_space = covered, derived, space
    return most, best, best_space


@step
def _in_corner(deck: Deck, space: Area, dx: int, dy: int) -> Area:
    """A rectangle of this size in that corner of the space which is nearest to a corner of the deck."""
    x = space[LEFT] if space[LEFT] + space[RIGHT] <= deck.sides[0] else space[RIGHT] - dx
    y = space[BOTTOM] if space[BOTTOM] + space[TOP] <= deck.sides[1] else space[TOP] - dy
    return x, y, x + dx, y + dy
