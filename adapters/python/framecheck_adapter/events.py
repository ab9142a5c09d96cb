"""The frames and errors of one case. Output that is too long to carry is only counted."""

from __future__ import annotations

import json
import math
import zlib

from . import compact, values


class Events:
    def __init__(self, case: dict) -> None:
        self.compact = case.get("compact")
        self.carried = case.get("carry", math.inf)
        # As text, which the garbage collector need not go through.
        self.all: list[str] = []
        self.errors: list[str] = []
        self.size = self.frames = self.content = self.sizes = 0

    def frame(self, frame: object, codec: object, after: int) -> None:
        field = None if isinstance(frame, values.BYTES) else values.field(frame, codec)
        # Two characters of JSON stand for about one byte.
        data = field.encode() if field else bytes(frame) if isinstance(frame, memoryview) else frame
        length = len(data) // 2 if field else len(data)
        self.size += length
        self.frames += 1
        self.content = zlib.crc32(data, self.content)
        self.sizes = (31 * self.sizes + length) % 2**32
        if self.size > self.carried:
            return self.all.clear()
        if not field:
            field = f'"frame":{json.dumps(compact.blocks_of(bytes(data)))}' if self.compact else values.field(data, codec)
        self.all.append(f'{{{field},"after":{after}}}')

    def error(self, event: dict) -> None:
        self.errors.append(json.dumps(event))
        self.all.append(self.errors[-1])

    def fields(self) -> str:
        """The fields of the transcript."""
        if self.size <= self.carried:
            return f'"events":[{",".join(self.all)}]'
        counted = {"bytes": self.size, "digest": f"{self.content:x}", "frames": self.frames, "sizes": f"{self.sizes:x}"}
        return f'"events":[{",".join(self.errors)}],"counted":{json.dumps(counted)}'
