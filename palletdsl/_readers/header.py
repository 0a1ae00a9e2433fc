"""Finds the header among titles and remarks, and with it the right sheet or delimiter."""

from collections.abc import Callable, Iterable
from itertools import islice, zip_longest
from typing import NamedTuple

from palletdsl._ir.diagnostics import ModelError, refusal
from palletdsl._readers.cells import Grid, Row
from palletdsl._readers.headings import folded, recognised
from palletdsl._readers.numbers import readings, split_sizes, unit_named
from palletdsl._syntax.findings import in_words, quote

_SEARCHED_ROWS = 50


class _Candidate(NamedTuple):
    names: int  # how many of the expected ones it has
    words: int  # how many cells could be headings
    grid: Grid
    header: Row


def find_header(
    grids: list[Grid], file: str, names: Iterable[str], sheet_option: Callable[[str], str]
) -> tuple[Grid, Row]:
    """The header's `number` is that of its last row."""
    expected = set(map(folded, names))
    candidates = [found for grid in grids if (found := _best_row(grid, expected))]
    if not candidates:
        for grid in grids:
            next(grid.rows(), None)  # raises what made it unreadable
        raise refusal("E601", f"{file} is empty", hint="name the columns in its first row")
    best = max(candidates, key=lambda candidate: candidate[:2])
    # A sheet that lacks only optional columns is as likely to be meant as one that has them all.
    rivals = [each.grid.sheet for each in candidates if each.grid.sheet and 2 * each.names > best.names]
    if best.names == 0:
        rivals = [each.grid.sheet for each in candidates if each.grid.sheet and each.words > 1]
    if len(rivals) > 1:
        message = f"{file} has several sheets that may be meant: {in_words(list(map(quote, rivals)), 'and')}"
        raise refusal("E605", message, hint=f"choose one, as in {sheet_option(rivals[0])}")
    return best.grid, best.header


def _best_row(grid: Grid, expected: set[str]) -> _Candidate | None:
    rows: list[Row] = []
    try:
        for row in islice(grid.rows(), _SEARCHED_ROWS):
            rows.append(row)
    except ModelError:  # quotes look broken under the wrong delimiter; under the right one, this recurs
        if grid.sheet is not None:
            raise
    best = None
    for row, below in zip_longest(rows, rows[1:]):
        words = [cell for cell in row.cells if cell and not _is_figure(cell)]
        # Only a name can make a header of a row with figures in it.
        is_wordy = len(words) == sum(map(bool, row.cells))
        names = recognised(words, expected)
        found = _Candidate(names, len(words) if names or is_wordy else 0, grid, _with_units(row, below))
        if best is None or found.names > best.names or (found.names == best.names and _is_title(best, found)):
            best = found
    return best


def _is_title(first: _Candidate, later: _Candidate) -> bool:
    return later.words > first.words and (first.words <= 1 or 2 * first.words <= later.words)


def _is_figure(cell: str) -> bool:
    return any(readings(cell)) or bool(split_sizes(cell))


def _with_units(header: Row, below: Row | None) -> Row:
    """Takes in a row of nothing but units, such as `mm, mm, kg`."""
    if below is None:
        return header
    pairs = list(zip_longest(header.cells, below.cells, fillvalue=""))
    units = [(name, cell.strip("()[] ")) for name, cell in pairs]
    if not all(unit_named(unit) or unit in ("", "-", name) for name, unit in units):
        return header
    if not any(unit_named(unit) and unit != name for name, unit in units):
        return header
    cells = (f"{name} ({unit})" if unit_named(unit) and unit != name else name for name, unit in units)
    return Row(below.number, tuple(cells))
