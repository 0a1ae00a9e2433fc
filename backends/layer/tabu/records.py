"""State that kernels change in place.

A record is passed as one pointer, however many numbers and arrays it holds, where a named tuple of
arrays is copied into every call.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np


def record_type(whole: str, *others: tuple[Any, ...]) -> np.dtype[np.record]:
    """Whole numbers with the names in `whole`, then other fields as numpy spells them."""
    fields: Sequence[Any] = [*((name, np.int64) for name in whole.split()), *others]
    return np.dtype((np.record, np.dtype(fields, align=True)))


def zeroed(kind: np.dtype[np.record]) -> np.record:
    record: np.record = np.zeros(1, dtype=kind)[0]
    return record
