"""A batch's rows as an XLSX workbook, ready to sort and filter."""

import datetime
import math
import re
from itertools import islice
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from palletdsl._batch.layout import FORMAT, SHARES
from palletdsl._batch.sheet import Sheet
from palletdsl._readers.cells import Typed
from palletdsl._readers.numbers import stored_number

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # which XML cannot hold
_FORMATS = {"seconds": "0.000", **dict.fromkeys(SHARES, "0.0%")}
_INPUT_FILL, _RESULT_FILL = (PatternFill("solid", fgColor=colour) for colour in ("E4E7EB", "D5E5F2"))
_MEASURED_ROWS = 200
_WIDEST = 60


def write_workbook(file: BinaryIO, sheet: Sheet) -> None:
    book = Workbook(write_only=True)
    book.properties.creator, book.properties.version = "palletdsl", str(FORMAT)
    page = book.create_sheet("Results")
    page.freeze_panes = "B2"
    page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.columns))}{sheet.batch.size + 1}"
    for number, width in enumerate(_widths(sheet), 1):
        page.column_dimensions[get_column_letter(number)].width = width
    page.append([_heading(page, name, at < len(sheet.inputs)) for at, name in enumerate(sheet.columns)])
    formats = [None] * len(sheet.inputs) + [_FORMATS.get(name) for name in sheet.results]
    table = sheet.batch.table
    from_text = table is not None and table.delimiter is not None  # where numbers are text too
    for line in sheet.lines():
        cells = zip(sheet.values(line), formats, strict=True)
        page.append([_cell(page, value, number_format, from_text) for value, number_format in cells])
    book.save(file)


def _widths(sheet: Sheet) -> list[int]:
    sample = (sheet.values(line) for line in islice(sheet.lines(), _MEASURED_ROWS))
    columns = zip(sheet.columns, *sample, strict=True)
    # A heading shares its cell with the filter's button.
    return [
        min(_WIDEST, max(len(name) + 4, *(len(str(value or "")) + 2 for value in values)))
        for name, *values in columns
    ]


def _heading(page: Any, name: str, is_input: bool) -> Any:
    cell = _text(page, name)
    cell.font, cell.fill = Font(name="Calibri", size=11, bold=True), _INPUT_FILL if is_input else _RESULT_FILL
    return cell


def _cell(page: Any, value: Any, number_format: str | None, from_text: bool) -> Any:
    if isinstance(value, Typed) and _is_storable(value.value):
        value, number_format = value.value, value.number_format
    elif isinstance(value, str):
        number = stored_number(value) if from_text else None
        is_plain = value[:1] not in "=#" and not _CONTROLS.search(value)
        return (
            number
            if number is not None
            else str(value)
            if is_plain
            else _text(page, value)
            if value
            else None
        )
    if value is None or number_format in (None, "General"):
        return value
    cell = WriteOnlyCell(page, value)
    cell.number_format = number_format or ""
    return cell


def _is_storable(value: object) -> bool:
    if isinstance(value, int | float):
        return abs(value) < 1e15 if isinstance(value, int) else math.isfinite(value)
    is_time = isinstance(value, datetime.date | datetime.time | datetime.timedelta)
    return is_time and getattr(value, "tzinfo", None) is None


def _text(page: Any, text: str) -> Any:
    """Text that stays text, even if it starts like a formula or reads like an error."""
    cell = WriteOnlyCell(page, _CONTROLS.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type = "s"
    cell.quotePrefix = text.startswith("=")
    return cell
