"""What the tap knows of one object, and the ways in which a subject might drive it."""

from __future__ import annotations

import itertools
import json
import os
import sys
import uuid

from .source import Code, written

MOST_BYTES = 32 * 1024
OUT = os.path.join(os.environ["FRAMECHECK_TAP_OUT"], uuid.uuid4().hex)
numbers = itertools.count()
# Kept from now, since tests may replace them.
open_file, write_file, close_file = os.open, os.write, os.close


class Feed:
    """A method that was given input."""

    def __init__(self, method: str, inner: bool) -> None:
        self.method, self.inner, self.number = method, inner, next(numbers)
        self.size = 0
        self.text = True
        self.returns = False
        self.last = ""


class Instance:
    def __init__(self, maker: object, code: Code) -> None:
        self.maker, self.code = maker, code
        self.feeds: dict[str, Feed] = {}
        self.set_up: list[Code] = []
        self.events: list[str] = []
        self.polls: list[str] = []
        self.until: set[str] = set()
        self.end: str | None = None
        self.source: str | None = None
        self.given: dict = {}
        self.depth = 0

    def ways(self, feed: Feed) -> list[dict]:
        codes = [self.code, *self.set_up]
        parser, *set_up = written(codes)
        base = {"parser": parser, **({"setUp": set_up} if set_up else {})}
        until = {"until": sorted(self.until)} if self.until else {}
        polls = [{"poll": name, **until} for name in self.polls[:3]]
        if self.source and feed.method == "read":
            return [{"fields": {**base, "from": self.source, **poll}} for poll in (polls if isinstance(self.maker, type) else [{}])]
        text = {"text": True} if feed.text else {}
        if not isinstance(self.maker, type):
            return [{"whole": True, "fields": {"parser": parser, "feed": "__call__", **text}}]
        outlets = [{"write": feed.method, **poll} for poll in polls]
        if feed.returns:
            outlets.insert(0, {"feed": feed.method})
        if self.events or any(code.outlets or code.listens or "transport" in code.text for code in codes):
            outlets.insert(0, {"write": feed.method, **({"events": self.events} if self.events else {})})
        end = {"end": self.end} if self.end else {}
        ways = [{"fields": {**base, **outlet, **end, **text}} for outlet in outlets]
        return ways + ([{"whole": True, "fields": {**base, "feed": feed.method, **text}}] if feed.returns else [])

    def report(self, fed: Feed | None = None, chunk: object = b"") -> None:
        """Writes at once what is new, since a runner may kill its worker."""
        for feed in [fed] if fed else list(self.feeds.values()):
            data = (chunk.encode("utf-8", "replace") if isinstance(chunk, str) else bytes(chunk))[: MOST_BYTES - feed.size]
            feed.text = feed.text and (isinstance(chunk, str) or not data)
            feed.size += len(data)
            known = self.described(feed)
            news = {} if known == feed.last else known
            feed.last = known
            if news or data:
                line = json.dumps({**news, "instance": feed.number, "chunks": [data.hex()] if data else []})
                file = open_file(f"{OUT}-{os.getpid()}.jsonl", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
                write_file(file, line.encode() + b"\n")
                close_file(file)

    def described(self, feed: Feed) -> dict:
        module = sys.modules[self.maker.__module__]
        levels = module.__name__.count(".") + 1 + hasattr(module, "__path__")
        return {
            "language": "python",
            "name": self.maker.__name__,
            "file": module.__file__,
            "root": os.path.realpath(os.path.join(module.__file__, *[".."] * levels)),
            "interpreter": sys.executable,
            "method": feed.method,
            "inner": feed.inner,
            "unwritten": self.code.unwritten or "",
            "ways": self.ways(feed),
        }
