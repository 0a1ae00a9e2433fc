"""The store of layers for workers on this machine. Whoever asks first solves a layer, and the others wait.

A worker holds one claim at most, and gives it up before it waits, so no two can wait for each other.
"""

import threading

from palletdsl._batch.layers import RecentLayers

_STORE_BYTES = 128_000_000


class Claims:
    """Each worker is known by the thread that serves it."""

    def __init__(self) -> None:
        self._layers = RecentLayers(_STORE_BYTES)
        self._claims: dict[int, str] = {}  # by thread
        self._changed = threading.Condition()

    def fetch(self, key: str) -> bytes | None:
        with self._changed:
            self.release()
            self._changed.wait_for(lambda: key not in self._claims.values())
            layer = self._layers.get(key)
            if layer is None:
                self._claims[threading.get_ident()] = key
            return layer

    def publish(self, key: str, layer: bytes) -> None:
        with self._changed:
            self._layers.put(key, layer)
            self.release()

    def release(self) -> None:
        with self._changed:
            if self._claims.pop(threading.get_ident(), None):
                self._changed.notify_all()
