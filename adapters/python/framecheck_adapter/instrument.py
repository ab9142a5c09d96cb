"""Rewrites the functions of a module so that they report their branches, and what they compare, to `probes`."""

from __future__ import annotations

import ast
from collections import Counter

from . import probes
from .comparisons import METHODS
from .statements import lines_of


def call(probe: str, at: ast.AST, *args: object) -> ast.expr:
    nodes = [arg if isinstance(arg, ast.AST) else ast.Constant(arg) for arg in args]
    return ast.copy_location(ast.Call(ast.Name(f"__framecheck_{probe}__", ast.Load()), nodes, []), at)


class Rewriter(ast.NodeTransformer):
    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.branches: list[dict] = []
        self.keys: Counter[str] = Counter()
        self.scope: list[str] = []
        # Code outside functions runs once, on import, and gets no probes.
        self.depth = 0

    def hit(self, kind: str, first: ast.AST, last: ast.AST, lines: list[int]) -> ast.expr:
        """A new branch, which runs the code from `first` to `last`. A fault in it may be on any of `lines`."""
        function = ".".join(self.scope)
        key = f"{function} {kind} {self.lines[first.lineno - 1].strip()[:80]}"
        self.keys[key] += 1
        branch = {"line": first.lineno, "endLine": last.end_lineno, "fn": function, "key": f"{key} {self.keys[key]}"}
        self.branches.append({**branch, "lines": lines})
        return call("hit", first, probes.announced + len(self.branches) - 1)

    def block(self, kind: str, body: list[ast.stmt], owner: ast.AST) -> list[ast.stmt]:
        """An empty block, as of a missing `else`, stands at its `owner`."""
        first, last = (body[0], body[-1]) if body else (owner, owner)
        lines = [owner.lineno] if kind == "else" and not body else list(lines_of(body))
        return [ast.copy_location(ast.Expr(self.hit(kind, first, last, lines)), first), *body]

    def operand(self, node: ast.expr) -> ast.expr:
        return ast.copy_location(ast.BoolOp(ast.Or(), [self.hit("operand", node, node, [node.lineno]), node]), node)

    def visit(self, node: ast.AST) -> ast.AST:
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

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        self.generic_visit(node)
        operator, sides = type(node.ops[0]).__name__, [node.left, *node.comparators]
        if len(sides) == 2:
            return call("apply", node, probes.new_site(), operator, *sides) if operator in probes.OPERATORS else node
        # A chain such as `0 < size <= 64` evaluates lazily, so it stays, and only its middle is looked at.
        bounds = tuple(each.value for each in sides if isinstance(each, ast.Constant))
        node.comparators[0] = call("among", node, probes.new_site(), sides[1], bounds)
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        if not isinstance(node.ctx, ast.Load) or isinstance(node.slice, (ast.Slice, ast.Tuple, ast.Constant)):
            return node
        return call("apply", node, probes.new_site(), "Item", node.value, node.slice)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.func, ast.Attribute) and node.func.attr in METHODS:
            node.func = call("method", node.func, probes.new_site(), node.func.value, node.func.attr)
        return node


def instrument(tree: ast.Module, text: str, file: str) -> ast.Module:
    rewriter = Rewriter(text)
    tree = ast.fix_missing_locations(rewriter.visit(tree))
    probes.announce(file, rewriter.branches)
    return tree
