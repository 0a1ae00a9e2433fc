"""Says when a little more overhang would fit more boxes in a layer. Only plain blocks are tried."""

from bisect import bisect_left
from fractions import Fraction
from math import ceil, lcm

from palletdsl._geometry.bounds import area_bound
from palletdsl._geometry.combinations import combinations
from palletdsl._geometry.pinwheels import best_blocks
from palletdsl._geometry.shapes import count_boxes
from palletdsl._ir.instance import Instance
from palletdsl._ir.problems import LayerProblem
from palletdsl._writers.wording import counted, size

_SMALL = Fraction(1, 40)  # of the deck's shorter side: 20 mm on a Euro pallet, and an inch on a GMA one
_MOST_BOXES = 150
_MOST_IN_A_ROW = 30


def overhang_notes(problem: LayerProblem, boxes: int) -> tuple[str, ...]:
    """For a layer that is proven to hold no more than `boxes`."""
    pallet, box = problem.pallet, problem.box
    if problem.keepouts or problem.requirements or boxes > _MOST_BOXES:
        return ()
    usable = pallet.length + 2 * pallet.overhang_length, pallet.width + 2 * pallet.overhang_width
    sizes = [side + box.gap for side in (*usable, box.length, box.width)]
    scale = lcm(*(side.denominator for side in sizes))
    L, W, a, b = (int(side * scale) for side in sizes)
    if max(L, W) > _MOST_IN_A_ROW * min(a, b):
        return ()

    def boxes_with(growth: int) -> int:
        most = area_bound(Instance(L + growth, W + growth, a, b, box.rotate)).value
        if most <= boxes or not box.rotate:
            return most
        return count_boxes(best_blocks(L + growth, W + growth, a, b))

    # A pattern can gain only where a side of the deck reaches another row of boxes.
    most_growth = int(2 * _SMALL * min(pallet.length, pallet.width) * scale)
    growths = sorted(
        {row - side for side in (L, W) for row in combinations(side + most_growth, a, b) if row > side}
    )
    if not growths or boxes_with(growths[-1]) <= boxes:
        return ()
    growth = growths[bisect_left(growths, True, key=lambda growth: boxes_with(growth) > boxes)]
    extra = size(Fraction(ceil(Fraction(1000 * growth, 2 * scale)), 1000), unit=problem.units.length)
    more = " more" if pallet.overhang_length or pallet.overhang_width else " of"
    return (f"With {extra}{more} overhang on each side, {counted(boxes_with(growth))} would fit.",)
