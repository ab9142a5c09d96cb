"""Long bytes as a list of [hex, times]. In plain hex, a frame of 64 MiB would take the memory that the subject needs."""

from __future__ import annotations

import itertools

BLOCK = 61_440


def read(chunk: str | list) -> bytes:
    if isinstance(chunk, str):
        return bytes.fromhex(chunk)
    return b"".join(block for text, times in chunk for block in [bytes.fromhex(text)] * times)


def blocks_of(data: bytes) -> list:
    blocks = (data[start : start + BLOCK] for start in range(0, len(data), BLOCK))
    return [[block.hex(), sum(1 for _ in run)] for block, run in itertools.groupby(blocks)]
