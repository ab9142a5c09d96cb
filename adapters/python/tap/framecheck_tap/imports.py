"""Hands each of the project's modules to the tap, once it has run."""

from __future__ import annotations

import os
import re
import sys

PROJECT = os.environ["FRAMECHECK_TAP_PROJECT"] + os.sep
OTHERS = re.compile(r"(^|/)((\.[^/]*|node_modules|(site|dist)-packages|tests?|testing|examples?|docs|bench\w*)/|(test_\w*|\w*_test|tests?|conftest|setup)\.py$)")


def is_own(file: str | None) -> bool:
    """Whether a file is of the project, and no part of its tests."""
    path = os.path.realpath(file or "")
    return path.startswith(PROJECT) and path.endswith(".py") and not OTHERS.search(path[len(PROJECT) :].replace(os.sep, "/"))


class Finder:
    def find_spec(self, name: str, path: list[str] | None = None, target: object = None):
        later = sys.meta_path[sys.meta_path.index(self) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, specs), None)
        # Only a loader that was made for this one file may be changed.
        if spec and is_own(spec.origin) and getattr(spec.loader, "path", None) == spec.origin:
            run = spec.loader.exec_module

            def exec_module(module) -> None:
                from .watch import watch_module

                run(module)
                watch_module(module)

            spec.loader.exec_module = exec_module
        return spec
