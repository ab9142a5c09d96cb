"""Finds the statements of a block that do something to its input, as against declaring or logging."""

from __future__ import annotations

import ast
import re
from typing import Iterator

DECLARATIONS = (
    ast.FunctionDef,
    ast.AsyncFunctionDef,
    ast.ClassDef,
    ast.Global,
    ast.Nonlocal,
    ast.Import,
    ast.ImportFrom,
    ast.Pass,
)
LEVELS = {"trace", "debug", "info", "warn", "warning", "error", "exception", "critical", "log", "msg"}
LOGGER = re.compile(r"(^|_)log(ger|ging)?$", re.IGNORECASE)


def logs(value: ast.expr) -> bool:
    if not isinstance(value, ast.Call) or not isinstance(value.func, ast.Attribute) or value.func.attr not in LEVELS:
        return False
    owner = value.func.value
    return bool(LOGGER.search(getattr(owner, "id", None) or getattr(owner, "attr", "")))


def is_inert(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Expr):
        return isinstance(statement.value, ast.Constant) or logs(statement.value)
    return isinstance(statement, DECLARATIONS) or (isinstance(statement, ast.AnnAssign) and not statement.value)


def lines_of(block: list[ast.stmt]) -> Iterator[int]:
    """The first line of each, without those in inner blocks that are branches of their own."""
    for statement in block:
        if not is_inert(statement) and not hasattr(statement, "finalbody"):
            yield statement.lineno
        if isinstance(statement, (ast.With, ast.AsyncWith)) or hasattr(statement, "finalbody"):
            yield from lines_of(statement.body + getattr(statement, "finalbody", []))
        if not isinstance(statement, ast.If):
            yield from lines_of(getattr(statement, "orelse", []))
