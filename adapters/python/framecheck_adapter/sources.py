"""Tells the subject's own files from those of libraries."""

from __future__ import annotations

import os
import re

ADAPTER = os.path.dirname(__file__) + os.sep
STANDARD = os.path.dirname(os.__file__) + os.sep
INSTALLED = re.compile(r".*[/\\](?:site|dist)-packages[/\\](.*)")


def is_within(module: str, packages: list[str]) -> bool:
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


class Sources:
    def __init__(self, modules: list[str], packages: list[str]) -> None:
        self.packages = [module.partition(".")[0] for module in modules] + packages
        self.adopted: set[str] = set()

    def adopt(self, file: str) -> str:
        """Makes a library's file one of the subject's own, and gives its name."""
        self.adopted.add(file)
        return file

    def name(self, file: str) -> str | None:
        """The absolute path of an own file, a relative one for a library's, and None for Python's and the adapter's."""
        installed = INSTALLED.match(file)
        if installed:
            module = re.sub(r"[/\\]", ".", os.path.splitext(installed[1])[0])
            return file if file in self.adopted or is_within(module, self.packages) else installed[1]
        return file if os.path.isabs(file) and not file.startswith((ADAPTER, STANDARD)) else None
