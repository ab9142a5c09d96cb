"""Writes a frame as JSON, by its fields, with the protocol's tags for what JSON lacks."""

from __future__ import annotations

import array
import collections
import dataclasses
import enum
import json
import math
import os
import types
from collections.abc import Mapping

DEEPEST = 100
BYTES = (bytes, bytearray, memoryview)
LISTS = (list, tuple, collections.deque, array.array)
NAMED = (type, types.FunctionType, types.BuiltinFunctionType, types.MethodType, types.ModuleType)
# The objects of these modules are what they print as.
PRINTED = {"datetime", "decimal", "fractions", "ipaddress", "pathlib", "uuid"}
# Set in the flags of a class that was made at run time, as by a `class` statement.
HEAP_TYPE = 1 << 9

# Beside other languages, a map must be told from a list of pairs.
TAGS_MAPS = bool(os.environ.get("FRAMECHECK_COMPARING"))

# The names of the fields that the subject does not want read.
ignored: frozenset[str] = frozenset()


def number(value: int | float) -> object:
    if isinstance(value, int):
        if abs(value) < 2**53:
            return value
        # Unlike `str`, it takes any number of digits.
        from decimal import Decimal

        return {"$bigint": str(Decimal(value))}
    return value if math.isfinite(value) else {"$number": json.dumps(value)}


def attributes(value: object, names: list[str]) -> dict:
    return {name: None if name in ignored else getattr(value, name, None) for name in names}


def fields_of(value: object) -> dict | None:
    """None if its content is not in fields that Python can see."""
    kind = type(value)
    if dataclasses.is_dataclass(value):
        return attributes(value, [field.name for field in dataclasses.fields(value) if field.compare])
    if isinstance(value, BaseException):
        return {"args": value.args, **vars(value)}
    levels = kind.__mro__[:-1]
    slots = [each for level in levels for each in vars(level).values() if type(each) is types.MemberDescriptorType]
    fields = attributes(value, [slot.__name__ for slot in slots if slot.__name__[:2] != "__"])
    fields.update(getattr(value, "__dict__", {}))
    # An object that is larger than its slots, its dict and its weak references keeps its content in C.
    hidden = kind.__basicsize__ > object.__basicsize__ + 8 * (len(slots) + 2) or not kind.__flags__ & HEAP_TYPE
    return None if hidden and not fields and kind is not object else fields


def record(fields: Mapping, parents: tuple) -> dict:
    return {f"${key}" if key[:1] == "$" else key: plain(fields[key], parents) for key in fields if key not in ignored}


def plain(value: object, parents: tuple = ()) -> object:
    """`parents` are the ids of the objects that hold it."""
    if isinstance(value, enum.Enum):
        # Only from Python 3.11 on does a combination of flags have a name.
        return value.name if value.name in type(value).__members__ else plain(value.value)
    if value is None or isinstance(value, (str, bool)):
        return value
    if isinstance(value, (int, float)):
        return number(value)
    if isinstance(value, BYTES):
        return {"$hex": value.hex()}
    if id(value) in parents:
        return {"$cycle": True}
    if len(parents) > DEEPEST:
        return {"$deep": True}
    kind, parents = type(value), (*parents, id(value))
    if isinstance(value, tuple) and hasattr(kind, "_fields"):
        return {"$.constructor": kind.__name__, **record(dict(zip(kind._fields, value)), parents)}
    if isinstance(value, LISTS):
        return [plain(item, parents) for item in value]
    if isinstance(value, Mapping) and all(type(key) is str for key in value):
        return record(value, parents)
    if isinstance(value, (Mapping, set, frozenset)):
        items = value.items() if isinstance(value, Mapping) else value
        listed = sorted((plain(item, parents) for item in items), key=json.dumps)
        return {"$map": listed} if TAGS_MAPS and isinstance(value, Mapping) else listed
    if isinstance(value, NAMED):
        return value.__name__
    if kind is complex or kind.__module__.partition(".")[0] in PRINTED:
        return str(value)
    fields = fields_of(value)
    if fields is None:
        return {"$opaque": f"a {kind.__name__}"}
    return {"$.constructor": kind.__name__, **record(fields, parents)}


def field(frame: object, codec: object) -> str:
    """The field of its event. A frame may point back at its `codec`, which is none of its content."""
    if isinstance(frame, BYTES):
        return f'"frame":"{frame.hex()}"'
    try:
        return f'"value":{json.dumps(plain(frame, (id(codec),)))}'
    except Exception as error:
        return f'"value":{json.dumps({"$opaque": f"a part that raises {type(error).__name__} when it is read"})}'
