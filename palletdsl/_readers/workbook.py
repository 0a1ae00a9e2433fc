"""The sheets of an XLSX workbook as rows."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries

from palletdsl._ir import limits
from palletdsl._ir.diagnostics import ModelError, refusal
from palletdsl._readers.cells import Grid, Row, cell_of, flawed
from palletdsl._syntax.findings import quote, suggest

_LAST_ROW = 1_048_576  # of any sheet
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f])_")  # of a control character


def sheet_grids(data: bytes, name: str, wanted: str | None) -> list[Grid]:
    """The sheet with the `wanted` name or number, or else all that are not hidden."""
    book = _Workbook(data, name)
    with book.reading():
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > limits.XLSX_UNPACKED_BYTES
        ):
            message = f"{name} unpacks to more than {limits.XLSX_UNPACKED_BYTES:,} bytes"
            raise refusal("E604", message, hint="save the sheet as CSV, or split it")
        sheets = book.formulas.worksheets
    titles = [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
    if wanted is not None:
        known = {str(number): title for number, title in enumerate(titles, 1)}
        known |= {sheet.title.strip().casefold(): sheet.title for sheet in sheets}
        if wanted.strip().casefold() not in known:
            raise refusal("E605", f"{name} has no sheet {quote(wanted)}", hint=suggest(wanted, titles))
        titles = [known[wanted.strip().casefold()]]
    return [Grid(partial(book.rows, title), sheet=title) for title in titles]


class _Workbook:
    """openpyxl shows either formulas or their values, and only both tell an empty cell from a lost value."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name

    @cached_property
    def formulas(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._data), read_only=True, keep_links=False)

    @cached_property
    def values(self) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(self._data), read_only=True, keep_links=False, data_only=True
        )

    @contextmanager
    def reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which play no part
                yield
        except (ModelError, MemoryError):
            raise
        except Exception:  # a damaged file can make openpyxl raise anything
            message = f"{self._name} is damaged, or is not an XLSX workbook"
            raise refusal("E601", message, hint="open it, and save it as .xlsx or .csv") from None

    def rows(self, title: str) -> Iterator[Row]:
        rows = self._rows(title)
        while True:
            with self.reading():
                row = next(rows, None)
            if row is None:
                return
            yield row

    def _rows(self, title: str) -> Iterator[Row]:
        merges = _merges(self.formulas[title])
        carried: dict[int, tuple[int, str]] = {}  # by column: a merged cell's last row, and its content
        for number, stored in self._stored_rows(title):
            cells = [_cell(cell, formula) for cell, formula in stored]
            while cells and not cells[-1]:
                cells.pop()
            carried = {column: merged for column, merged in carried.items() if merged[0] >= number}
            if cells:
                for column, (_, content) in carried.items():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = content
                yield Row(number, tuple(cells))
            carried |= {
                column: (last, cells[column])
                for column, last in merges.get(number, ())
                if column < len(cells)
            }

    def _stored_rows(self, title: str) -> Iterator[tuple[int, Iterator[tuple[Any, Any]]]]:
        """Each cell with its value, and with its formula. Values are read only from the first formula on."""
        values = None
        for number, row in enumerate(_all_rows(self.formulas[title]), 1):
            if number > _LAST_ROW:
                raise ValueError(number)
            if values is None and any(cell.data_type == "f" for cell in row):
                values = _all_rows(self.values[title], number)
            yield number, zip(row if values is None else next(values), row, strict=True)


def _all_rows(sheet: Any, first: int = 1) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs state a size that is too small
    yield from sheet.iter_rows(min_row=first)


def _cell(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None and formula.data_type == "f" and cell.data_type != "str":
        text = str(getattr(formula.value, "text", formula.value))
        return flawed(
            text, "a formula with no saved value", "open the workbook in a spreadsheet, and save it"
        )
    if value is None:
        return ""
    if cell.data_type == "e":
        return flawed(str(value), "a spreadsheet's error", "correct the formula")
    if isinstance(value, str):
        return cell_of(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), value).replace("\r\n", "\n"))
    return cell_of(value, cell.number_format or "General")


def _merges(sheet: Any) -> dict[int, list[tuple[int, int]]]:
    """By first row, the column and last row of each cell that is merged downwards. A stream omits them."""
    found: set[bytes] = set()
    with sheet._get_source() as source:
        text = b""
        while block := source.read(1 << 20):
            text = text[-100:] + block
            found.update(_MERGE.findall(text))
    merges = defaultdict(list)
    for cells in found:
        column, first, _, last = (bound or 0 for bound in range_boundaries(cells.decode()))
        if last > first:
            merges[first].append((column - 1, last))
    return merges
