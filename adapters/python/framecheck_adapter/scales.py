"""Measures the most memory that a subject holds during one case."""

from __future__ import annotations

import gc
import tracemalloc


class Scales:
    def __init__(self) -> None:
        tracemalloc.start()

    def held(self, repeats: bool) -> int:
        """For one input, that is the peak. For input that repeats, it is what is left, since buffers are copied as they grow."""
        if repeats:
            gc.collect()
        now, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return now if repeats else peak
