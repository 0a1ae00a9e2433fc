"""The ways that a box may stand in a load, as the checker reads them."""

from fractions import Fraction
from typing import NamedTuple

from palletdsl._checker.findings import Fault
from palletdsl._checker.floor import Floor, floor_of
from palletdsl._ir.problems import Dimension, LoadProblem
from palletdsl._ir.solutions import Pattern


class Face(NamedTuple):
    """Boxes with their `upright` dimension vertical: the layer is `dz` high, and keeps to `floor`."""

    upright: Dimension
    dz: Fraction
    floor: Floor


def faces_of(problem: LoadProblem) -> list[Face]:
    """One for each of `box.upright`. The length of a tipped box is its longer side."""
    box, floor = problem.box, floor_of(problem)
    assert box.height is not None
    faces = []
    for upright in box.upright:
        if upright == "height":
            faces.append(Face(upright, box.height, floor))
        else:
            dz, flat = (box.width, box.length) if upright == "width" else (box.length, box.width)
            width, length = sorted((flat, box.height))
            faces.append(Face(upright, dz, floor._replace(length=length, width=width)))
    return faces


def face_index(faces: list[Face], pattern: Pattern, dz: Fraction) -> int:
    """The first face on which a layer of this pattern and height can stand."""
    matching = [index for index, face in enumerate(faces) if face.dz == dz]
    if not matching:
        raise Fault(f"a layer is {float(dz):g} high, which no face that the box may stand on gives")
    first = faces[matching[0]].floor
    if first.rotate:
        return matching[0]
    return next((index for index in matching if faces[index].floor.length == pattern[0].dx), matching[0])
