"""Keeps compiled kernels on disk. A cache that is missing, full or damaged costs time, and never a run."""

import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import event
from numba.core.caching import FunctionCache

_COMPILING = "Compiling solver kernels for this processor; later runs skip this."
_NOT_KEPT = "The compiled kernels cannot be saved. Set NUMBA_CACHE_DIR to a writable folder that has room."
_said: set[str] = set()


def keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    """As numba's `cache=True`, which lets a fault of the disk end the run."""
    try:
        compiled._cache = _ForgivingCache(function)
    except RuntimeError:  # no folder can be written
        FirstRunNotice.text = f"Compiling solver kernels. {_NOT_KEPT}"


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except MemoryError:
            raise
        except Exception:  # a damaged pickle may raise anything
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except MemoryError:
            raise
        except Exception:
            self._forget()  # the index is written first, and may now name an older version's code
            _say_once(_NOT_KEPT)

    def _forget(self) -> None:
        with suppress(OSError):
            Path(self._cache_file._index_path).unlink()


class FirstRunNotice(event.Listener):  # type: ignore[misc]
    text = _COMPILING

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].py_func.__module__.startswith("palletdsl."):
            _say_once(self.text)

    def on_end(self, _: object) -> None:
        pass


def _say_once(text: str) -> None:
    if text not in _said and sys.stderr is not None:  # `print` would fall back on standard output
        _said.add(text)
        with suppress(OSError):
            print(text, file=sys.stderr)
