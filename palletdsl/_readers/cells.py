"""Rows of cells. A cell is the text that a person sees; a spreadsheet's may know more than that."""

import datetime
import math
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from numbers import Rational, Real
from typing import NamedTuple

from palletdsl._semantics.units import UNITS

_INVISIBLE = "\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_LITERAL = re.compile(r'"[^"]*"|\\.')  # in a number format
_PADDING = re.compile(r"0[-0 ./]*0")


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it, from 1
    cells: tuple[str, ...]
    surplus: tuple[str, ...] = ()  # cells beyond the last column, which put the whole row in doubt


class Grid(NamedTuple):
    """One way to see a file as rows: a sheet, or a text cut at one delimiter. No row is blank."""

    rows: Callable[[], Iterator[Row]]
    sheet: str | None = None
    delimiter: str | None = None


class Typed(str):
    """A cell that was not stored as text."""

    value: object = None
    number_format: str = "General"
    plain: str | None = None  # a number's spelling in the language, with the unit that its format shows
    flaw: tuple[str, str] | None = None  # why it cannot be a figure, and the remedy


def trimmed(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else text.strip(_INVISIBLE).strip()


def cell_of(value: object, number_format: str = "General") -> str:
    """The cell for a value from a workbook or from Python."""
    if isinstance(value, str):
        return trimmed(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):  # pandas' gaps
        return ""
    if type(value).__name__ in ("bool", "bool_"):  # numpy's too
        cell = Typed("true" if value else "false")
    elif isinstance(value, Real | Decimal):
        if not isinstance(value, Rational) and math.isnan(value):
            return ""
        cell = _number_cell(value, number_format)
    elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        cell = Typed(str(value).removesuffix(" 00:00:00"))
        cell.flaw = "a date or a time", "spreadsheets turn `3/4` and `1.5` into dates; type the number again"
    else:
        cell = Typed(value)
    cell.value, cell.number_format = value, number_format
    return cell


def flawed(text: str, flaw: str, remedy: str) -> Typed:
    cell = Typed(text)
    cell.value, cell.flaw = text, (flaw, remedy)
    return cell


def _number_cell(value: Real | Decimal, number_format: str) -> Typed:
    # Spreadsheets show 15 digits, which hides the noise in a sum such as 0.1 + 0.2.
    shown = plain = str(value) if isinstance(value, Rational | Decimal) else f"{float(value):.15g}"
    if number_format != "General":
        section = number_format.partition(";")[0]
        literal = "".join(_unquoted(part) for part in _LITERAL.findall(section))
        unit = literal.strip().lower().removesuffix(".").replace('"', "in")
        mask = _LITERAL.sub(lambda part: _unquoted(part[0]), section)
        if unit in UNITS:
            shown = plain = f"{plain} {unit}"
        elif "%" in _LITERAL.sub("", section):
            shown = plain = f"{float(value) * 100:.15g}%"
        elif plain.isdigit() and _PADDING.fullmatch(mask) and "." not in _LITERAL.sub("", section):
            shown = _padded(plain, mask)
    cell = Typed(shown)
    cell.plain = plain
    return cell


def _unquoted(literal: str) -> str:
    return literal[1:] if literal.startswith("\\") else literal[1:-1]


def _padded(digits: str, mask: str) -> str:
    """7 under `000` is `007`, and 1234 under `000-000` is `001-234`."""
    places = mask.count("0")
    digits = digits.zfill(places)
    last = iter(digits[-places:])
    return digits[:-places] + "".join(next(last) if sign == "0" else sign for sign in mask)
