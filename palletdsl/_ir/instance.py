"""One layer in whole numbers: what the layer algorithms solve."""

from dataclasses import dataclass

from palletdsl._geometry.shapes import Rect
from palletdsl._ir.expressions import evaluate, variables
from palletdsl._ir.problems import Condition


@dataclass(frozen=True, slots=True)
class Instance:
    """Boxes of a x b on a deck of L x W. Where boxes may rotate, L >= W and a >= b.

    A box may not `overlap` a keep-out zone. A zone thinner than the gap between boxes has a side of
    zero or less, for which that test still holds.

    `conditions` speak of `boxes`, `lengthwise` (those with side a along L) and `crosswise`.
    """

    L: int
    W: int
    a: int
    b: int
    rotate: bool = True
    keepouts: tuple[Rect[int], ...] = ()
    conditions: tuple[Condition, ...] = ()

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return self.L, self.W, self.a, self.b

    @property
    def orientations(self) -> tuple[tuple[int, int], ...]:
        """Each (dx, dy) that a box may have, lengthwise first."""
        lengthwise, crosswise = (self.a, self.b), (self.b, self.a)
        return (lengthwise, crosswise) if self.rotate and self.a != self.b else (lengthwise,)

    @property
    def is_plain(self) -> bool:
        """Whether this is the problem of the papers, with nothing added."""
        return self.rotate and not self.keepouts and not self.conditions

    @property
    def orientation_conditions(self) -> tuple[Condition, ...]:
        return tuple(
            condition for condition in self.conditions if variables(condition.expression) - {"boxes"}
        )

    def allows(self, lengthwise: int, crosswise: int) -> bool:
        counts = {"boxes": lengthwise + crosswise, "lengthwise": lengthwise, "crosswise": crosswise}
        return all(evaluate(condition.expression, counts) for condition in self.conditions)

    def largest_allowed(self, most: int) -> int:
        """The largest count up to `most` that conditions on the count alone allow, or 0."""
        return next((count for count in range(most, 0, -1) if self.allows(count, 0)), 0)
