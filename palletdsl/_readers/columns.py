"""Which column gives which name its values."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import islice

from palletdsl._ir.diagnostics import Diagnostic, ModelError, refusal
from palletdsl._readers.fields import Field
from palletdsl._readers.headings import folded, size_order, speaks_of_sizes, split_heading
from palletdsl._readers.numbers import split_sizes, unit_named
from palletdsl._readers.table import Table, caution
from palletdsl._syntax.findings import closest, in_words, quote

_SAMPLED_ROWS = 200
_LENGTH_UNITS = {"mm", "cm", "m", "in", "ft"}
_USUAL_ORDERS = ("lwh", "lbh", "ldh")  # a heading for sizes may stop after two of these


def match_names(
    table: Table, names: Iterable[str], headings: Mapping[int, str], remedy: str
) -> dict[str, Field]:
    """The column of each name that has one: spelt exactly so, or else alike and with no rival.

    `headings` are the columns to choose from, by index. `remedy` is for a name that is in doubt.
    """
    names = list(names)
    fields: dict[str, Field] = {}
    for is_match in (_same, _same_but_for_unit, _alike):
        taken = {field.column for field in fields.values()}
        free = {index: heading for index, heading in headings.items() if index not in taken}
        matches = {
            name: [index for index, heading in free.items() if is_match(name, heading)]
            for name in names
            if name not in fields
        }
        claims = Counter(index for indices in matches.values() for index in indices)
        for name, indices in matches.items():
            if len(indices) > 1:
                rivals = in_words([quote(table.columns[index]) for index in indices], "and")
                message = f"{table.name} has several columns for {quote(name)}: {rivals}"
                raise refusal("E602", message, hint=remedy)
            for index in indices:
                if claims[index] > 1:
                    rivals = in_words([quote(each) for each in matches if index in matches[each]])
                    message = f"the column {quote(table.columns[index])} of {table.name} may be {rivals}"
                    raise refusal("E602", message, hint=remedy)
                is_whole_name = folded(name) == folded(free[index])  # `length_mm` has no unit left to give
                fields[name] = Field(
                    index, table.columns[index], None if is_whole_name else unit_of(table, index)
                )
    return fields


def match_sizes(table: Table, sizes: Sequence[str], taken: Collection[int], remedy: str) -> dict[str, Field]:
    """The parts of the one column with cells like `400x300x250`. `sizes` name length, width and height."""
    found = {index: parts for index, parts in usual_parts(table).items() if index not in taken}
    named = {index: parts for index, parts in found.items() if speaks_of_sizes(table.columns[index])}
    found = named or found
    if len(found) > 1:
        rivals = in_words([quote(table.columns[index]) for index in found], "and")
        raise refusal("E602", f"{table.name} has several columns of sizes: {rivals}", hint=remedy)
    fields = {}
    for index, parts in found.items():
        heading = table.columns[index]
        for name, part in zip(sizes, _places(heading, parts, table.name, remedy), strict=False):
            fields[name] = Field(index, heading, unit_of(table, index), part, parts, guessed=not named)
    return fields


def unit_of(table: Table, index: int) -> str | None:
    return split_heading(table.columns[index])[1]


def missing_columns(
    table: Table, names: Sequence[str], free: Iterable[str], remedy: Callable[[str, str | None], str]
) -> ModelError:
    """One error for all of them. `remedy` gets a name, and the `free` heading that is most like it."""
    free = list(filter(None, free))
    shown = [quote(heading) for heading in table.columns[:12] if heading] + ["more"] * (
        len(table.columns) > 12
    )
    message = (
        f"{table.name} has no column {in_words(list(map(quote, names)))}; "
        f"its header has {in_words(shown, 'and')}"
    )
    near = [(name, heading) for name in names if (heading := resembling(name, free))]
    hints = [remedy(*pair) for pair in near[:3]] or [remedy(names[0], None)]
    return refusal("E602", message, hint="; ".join(hints))


def resembling(name: str, headings: Iterable[str]) -> str | None:
    """A heading that may have been meant for this name."""
    by_name = {split_heading(heading)[0]: heading for heading in headings}
    within = (each for each in by_name if name.lower() in re.findall(r"[^\W_]+", each.lower()))
    initial = (each for each in by_name if each.lower() == name[:1].lower())
    # `height` and `weight` are one letter apart, and never meant for each other.
    others = [each for each in by_name if {folded(each), folded(name)} != {"height", "weight"}]
    match = next(within, None) or closest(name, others, 0.8) or next(initial, None)
    return by_name[match] if match else None


def column_warnings(table: Table, fields: Collection[Field]) -> list[Diagnostic]:
    """Of a column taken as sizes by its cells alone, and of one with nothing but units, which sets none."""
    taken = {field.column for field in fields}
    warnings = []
    for heading in {field.heading for field in fields if field.guessed}:
        message = f"the column {quote(heading)} of {table.name} was taken as the sizes"
        warnings.append(caution("W606", message, "if that is right, head it `size`"))
    for index, cells in _samples(table):
        units = {unit_named(cell) for cell in cells if cell}
        if index not in taken and units and units <= _LENGTH_UNITS:
            message = f"the units in the column {quote(table.columns[index])} of {table.name} are not applied"
            hint = "put a unit in the heading, as in `Length (cm)`, or in the cell, as in `40 cm`"
            warnings.append(caution("W603", message, hint))
    return warnings


def _samples(table: Table) -> Iterable[tuple[int, tuple[str, ...]]]:
    """The first cells of each column."""
    return enumerate(zip(*(row.cells for row in islice(table.rows(), _SAMPLED_ROWS)), strict=True))


def _same(name: str, heading: str) -> bool:
    return name == heading


def _same_but_for_unit(name: str, heading: str) -> bool:
    """Tells `L (mm)` from `l (mm)`. Longer names in two cases, as in `Length` and `length`, are rivals."""
    return len(name) == 1 and name == split_heading(heading)[0]


def _alike(name: str, heading: str) -> bool:
    return bool(heading) and folded(name) in (folded(heading), folded(split_heading(heading)[0]))


def usual_parts(table: Table) -> dict[int, int]:
    """The columns whose cells are mostly sizes, with the usual number of sizes in a cell."""
    found = {}
    for index, cells in _samples(table):
        parts = Counter(len(split_sizes(cell)) for cell in cells if cell)
        if parts[2] + parts[3] >= max(1, 0 if speaks_of_sizes(table.columns[index]) else parts[0]):
            found[index] = 3 if parts[3] >= parts[2] else 2
    return found


def _places(heading: str, parts: int, file: str, remedy: str) -> list[int]:
    """Where length, width and height stand in a cell."""
    order = size_order(heading)
    if not order:
        return list(range(parts))
    for usual in _USUAL_ORDERS:
        if sorted(order) == sorted(usual[:parts]):
            return [order.index(initial) for initial in usual[:parts]]
    message = f"the column {quote(heading)} of {file} does not say which of its sizes is the length"
    raise refusal("E602", message, hint=remedy)
