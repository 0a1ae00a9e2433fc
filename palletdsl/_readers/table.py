"""A table as rows of text cells."""

import csv
import io
from pathlib import Path
from typing import NamedTuple

from palletdsl._ir.diagnostics import Span, refusal
from palletdsl._readers.text import decode, read_bytes


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: tuple[str, ...]  # one for each column


class Table(NamedTuple):
    name: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]


def read_table(path: Path, *spans: Span) -> Table:
    """A comma-separated file whose first row names the columns. `spans` say where it was named."""
    text = decode(read_bytes(path, *spans), path.name, *spans).text
    reader = csv.reader(io.StringIO(text), strict=True)
    try:
        lines = [Row(number, tuple(map(str.strip, cells))) for number, cells in enumerate(reader, 1)]
    except csv.Error as error:
        message = f"{path.name}, line {reader.line_num}: {error}"
        raise refusal("E601", message, *spans, hint="check the quotes in that line") from None
    lines = [line for line in lines if any(line.cells)]
    if not lines:
        raise refusal("E601", f"{path.name} is empty", *spans, hint="name the columns in its first row")
    columns = lines[0].cells
    for line in lines:
        if any(line.cells[len(columns) :]):
            message = f"{path.name}, row {line.number}: there are more cells than columns"
            raise refusal("E601", message, *spans, hint="put a cell that holds a comma in double quotes")
    blanks = ("",) * len(columns)
    rows = tuple(Row(number, (cells + blanks)[: len(columns)]) for number, cells in lines[1:])
    return Table(path.name, columns, rows)
