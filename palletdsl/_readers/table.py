"""A table that has been read, and the options that it was read with."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from palletdsl._ir.diagnostics import Diagnostic, refusal
from palletdsl._readers.cells import Row
from palletdsl._readers.numbers import MARKS
from palletdsl._syntax.findings import quote


@dataclass(frozen=True)
class TableOptions:
    """What settles a file that can be read in two ways. `spelling` is how this user would set an option."""

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    spelling: str = '--{} "{}"'
    map_spelling: str = '--map "{}={}"'

    def __post_init__(self) -> None:
        if self.decimal not in (None, *MARKS):
            message = f"the decimal mark cannot be {quote(str(self.decimal))}"
            raise refusal("E605", message, hint=f"give {self.either_mark}")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            hint = "give one such as `utf-8`, `cp1252`, `cp1250`, `cp1251` or `shift_jis`"
            raise refusal("E605", f"there is no encoding {quote(str(self.encoding))}", hint=hint) from None

    def spelt(self, option: str, value: str) -> str:
        return f"`{self.spelling.format(option, value)}`"

    def spelt_map(self, param: str, heading: str) -> str:
        return f"`{self.map_spelling.format(param, heading)}`"

    @property
    def either_mark(self) -> str:
        return " or ".join(self.spelt("decimal", mark) for mark in MARKS)


class Table(NamedTuple):
    """Every row has one cell for each column. `rows()` may be called again and again."""

    name: str
    columns: tuple[str, ...]
    rows: Callable[[], Iterator[Row]]
    size: int
    options: TableOptions = TableOptions()
    delimiter: str | None = None  # None for a workbook
    bare_utf8: bool = True  # as programs write it; spreadsheets need a byte-order mark
    warnings: tuple[Diagnostic, ...] = ()


def caution(code: str, message: str, hint: str) -> Diagnostic:
    """A warning about a table, which has no span to point at."""
    return Diagnostic(code, message, (), hint, "warning")
