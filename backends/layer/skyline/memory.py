"""Remembers the skylines that failed, in a table of fixed size that threads share without locks.

Losing an entry only costs time. A false match would be a wrong proof, so an entry holds 128 bits of
hash, each half mixed with the entry's contents: one that two threads half wrote matches nothing.
"""

import numpy as np
from numpy.typing import NDArray

from ...kernels import kernel, step

Memory = NDArray[np.int64]  # rows of (key, key, contents, nodes); two neighbours make a bucket
Key = tuple[int, int]
ENTRY_BYTES = 32


def new_memory(entries: int) -> Memory:
    """`entries` is a power of two."""
    spare = np.zeros(4 * entries + 8, dtype=np.int64)
    skip = -spare.ctypes.data % 64 // 8
    return spare[skip : skip + 4 * entries].reshape(entries, 4)


@step
def has_failed(memory: Memory, key: Key, boxes: int, half: int) -> bool:
    """Whether this skyline failed with at least as many boxes, and at least as much left in the half lane."""
    bucket = key[0] & (len(memory) - 2)
    for slot in (bucket, bucket + 1):
        contents = memory[slot, 2]
        matches = memory[slot, 0] ^ contents == key[0] and memory[slot, 1] ^ contents == key[1]
        if matches and contents >> 16 >= boxes and contents & 0xFFFF >= half:
            return True
    return False


@step
def remember(memory: Memory, key: Key, boxes: int, half: int, nodes: int) -> None:
    """A bucket's first entry keeps the failure that took most work, and its second the latest."""
    slot, contents = key[0] & (len(memory) - 2), boxes << 16 | half
    if memory[slot, 3] > nodes:
        slot += 1
    else:
        for word in range(4):
            memory[slot + 1, word] = memory[slot, word]
    memory[slot, 0], memory[slot, 1] = key[0] ^ contents, key[1] ^ contents
    memory[slot, 2], memory[slot, 3] = contents, nodes


@kernel
def copy_failures(old: Memory, new: Memory) -> None:
    for slot in range(len(old)):
        contents = old[slot, 2]
        if old[slot, 3]:
            key = old[slot, 0] ^ contents, old[slot, 1] ^ contents
            remember(new, key, contents >> 16, contents & 0xFFFF, old[slot, 3])
