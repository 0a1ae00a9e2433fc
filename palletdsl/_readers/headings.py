"""What the heading of a column says: a name, perhaps a unit, perhaps the order of several sizes."""

import re
import unicodedata
from collections.abc import Iterable

from palletdsl._readers.numbers import unit_named

_LONGEST = 200
_WITH_UNIT = (
    re.compile(r"(.*?) ?[(\[{] ?(?:in )?([^()\[\]{}]+?) ?[)\]}]", re.IGNORECASE),  # Length (cm)
    re.compile(r"(.+?)(?:[ _]in[ _]|[ _,/.:-]+)([a-z]+\.?|%|\")", re.IGNORECASE),  # Length in cm, length_cm
)
_COUNT_UNITS = {"pcs", "pieces", "ea", "each", "units"}
_SIZE_WORDS = {"size", "sizes", "dimension", "dimensions", "dims", "measurements", "lwh", "footprint"}
_AXIS = "length|width|height|depth|breadth|[lwhdbt]"
_ORDER = re.compile(rf"(?<![a-z])({_AXIS}) ?[x×*] ?({_AXIS})(?: ?[x×*] ?({_AXIS}))?(?![a-z])")


def folded(name: str) -> str:
    """Without letter case, spaces and punctuation, so that `Case length` is `case_length`."""
    return re.sub(r"[\s_.:*-]+", "", unicodedata.normalize("NFKC", name[:_LONGEST]).casefold())


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit. Brackets that hold no known unit stay part of the name."""
    heading = " ".join(unicodedata.normalize("NFKC", heading[:_LONGEST]).split()).rstrip(":* ")
    for form in _WITH_UNIT:
        if (match := form.fullmatch(heading)) and (unit := unit_named(match[2])):
            return match[1], unit
        if match and match[2].lower().removesuffix(".") in _COUNT_UNITS:
            return match[1], None
    return heading, None


def size_order(heading: str) -> list[str]:
    """The initials in a heading such as `Size (W x H x D)`."""
    match = _ORDER.search(heading[:_LONGEST].lower())
    return [axis[0] for axis in match.groups() if axis] if match else []


def speaks_of_sizes(heading: str) -> bool:
    return bool(size_order(heading) or _SIZE_WORDS.intersection(re.findall("[a-z]+", heading.lower())))


def recognised(cells: Iterable[str], names: set[str]) -> int:
    """How much a row looks like the header of a table with these `folded` names."""
    found = set()
    for cell in cells:
        name = split_heading(cell)[0]
        found |= names & {folded(cell), folded(name)}
        if folded(name) in _SIZE_WORDS or _ORDER.fullmatch(name.lower()):
            found.add("several sizes")
    return len(found)
