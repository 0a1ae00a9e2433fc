"""Layers whose whole numbers are unusual: beyond 64 bits, or with zones of less than no size."""

import pytest

import palletdsl

HAIR = "000000000000000000000000001"


@pytest.mark.parametrize(
    ("text", "boxes"),
    [
        (f"pallet 8.{HAIR} x 4.{HAIR}; box 3 x 2; keepout 1 x 1 at (7, 3); keepout 1 x 1 at (0, 3)", 4),
        ("pallet 12.5 x 3; box 1 x 3 { gap = 2, rotate = false }; keepout 1 x 2 at (4, 0)", 4),
    ],
)
def test_the_count_is_proven(text, boxes):
    result = palletdsl.solve(palletdsl.parse(text), threads=1)
    assert (result.objective, result.status) == (boxes, "optimal")
