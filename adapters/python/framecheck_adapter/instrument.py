"""Rewrites the functions of a module so that they report their branches, and what they compare, to `probes`."""

from __future__ import annotations

import ast
import copy
from collections import Counter

from . import probes
from .comparisons import METHODS
from .statements import lines_of


def named(probe: str) -> ast.expr:
    return ast.Name(f"__framecheck_{probe}__", ast.Load())


def call(probe: str, at: ast.AST, *args: object) -> ast.expr:
    nodes = [arg if isinstance(arg, ast.AST) else ast.Constant(arg) for arg in args]
    return ast.copy_location(ast.Call(named(probe), nodes, []), at)


def compares(node: ast.AST) -> bool:
    """Whether the expression sets one value against another, or looks one up."""
    if isinstance(node, ast.Compare):
        return len(node.ops) > 1 or type(node.ops[0]).__name__ in probes.OPERATORS
    if isinstance(node, ast.Subscript):
        return isinstance(node.ctx, ast.Load) and not isinstance(node.slice, (ast.Slice, ast.Tuple, ast.Constant))
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute) and node.func.attr in METHODS


def reporting(original: ast.AST) -> ast.AST:
    """A copy of the expression that reports all that it compares."""
    node = copy.copy(original)
    for name, value in ast.iter_fields(original):
        if isinstance(value, list):
            setattr(node, name, [reporting(each) if isinstance(each, ast.AST) else each for each in value])
        elif isinstance(value, ast.AST):
            setattr(node, name, reporting(value))
    if not compares(node):
        return node
    if isinstance(node, ast.Subscript):
        return call("apply", node, probes.new_site(), "Item", node.value, node.slice)
    if isinstance(node, ast.Call):
        node.func = call("method", node.func, probes.new_site(), node.func.value, node.func.attr)
        return node
    sides = [node.left, *node.comparators]
    if len(sides) == 2:
        return call("apply", node, probes.new_site(), type(node.ops[0]).__name__, *sides)
    # A chain such as `0 < size <= 64` evaluates lazily, so it stays, and only its middle is looked at.
    bounds = tuple(each.value for each in sides if isinstance(each, ast.Constant))
    node.comparators[0] = call("among", node, probes.new_site(), sides[1], bounds)
    return node


class Rewriter(ast.NodeTransformer):
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.branches: list[dict] = []
        self.keys: Counter[str] = Counter()
        self.scope: list[str] = []
        # Code outside functions runs once, on import, and gets no probes.
        self.depth = 0
        self.in_comparison = False

    def branch(self, kind: str, first: ast.AST, last: ast.AST, lines: list[int]) -> int:
        """A new branch, which runs the code from `first` to `last`. A fault in it may be on any of `lines`."""
        function = ".".join(self.scope)
        key = f"{function} {kind} {self.lines[first.lineno - 1].strip()[:80]}"
        self.keys[key] += 1
        branch = {"line": first.lineno, "endLine": last.end_lineno, "fn": function, "key": f"{key} {self.keys[key]}"}
        self.branches.append({**branch, "lines": lines})
        return probes.announced + len(self.branches) - 1

    def block(self, kind: str, body: list[ast.stmt], owner: ast.AST) -> list[ast.stmt]:
        """An empty block, as of a missing `else`, stands at its `owner`."""
        first, last = (body[0], body[-1]) if body else (owner, owner)
        lines = [owner.lineno] if kind == "else" and not body else list(lines_of(body))
        count = ast.Subscript(named("counts"), ast.Constant(self.branch(kind, first, last, lines)), ast.Store())
        return [ast.copy_location(ast.AugAssign(count, ast.Add(), ast.Constant(1)), first), *body]

    def operand(self, node: ast.expr) -> ast.expr:
        hit = call("hit", node, self.branch("operand", node, node, [node.lineno]))
        return ast.copy_location(ast.BoolOp(ast.Or(), [hit, node]), node)

    def comparison(self, node: ast.expr) -> ast.expr:
        """Few cases ask what is compared, and reporting it costs several times the comparison. So it is there twice."""
        self.in_comparison = True
        self.generic_visit(node)
        self.in_comparison = False
        return ast.copy_location(ast.IfExp(named("watching"), reporting(node), node), node)

    def visit(self, node: ast.AST) -> ast.AST:
        if self.depth and not self.in_comparison and compares(node):
            return self.comparison(node)
        if self.depth or isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            return super().visit(node)
        return node if isinstance(node, ast.expr) else self.generic_visit(node)

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        self.scope.append(node.name)
        node.body = [self.visit(each) for each in node.body]
        self.scope.pop()
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        self.scope.append(node.name)
        self.depth += 1
        start = int(ast.get_docstring(node, clean=False) is not None)
        node.body[start:] = self.block("body", [self.visit(each) for each in node.body[start:]], node)
        self.depth -= 1
        self.scope.pop()
        return node

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        node.value = node.value and self.visit(node.value)
        return node

    def visit_If(self, node: ast.If) -> ast.AST:
        self.generic_visit(node)
        node.body = self.block("then", node.body, node)
        node.orelse = self.block("else", node.orelse, node.test)
        return node

    def visit_While(self, node: ast.AST) -> ast.AST:
        self.generic_visit(node)
        node.body = self.block("block", node.body, node)
        return node

    visit_For = visit_AsyncFor = visit_ExceptHandler = visit_match_case = visit_While

    def visit_Match(self, node: ast.AST) -> ast.AST:
        patterns = [each for case in node.cases for each in ast.walk(case.pattern)]
        labels = tuple(each.value for each in patterns if isinstance(each, ast.Constant))
        self.generic_visit(node)
        node.subject = call("among", node.subject, probes.new_site(), node.subject, labels)
        return node

    def visit_IfExp(self, node: ast.IfExp) -> ast.AST:
        self.generic_visit(node)
        node.body, node.orelse = self.operand(node.body), self.operand(node.orelse)
        return node

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.AST:
        self.generic_visit(node)
        node.values[1:] = [self.operand(each) for each in node.values[1:]]
        return node


def instrument(tree: ast.Module, text: str, file: str) -> ast.Module:
    rewriter = Rewriter(text)
    tree = ast.fix_missing_locations(rewriter.visit(tree))
    probes.announce(file, rewriter.branches)
    return tree
