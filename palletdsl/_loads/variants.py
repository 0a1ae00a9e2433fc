"""Other patterns with as many boxes as a given one: other blocks, turns, mirrors and shifted slack."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from palletdsl._driver.registry import load_module
from palletdsl._geometry.merging import merge_blocks
from palletdsl._geometry.shapes import Block, Rect, transpose
from palletdsl._geometry.trimming import trim
from palletdsl._ir.instance import Instance
from palletdsl._loads.effort import Effort
from palletdsl._loads.faces import Face
from palletdsl._loads.slack import cornered, drawn_in, grown, placed, slid, spread
from palletdsl._loads.tiers import Boxes, Deck, Tier, fingerprint
from palletdsl._passes.sliding import Layout, Slide
from palletdsl._passes.tidy import tidy

_LOOKS_PER_DESIGN = 10
_LOST_TO_ZONES = 6  # how many boxes a pattern of the bare deck may have on keep-out zones
_MOST_SLID = 2_000


class Wanted(NamedTuple):
    """Tiers of `boxes` boxes from up to `designs` patterns, with at least `support` on the deck.

    `staggered` adds tiers that are pushed into a corner, so that a mirror image lies offset from them.
    """

    boxes: int
    designs: int
    support: Fraction
    staggered: bool


def variants(
    face: Face, deck: Deck, seeds: Sequence[Boxes], wanted: Wanted, effort: Effort
) -> list[list[Tier]]:
    """Each group is a tier and its mirror images. A seed with more boxes is cut down."""
    groups: list[list[Tier]] = []
    seen: set[object] = set()
    kept = 0
    for design in islice(_designs(face, deck, seeds, wanted), wanted.designs * _LOOKS_PER_DESIGN):
        effort.spend(2 + wanted.boxes / 50)
        if Tier(face, design, deck).deck_support < wanted.support and len(design) <= _MOST_SLID:
            design = slid(design, deck, drawn_in)
        if ("tidy", fingerprint(design)) not in seen and Tier(
            face, design, deck
        ).deck_support >= wanted.support:
            kept += 1
            for style, arranged in _styles(design, deck, wanted.staggered):
                new = {(style, fingerprint(image)): image for image in deck.mirror_images(arranged)}
                clear = [
                    image
                    for key, image in new.items()
                    if key not in seen and deck.clear_of_zones(image).all()
                ]
                seen.update(new)
                groups += [[Tier(face, image, deck, style) for image in clear]] if clear else []
        if kept >= wanted.designs or effort.out_of_time:
            break
    return groups


def _styles(design: Boxes, deck: Deck, staggered: bool) -> Iterator[tuple[str, Boxes]]:
    yield "tidy", design
    if len(design) <= _MOST_SLID:
        yield "spread", slid(design, deck, spread)
        if staggered:
            yield "corner", slid(design, deck, cornered)


def _designs(face: Face, deck: Deck, seeds: Sequence[Boxes], wanted: Wanted) -> Iterator[Boxes]:
    box, gap, boxes = face.layer.box, deck.gap, wanted.boxes
    a, b = (int(side * deck.scale) + gap for side in (box.length, box.width))
    # A box's gap may lie over a zone, so each zone gives up that much.
    zones = tuple(
        Rect(x - deck.usable.x + gap, y - deck.usable.y + gap, dx - gap, dy - gap)
        for x, y, dx, dy in deck.zones
    )
    layer = Instance(deck.usable.dx + gap, deck.usable.dy + gap, a, b, box.rotate, zones)
    yield from (seed for seed in seeds if len(seed) == boxes)
    for seed in (seed for seed in seeds if len(seed) >= boxes):
        blocks = trim(merge_blocks(grown(seed, deck)), boxes)
        if len(seed) > boxes:
            yield _tidied(blocks, layer, deck)
        if box.rotate and (turned := _pushed_home([transpose(block) for block in blocks], layer)):
            yield from _between_zones(turned, boxes, layer, deck)
    if wanted.designs > 1:
        counts = range(boxes, boxes + 1 + (_LOST_TO_ZONES if zones else 0))
        patterns = load_module("backends.load.block_patterns").block_patterns(layer, counts)
        for blocks in islice(patterns, wanted.designs * _LOOKS_PER_DESIGN):
            yield from _between_zones(blocks, boxes, layer, deck)


def _between_zones(blocks: Sequence[Block[int]], boxes: int, layer: Instance, deck: Deck) -> Iterator[Boxes]:
    """A pattern of the bare deck, in each corner where just `boxes` of its boxes miss the zones."""
    if not deck.zones:
        yield _tidied(blocks, layer, deck)
        return
    for image in deck.mirror_images(placed(_pushed_home(blocks, layer), deck)):
        if len(clear := image[deck.clear_of_zones(image)]) == boxes:
            yield _tidied(grown(clear, deck), layer, deck)


def _tidied(blocks: Sequence[Block[int]], layer: Instance, deck: Deck) -> Boxes:
    """Tidying may end on half steps. Rounding them all down keeps every box clear of the next."""
    return placed([Block(*map(int, block[:6])) for block in tidy(blocks, layer)], deck)


def _pushed_home(blocks: Sequence[Block[int]], layer: Instance) -> Sequence[Block[int]]:
    """The blocks pushed into the corner, or none if they still do not fit."""
    side = max(layer.L, layer.W)
    layout = Layout(blocks, (), side, side)
    for room in (layer.L, layer.W):
        slide = Slide(layout)
        starts = slide.leftmost(0)
        if slide.end(starts) > room:
            return ()
        layout = layout.moved_to(starts).transposed()
    return layout.blocks
