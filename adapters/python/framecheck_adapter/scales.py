"""Measures the memory that a subject holds during one case."""

from __future__ import annotations

import ctypes
import gc
import sys
import tracemalloc
from types import CodeType, ModuleType


class MallocTotals(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = [("first", ctypes.c_size_t * 4), ("mapped", ctypes.c_size_t), ("unused", ctypes.c_size_t * 2), ("used", ctypes.c_size_t), ("last", ctypes.c_size_t * 2)]


def allocated() -> int:
    """The bytes that C code has taken, where the C library tells. That leaves out Python's small objects."""
    try:
        totals = ctypes.CFUNCTYPE(MallocTotals)(("mallinfo2", ctypes.CDLL(None)))()
    except (AttributeError, OSError, TypeError):
        return 0
    return totals.mapped + totals.used


def reachable(root: object) -> int:
    """The bytes of the objects that `root` holds. Classes and modules, which all instances share, are left out."""
    modules = [module for module in list(sys.modules.values()) if issubclass(type(module), ModuleType)]
    seen = {id(object.__getattribute__(module, "__dict__")) for module in modules}
    total, level = 0, [root]
    while level:
        fresh = {id(each): each for each in level if id(each) not in seen and not issubclass(type(each), (type, ModuleType, CodeType))}
        seen.update(fresh)
        total += sum(sys.getsizeof(each, 0) for each in fresh.values())
        level = gc.get_referents(*fresh.values())
    return total


class Peak:
    """For one input: the most that was held at once."""

    def __init__(self, codec: object) -> None:
        tracemalloc.start()

    def held(self) -> int:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak


class Remainder:
    """For input that repeats: what is left at its end. Tracing each allocation would make a loop over megabytes take minutes."""

    def __init__(self, codec: object) -> None:
        self.codec = codec
        self.before = self.measures()

    def measures(self) -> tuple[int, int]:
        gc.collect()
        return allocated(), reachable(self.codec)

    def held(self) -> int:
        return max(0, *(now - before for now, before in zip(self.measures(), self.before)))
