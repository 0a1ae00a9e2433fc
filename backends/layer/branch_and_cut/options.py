"""The switches of `bc`. The defaults are the paper's B&C2iter."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Options:
    start: bool = True  # from the five-block pattern and the cheap bounds
    levels: bool = True  # a tree for each number of boxes
    equalities: bool = True
    stand_in: bool = True  # measure waste on the class member with the least

    waste: bool = True
    indirect: bool = True  # a part of `waste`
    corner: bool = True  # a part of `waste`
    dominance: bool = True
    symmetry: bool = True

    cuts: Literal["fast", "cliques", "cycles", "holes", "all", "none"] = "fast"
    rounds: int = field(default=2, metadata={"most": 10_000})  # of separation at a node below the root
    root_rounds: int = field(default=2, metadata={"most": 10_000})

    rounding: bool = True
    branching: Literal["constraints", "variables"] = "constraints"
    fixing: bool = True

    # Additions to the paper
    duals: bool = False  # measure waste by the duals of the first LP too
    probing: Literal["nodes", "root", "off"] = "off"  # try each placement, and keep what follows as edges
