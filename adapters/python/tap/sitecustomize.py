"""Python imports this as it starts, while `init --tests` has this folder on PYTHONPATH."""

import importlib.machinery
import importlib.util
import os
import sys


def main():
    here = os.path.dirname(__file__)
    if sys.version_info >= (3, 9) and os.environ.get("FRAMECHECK_TAP_OUT"):
        from framecheck_tap import imports

        sys.meta_path.insert(0, imports.Finder())
    # The installation's own, which this one hides.
    hidden = importlib.machinery.PathFinder.find_spec("sitecustomize", [each for each in sys.path if each != here])
    if hidden:
        hidden.loader.exec_module(importlib.util.module_from_spec(hidden))


main()
