"""The import hook. It gives modules their probes, and under `--against` takes them from the earlier revision."""

from __future__ import annotations

import ast
import os
import re
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import decode_source, spec_from_file_location
from types import CodeType
from typing import Callable, Iterator

from . import probes
from .instrument import instrument
from .sources import INSTALLED, Sources, is_within

# Rewriting is slow, and every process does it anew, so only this much of other people's source gets probes.
LIBRARY_BYTES = 400_000
# A module with no more branches than this decodes nothing by itself. It wraps the packages that it imports.
WRAPPER_BRANCHES = 12
# The branches of such a module say nothing of an input. A package that is named "log" may well decode one.
LOGGING = re.compile(r"(^|\.)_?(logging|loggers?)(\.|$)")


class Loader(SourceFileLoader):
    """Never reads or writes cached bytecode, which has no probes."""

    def __init__(self, module: str, file: str, name: str, on_compiled: Callable[[list[str], int], None] | None) -> None:
        super().__init__(module, file)
        self.announced = name
        self.on_compiled = on_compiled

    def get_code(self, module: str) -> CodeType:
        text = decode_source(self.get_data(self.path))
        tree = ast.parse(text, self.path)
        before = probes.announced
        try:
            code = compile(instrument(tree, text, self.announced), self.path, "exec", dont_inherit=True)
        except RecursionError:
            return compile(text, self.path, "exec", dont_inherit=True)
        if self.on_compiled:
            self.on_compiled(list(imports_of(tree)), probes.announced - before)
        return code


def imports_of(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


class Finder:
    def __init__(self, sources: Sources, entries: list[str], earlier: dict | None) -> None:
        self.sources = sources
        self.entries = entries
        self.earlier = earlier
        self.covers = bool(os.environ.get("FRAMECHECK_COVERAGE"))
        # What the modules that the subject names import. One of these is the library that a wrapper wraps.
        self.wrapped: list[str] = []
        self.adopted: list[str] = []
        self.room = LIBRARY_BYTES
        self.on_import = lambda: None

    def find_spec(self, module: str, path: list[str] | None = None, target: object = None) -> ModuleSpec | None:
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(module, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, specs), None)
        if not spec or type(spec.loader) is not SourceFileLoader:
            return spec
        self.on_import()
        spec = self.in_earlier_copy(spec)
        name = self.sources.name(spec.origin)
        if self.covers and name and not LOGGING.search(module) and (name == spec.origin or self.admits(module, spec.origin)):
            if name != spec.origin and is_within(module, self.adopted):
                name = self.sources.adopt(spec.origin)
            spec.loader = Loader(module, spec.origin, name, self.on_entry if module in self.entries else None)
        return spec

    def on_entry(self, imported: list[str], branches: int) -> None:
        packages = [module.partition(".")[0] for module in imported]
        self.wrapped += packages
        if branches <= WRAPPER_BRANCHES:
            self.adopted += packages

    def admits(self, module: str, file: str) -> bool:
        if not is_within(module, self.wrapped) or os.path.getsize(file) > self.room:
            return False
        self.room -= os.path.getsize(file)
        return True

    def in_earlier_copy(self, spec: ModuleSpec) -> ModuleSpec:
        """An editable install leads to the working tree, which would then be compared with itself."""
        if not self.earlier or INSTALLED.match(spec.origin):
            return spec
        today, file = os.path.realpath(self.earlier["today"]) + os.sep, os.path.realpath(spec.origin)
        copied = os.path.join(self.earlier["copy"], file[len(today) :])
        if not file.startswith(today) or not os.path.exists(copied):
            return spec
        moved = spec_from_file_location(spec.name, copied)
        if spec.submodule_search_locations:
            # What was built or generated is only in the working tree.
            moved.submodule_search_locations.extend(spec.submodule_search_locations)
        return moved
