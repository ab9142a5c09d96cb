"""Wraps the project's classes and functions where they are, and follows each object that they make."""

from __future__ import annotations

import contextlib
import enum
import functools
import inspect
import re
from collections import Counter
from types import FunctionType, ModuleType
from typing import Callable

from . import pulled
from .instance import Feed, Instance
from .source import Code, constant, is_of_project, made, name_of

MOST_INSTANCES = 1000
# Any method may take a string, so only one of these is thought to decode it.
TAKES_TEXT = re.compile("feed|push|receive|data_?received", re.I)
INHERITED = ("dataReceived", "data_received", "makeConnection", "connection_made", "feed")
ENDS = ("end", "finish", "flush", "finalize", "close", "feed_eof", "eof_received")
NEEDS_MORE = re.compile("incomplete|need|more|enough|wouldblock|blockingio|underflow|outofdata|stopiteration", re.I)

instances: dict[int, tuple[object, Instance]] = {}
sources: dict[int, object] = {}
counts: Counter = Counter()
# The calls that were given input, and are under way.
reading: list[Feed] = []
# A mistake of the tap's must not fail a test.
quietly = contextlib.suppress(Exception)


def is_input(value: object, method: str) -> bool:
    return isinstance(value, (bytes, bytearray, memoryview)) or (isinstance(value, str) and bool(TAKES_TEXT.match(method)))


def begin(maker: object, args: tuple, keywords: dict, start: str = "") -> Instance | None:
    """An instance for a call of `maker`, which watches the source that it is given, if there is one."""
    source = next((each for each in (*args, *keywords.values()) if pulled.kind_of(each)), None)
    counts[maker] += 1
    if counts[maker] > MOST_INSTANCES or not name_of(maker):
        return None
    instance = Instance(maker, Code(start or name_of(maker), args, keywords, source))
    if source is not None and id(source) not in sources:
        sources[id(source)] = source
        instance.source = pulled.kind_of(source)
        feed = instance.feeds["read"] = Feed("read", bool(reading))
        with quietly:
            pulled.watch_source(source, functools.partial(instance.report, feed))
    return instance


def adopt(target: object, args: tuple, keywords: dict) -> Instance | None:
    """A test's subclass counts as the project's class above it, with events in place of what it overrides."""
    levels = type(target).__mro__
    own = next(level for level in levels if is_of_project(level))
    instance = begin(own, args, keywords)
    if instance:
        overridden = {name for level in levels[: levels.index(own)] for name in vars(level) if name[0] != "_"}
        instance.events = sorted(name for name in overridden if callable(getattr(own, name, None)) and name not in INHERITED)
        instances[id(target)] = (target, instance)
        made[id(target)] = (target, instance.code)
    return instance


def callables_of(target: object) -> dict:
    return {name: value for name, value in getattr(target, "__dict__", {}).items() if callable(value) and name[0] != "_"}


def before_method(target: object, name: str, args: tuple, keywords: dict) -> Callable | None:
    """Gives what is to be told the call's result, or its exception."""
    if id(target) in instances:
        instance = instances[id(target)][1]
    else:
        instance = (name == "__init__" or type(target).__init__ is object.__init__) and adopt(target, *((args, keywords) if name == "__init__" else ((), {})))
    if not instance or instance.depth:
        return None
    feed = None
    if name != "__init__" and args and is_input(args[0], name):
        if not instance.feeds:
            instance.events += [key for key, value in callables_of(target).items() if instance.given.get(key) is not value]
        feed = instance.feeds.get(name) or instance.feeds.setdefault(name, Feed(name, bool(reading)))
        instance.report(feed, args[0])
    elif name != "__init__" and (args or keywords) and not instance.feeds and len(instance.set_up) < 12:
        code = Code(f"parser.{name}", args, keywords)
        if name in INHERITED:
            code.text, code.outlets, code.unwritten = f"parser.{name}(transport)", [], None
        instance.set_up += [] if code.unwritten else [code]
    busy = feed or instance.feeds.get("read")
    reading.extend([busy] if busy else [])
    instance.depth += 1

    def after(result: object, raised: bool) -> None:
        instance.depth -= 1
        if busy:
            reading.remove(busy)
        if name == "__init__":
            instance.given = callables_of(target)
        elif feed:
            feed.returns = feed.returns or (not raised and result is not None and result is not target and not isinstance(result, int))
        elif instance.feeds and not args:
            note_poll(instance, name, result, raised)
        instance.report()

    return after


def note_poll(instance: Instance, name: str, result: object, raised: bool) -> None:
    if name in ENDS:
        instance.end = instance.end if raised else name
    elif raised or constant(result):
        sign = name_of(type(result)) if raised else constant(result)
        instance.until |= {sign} if sign and (not raised or NEEDS_MORE.search(sign)) else set()
    elif result is not None and not isinstance(result, bool) and name not in instance.polls:
        instance.polls.append(name)
    # What a poll returns when it is dry, the test of another instance may be the one to show.
    instance.until |= untils.setdefault(instance.maker, set())
    untils[instance.maker] |= instance.until


untils: dict[object, set[str]] = {}


def before_function(function: Callable, args: tuple, keywords: dict) -> Callable | None:
    feed = None
    if args and is_input(args[0], "") and not reading:
        instance = begin(function, (), {})
        if instance:
            rest = instance.code.arguments(args[1:], keywords)
            instance.code.text = f"lambda data: {name_of(function)}(data, {rest})" if rest else name_of(function)
            feed = instance.feeds["call"] = Feed(function.__name__, False)
            instance.report(feed, args[0])
    elif any(pulled.kind_of(each) for each in (*args, *keywords.values())):
        instance = begin(function, args, keywords)
        feed = instance and instance.feeds.get("read")
    if not feed:
        return None
    reading.append(feed)
    return lambda *_: reading.remove(feed)


def wrapped(function: Callable, before: Callable) -> Callable:
    def start(args: tuple, keywords: dict) -> Callable:
        after = None
        with quietly:
            after = before(args, keywords)

        def finish(result: object, raised: bool) -> object:
            with quietly:
                after and after(result, raised)
            return result

        return finish

    def call(*args: object, **keywords: object) -> object:
        finish = start(args, keywords)
        try:
            return finish(function(*args, **keywords), False)
        except BaseException as error:
            finish(error, True)
            raise

    async def call_async(*args: object, **keywords: object) -> object:
        finish = start(args, keywords)
        try:
            return finish(await function(*args, **keywords), False)
        except BaseException as error:
            finish(error, True)
            raise

    return functools.wraps(function)(call_async if inspect.iscoroutinefunction(function) else call)


def watch_class(kind: type) -> None:
    own = [name for name in vars(kind) if name[0] != "_" or name in ("__init__", "__iter__", "__aiter__")]
    for name in {*own, *INHERITED}:
        method = inspect.getattr_static(kind, name, None)
        if isinstance(method, FunctionType):
            setattr(kind, name, wrapped(method, lambda args, keywords, name=name: before_method(args[0], name, args[1:], keywords)))


def watch_module(module: ModuleType) -> None:
    for name, value in list(vars(module).items()):
        with quietly:
            if not isinstance(value, (type, FunctionType)) or value.__module__ != module.__name__ or value.__name__ != name:
                continue
            if isinstance(value, type) and not issubclass(value, (BaseException, enum.Enum, tuple)):
                watch_class(value)
            elif isinstance(value, FunctionType) and name[0] != "_":
                setattr(module, name, wrapped(value, lambda args, keywords, name=name: before_function(getattr(module, name), args, keywords)))
