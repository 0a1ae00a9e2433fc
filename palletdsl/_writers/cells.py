"""Values as the cells of a CSV file, safe to open in a spreadsheet."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def as_text(text: str) -> str:
    """An apostrophe is how spreadsheets are told that a cell is text, and no formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


@lru_cache(maxsize=4096)
def decimal(value: Fraction | int) -> str:
    """Exact up to 15 digits, and never with an exponent."""
    return format(Decimal(f"{float(value):.15g}"), "f")
