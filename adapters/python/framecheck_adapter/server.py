"""Loads the subject, announces it, and answers requests."""

from __future__ import annotations

import gc
import importlib
import json
import sys
import time
from types import ModuleType
from typing import Callable, Iterable

from . import errors, probes, values
from .case import Case
from .imports import Finder
from .sources import Sources

ROOM_BYTES = 2**30


class Problem(Exception):
    """A mistake in the subject's file, or in its environment."""


def load(reference: str, paths: list[str], sources: Sources) -> Callable:
    """The callable that `module:name` stands for."""
    module, _, name = reference.partition(":")
    try:
        found = importlib.import_module(module)
    except BaseException as error:
        missing = error.name if isinstance(error, ModuleNotFoundError) else None
        if missing and f"{module}.".startswith(f"{missing}."):
            places = f"{', '.join(paths)} or the packages of {sys.executable}"
            raise Problem(f'there is no module {missing} in {places}. Name its folder in "path"') from None
        place = "".join(f" ({call['file']}, line {call['line']})" for call in errors.stack(error, sources)[:1])
        advice = f'. Install it for {sys.executable}, or name another "interpreter"' if missing else ""
        raise Problem(f"{module} could not be imported{place}: {errors.message(error)}{advice}") from None
    owner = module
    for part in name.split("."):
        if not hasattr(found, part):
            known = [each for each, value in getattr(found, "__dict__", {}).items() if callable(value) and each[0] != "_"]
            raise Problem(f"{owner} has no {part}. It has: {', '.join(known[:12]) or 'nothing to call'}")
        found, owner = getattr(found, part), f"{owner}.{part}"
    if not callable(found):
        raise Problem(f"{reference} is a {type(found).__name__}, and not a callable (options, emit)")
    return found


def loaded_files(sources: Sources) -> list[str]:
    """The files of the modules that have been imported, without Python's own and the adapter's."""
    # A lazy module would load itself if it were asked for an attribute.
    modules = [module for module in list(sys.modules.values()) if issubclass(type(module), ModuleType)]
    files = {object.__getattribute__(module, "__dict__").get("__file__") for module in modules}
    return sorted(file for file in files if isinstance(file, str) and sources.name(file))


def limit_memory() -> None:
    """On Linux, a subject that believes a huge length gets a MemoryError, and the machine is spared."""
    try:
        import resource

        with open("/proc/self/statm") as pages:
            used = int(pages.read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_DATA, (used + ROOM_BYTES, resource.getrlimit(resource.RLIMIT_DATA)[1]))
    except (ImportError, OSError, ValueError):
        pass


def loading_notices(send: Callable[[str], None]) -> Callable[[], None]:
    """A first call may import modules for seconds, which is no hang."""
    last = 0.0

    def notice() -> None:
        nonlocal last
        if time.monotonic() - last > 0.25:
            last = time.monotonic()
            send('{"loading":true}')

    return notice


def serve(settings: dict, requests: Iterable[bytes], send: Callable[[str], None]) -> None:
    references = {side: settings[side] for side in ("decoder", "encoder") if side in settings}
    modules = [reference.partition(":")[0] for reference in references.values()]
    form = settings.get("form")
    if form:
        from . import forms

        try:
            modules += forms.modules_in(form)
        except SyntaxError as error:
            return send(json.dumps({"problem": f"parser: {(error.text or '').strip()} is not Python: {error.msg}"}))
    sources = Sources(modules, settings["packages"])
    sys.path[:1] = settings["path"]
    finder = Finder(sources, modules, settings.get("earlier"))
    sys.meta_path.insert(0, finder)
    factories = {}
    for side, reference in references.items():
        try:
            factories[side] = load(reference, settings["path"], sources)
        except Problem as problem:
            return send(json.dumps({"problem": f"{side}: {problem}"}))
    try:
        factories.update({"decoder": forms.factory_for(form)} if form else {})
    except Exception as error:
        return send(json.dumps({"problem": f"parser: what it names could not be imported: {errors.message(error)}"}))
    limit_memory()
    # Collections are then quick, and add less noise to a case's time.
    gc.freeze()
    probes.take_hits()
    send(json.dumps({"protocol": 1, "name": "python", "loaded": loaded_files(sources), "coverage": True, "audits": False, "compact": True, "weighs": True, "interpreted": True, "consumer": ["throw"], "subjects": [{}], "code": probes.take_code()}))
    finder.on_import = loading_notices(send)
    for line in requests:
        request = json.loads(line)
        values.ignored = frozenset(request.get("ignore", ()))
        transcripts = ",".join([Case(fields, sources).run(factories) for fields in request["cases"]])
        send(f'{{"transcripts":[{transcripts}],"code":{json.dumps(probes.take_code())}}}')
