"""Sees the bytes in a source that a decoder was handed to read from, without taking them."""

from __future__ import annotations

import functools
import io
import sys
from typing import Callable

from .instance import MOST_BYTES
from .source import is_of_project

READS = ("read", "recv", "readexactly", "readline", "readuntil")


def kind_of(value: object) -> str | None:
    kind = type(value)
    if kind.__module__ == "builtins" or is_of_project(kind):
        return None
    if hasattr(kind, "readexactly"):
        return "asyncio"
    return "file" if any(hasattr(kind, name) for name in (*READS, "readinto")) and not isinstance(value, io.TextIOBase) else None


def watch_source(source: object, take: Callable[[bytes], None]) -> None:
    socket = sys.modules.get("socket")
    if isinstance(source, io.BytesIO):
        take(io.BytesIO.getvalue(source)[source.tell() :])
    elif isinstance(source, io.BufferedReader):
        take(source.peek(MOST_BYTES) if source.seekable() or not isinstance(source.raw, (io.FileIO, getattr(socket, "SocketIO", io.FileIO))) else b"")
    elif socket and isinstance(source, socket.socket):
        take(source.recv(MOST_BYTES, socket.MSG_PEEK | socket.MSG_DONTWAIT))
    elif hasattr(source, "feed_data"):
        take(bytes(source._buffer))
        feed = source.feed_data
        source.feed_data = lambda data: (take(data), feed(data))[1]
    elif isinstance(source, io.RawIOBase) and "read" not in vars(type(source)):
        fill = source.readinto

        def readinto(buffer: bytearray) -> int:
            size = fill(buffer)
            take(bytes(buffer[: size or 0]))
            return size

        source.readinto = readinto
    else:
        for name in filter(functools.partial(hasattr, source), READS):
            setattr(source, name, shown(getattr(source, name), take))


def shown(read: Callable, take: Callable[[bytes], None]) -> Callable:
    def seen(data: object) -> object:
        if isinstance(data, (bytes, bytearray)):
            take(data)
        return data

    async def later(result) -> object:
        return seen(await result)

    def reading(*args: object) -> object:
        result = read(*args)
        return later(result) if hasattr(result, "__await__") else seen(result)

    return reading
