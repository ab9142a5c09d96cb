"""Writes the values that a test passed as Python source."""

from __future__ import annotations

import dataclasses
import enum
import re
import sys

from .imports import is_own

FAILURE = re.compile("err|fail|invalid|corrupt", re.I)
LIFECYCLE = re.compile("(on_?)?(end|close|finish|done|open|connect|reset|debug|log|warn)$", re.I)
LONGEST = 600
# By id: each object that the project's classes made, and the source that makes it again.
made: dict[int, tuple[object, "Code"]] = {}


def is_of_project(value: object) -> bool:
    return is_own(getattr(sys.modules.get(getattr(value, "__module__", None)), "__file__", None))


def name_of(value: object) -> str | None:
    """The full name of a class or a function, unless it is a test's or cannot be imported."""
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", "<")
    if not isinstance(module, str) or "<" in name or hasattr(value, "__self__") and "." in name and not isinstance(value.__self__, type):
        return None
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    if module == "builtins":
        return name
    if not (is_own(file) or file.startswith(sys.base_prefix) or "-packages" in file):
        return None
    # The shortest path that the package offers is the one that its users write.
    parts = module.split(".")
    homes = (".".join(parts[:end]) for end in range(1, len(parts)))
    return f"{next((home for home in homes if getattr(sys.modules.get(home), name, None) is value), module)}.{name}"


def constant(value: object) -> str | None:
    """The name of a value of which there is only one."""
    if isinstance(value, enum.Enum):
        kind = name_of(type(value))
        return kind and (f"{kind}.{value.name}" if value.name in type(value).__members__ else f"{kind}({value.value!r})")
    if isinstance(value, type):
        return name_of(value)
    if type(value) is not object and not is_of_project(type(value)):
        return None
    for module in list(sys.modules.values()) if type(value) is object else [sys.modules[type(value).__module__]]:
        for name, each in list(getattr(module, "__dict__", {}).items()):
            if each is value and name.isupper() and is_own(getattr(module, "__file__", None)):
                return f"{module.__name__}.{name}"
    return None


class Code:
    """`text` has a mark in place of each callback that may be given frames, since its form depends on the others."""

    def __init__(self, start: str, args: tuple, keywords: dict, stream: object = None) -> None:
        self.outlets: list[str] = []
        self.listens = False
        self.unwritten: str | None = None
        self.stream = stream
        self.text = f"{start}({self.arguments(args, keywords)})"

    def arguments(self, args: tuple, keywords: dict, depth: int = 0) -> str:
        event = args[0] if args and isinstance(args[0], str) else ""
        named = [f"{key}={self.write(value, key, depth)}" for key, value in keywords.items()]
        return ", ".join([self.write(value, event, depth) for value in args] + named)

    def write(self, value: object, name: str, depth: int) -> str:
        kind = type(value)
        if value is self.stream and value is not None:
            return "stream"
        if value is None or kind in (bool, int, str, bytes, bytearray, float):
            text = repr(value) if kind is not float or value - value == 0 else f'float("{value}")'
            return text if len(text) < LONGEST else self.leave_out("a value that is too large")
        if depth > 4:
            return self.leave_out("a value that is too deep")
        if kind in (list, tuple, set) and len(value) <= 64:
            items = ", ".join(self.write(item, name, depth + 1) for item in value)
            return f"[{items}]" if kind is list else f"({items})" if kind is tuple and len(value) != 1 else f"{kind.__name__}([{items}])"
        if kind is dict and len(value) <= 64:
            return "{" + ", ".join(f"{self.write(key, '', depth + 1)}: {self.write(item, str(key), depth + 1)}" for key, item in value.items()) + "}"
        known = constant(value) or (callable(value) and name_of(value))
        if known:
            return known
        if id(value) in made and not made[id(value)][1].outlets and not made[id(value)][1].unwritten:
            return made[id(value)][1].text
        if dataclasses.is_dataclass(value) and name_of(kind):
            fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value) if field.init}
            return f"{name_of(kind)}({self.arguments((), fields, depth + 1)})"
        if "transport" in kind.__name__.lower() or name == "transport":
            return "transport"
        if callable(value):
            if FAILURE.search(name) or LIFECYCLE.match(name):
                return "fail" if FAILURE.search(name) else "lambda *_: None"
            self.outlets.append(name or f"callback {len(self.outlets) + 1}")
            # A slice that is given by its bounds. Only what is within them counts.
            if ",start,end" in ",".join(getattr(getattr(value, "__code__", None), "co_varnames", ())[:4]):
                return f"span({self.outlets[-1]!r})"
            return f"\0{self.outlets[-1]}\0"
        methods = [key for key in dir(kind) if key[0] != "_" and callable(getattr(kind, key))]
        if methods and not name_of(kind):
            self.listens = True
            return f"listener({', '.join(map(repr, methods))})"
        return self.leave_out(f"a {kind.__name__}")

    def leave_out(self, what: str) -> str:
        self.unwritten = self.unwritten or what
        return "None"


def written(codes: list[Code]) -> list[str]:
    """Pieces of code that belong to one subject."""
    several = sum(len(code.outlets) for code in codes) > 1
    return [re.sub("\0(.*?)\0", lambda found: f"event({found[1]!r})" if several else "emit", code.text) for code in codes]
