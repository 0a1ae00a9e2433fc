"""Stops an engine that runs outside Python when its budget stops."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from palletdsl._driver.budget import Budget

_REPEAT_SECONDS = 0.02


@contextmanager
def interrupting(budget: Budget, interrupt: Callable[[], object]) -> Iterator[None]:
    """Call `interrupt` again and again, because an engine forgets one that comes just before it starts."""
    stopped, finished = threading.Event(), threading.Event()

    def insist() -> None:
        stopped.wait()
        while not finished.is_set():
            interrupt()
            finished.wait(_REPEAT_SECONDS)

    watcher = threading.Thread(target=insist, daemon=True)
    watcher.start()
    try:
        with budget.on_stop(stopped.set):
            yield
    finally:
        finished.set()
        stopped.set()
        watcher.join()
