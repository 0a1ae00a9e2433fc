"""Fractions as whole numbers on one scale, which is exact and far quicker."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from palletdsl._checker.findings import Fault

_MOST_BITS = 4096  # far beyond any model; only a made-up result has that many denominators


def whole(*groups: Sequence[Fraction | int]) -> tuple[int, list[list[int]]]:
    """The common denominator, and each group multiplied by it."""
    # A large pattern repeats a few number objects, and their identity is the quickest key.
    distinct = {id(number): number for group in groups for number in group}
    scale = 1
    for denominator in {number.denominator for number in distinct.values()}:
        scale = lcm(scale, denominator)
        if scale.bit_length() > _MOST_BITS:
            raise Fault("the coordinates have no common denominator of a reasonable size")
    scaled = {key: number.numerator * (scale // number.denominator) for key, number in distinct.items()}
    return scale, [[scaled[key] for key in map(id, group)] for group in groups]
