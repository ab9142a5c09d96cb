"""Puts exceptions and their stacks into the protocol's terms."""

from __future__ import annotations

import struct
import traceback

from .sources import Sources

CLASSES = ("too-long", "corrupt", "truncated")
FAULTS = {MemoryError: "memory", RecursionError: "overflow"}
# The code tripped, as against rejecting its input. A subclass is somebody's own error, and so is meant.
CRASHES = {
    AssertionError,
    AttributeError,
    BufferError,
    IndexError,
    KeyError,
    NameError,
    OverflowError,
    StopIteration,
    SystemError,
    TypeError,
    UnboundLocalError,
    ZeroDivisionError,
}


def message(error: BaseException) -> str:
    name = "struct.error" if type(error) is struct.error else type(error).__name__
    try:
        return f"{name}: {error}"[:300] if str(error) else name
    except Exception:
        return name


def stack(error: BaseException, sources: Sources) -> list[dict]:
    """The innermost call first."""
    calls = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    named = [{"file": sources.name(code.co_filename), "line": line, "fn": code.co_name} for code, line in calls[::-1]]
    return [call for call in named if call["file"] and call["line"]][:24]


def described(error: BaseException, sources: Sources) -> dict:
    return {"message": message(error), "stack": stack(error, sources)}


def is_crash(error: BaseException) -> bool:
    if type(error) is struct.error:
        # A number that does not fit its field is an encoder's way to refuse a message.
        return "buffer" in str(error) or "unpack" in str(error)
    return type(error) in CRASHES or not isinstance(error, Exception)


def event(error: BaseException, sources: Sources) -> dict:
    if is_crash(error):
        return {"error": "any", "crash": True, **described(error, sources)}
    code = getattr(error, "code", None)
    return {"error": code if code in CLASSES else "any", "message": message(error)}
