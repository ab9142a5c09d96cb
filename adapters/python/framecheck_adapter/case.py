"""Runs one case, as the protocol gives it, on a new instance."""

from __future__ import annotations

import functools
import json
from time import perf_counter_ns, process_time_ns
from types import CoroutineType
from typing import Callable

from . import compact, errors, probes
from .events import Events
from .sources import Sources


@functools.lru_cache(maxsize=None)
def event_loop():
    # Importing it takes longer than all the rest of the adapter.
    import asyncio

    return asyncio.new_event_loop()


def settled(result: object) -> object:
    return event_loop().run_until_complete(result) if type(result) is CoroutineType else result


class HandlerError(Exception):
    """What the consumer's handler raises. It is no error of the subject's."""


class Case:
    def __init__(self, fields: dict, sources: Sources) -> None:
        self.fields = fields
        self.sources = sources
        self.chunks = [compact.read(chunk) for chunk in fields["chunks"]]
        self.events = Events(fields)
        self.fault: dict | None = None
        self.codec: object = None
        self.after = 0
        self.nanos = 0
        self.untimed = ""
        self.weight = ""

    def run(self, factories: dict[str, Callable]) -> str:
        """Gives the transcript."""
        probes.start(self.fields)
        inputs, began = self.chunks, process_time_ns()
        if self.fields.get("decoded"):
            inputs = []
            self.drive(factories["decoder"], self.chunks, lambda frame: inputs.append(kept(frame)))
            self.events = Events(self.fields)
        self.drive(factories[self.fields["role"] + "r"], inputs, self.emit)
        # The wall clock also counts the time that other programs took. A CPU clock that has not ticked says nothing.
        nanos = max(0, min(self.nanos, (process_time_ns() - began) or self.nanos))
        fault = f',"fault":{json.dumps(self.fault)}' if self.fault else ""
        return f'{{{self.events.fields()},"nanos":{nanos}{self.weight}{fault}{self.untimed}{probes.finish(self.fields)}}}'

    def emit(self, frame: object) -> None:
        began = perf_counter_ns()
        self.events.frame(frame, self.codec, self.after)
        self.nanos -= perf_counter_ns() - began
        consumer = self.fields.get("consumer")
        # What is left of its chunk may wait for the next, so there has to be one.
        if consumer and consumer["at"] == self.events.frames - 1 and self.after < len(self.chunks) - 1:
            raise HandlerError("the handler of a frame raised")

    def drive(self, factory: Callable, inputs: list, emit: Callable) -> None:
        """An exception ends the case, since an instance that has raised one is in no known state."""
        self.after = 0
        try:
            self.codec = settled(factory(self.fields["options"], emit))
            self.untimed = ',"untimed":true' if getattr(self.codec, "untimed", None) is True else ""
            if not callable(getattr(self.codec, "write", None)):
                raise TypeError(f"it gave a {type(self.codec).__name__}, which has no write(chunk)")
        except BaseException as error:
            self.fault = {"kind": "unmade", **errors.described(error, self.sources)}
            if type(error) is TypeError and not self.fault["stack"]:
                self.fault["message"] += ". It must be a callable (options, emit) that returns an object with write"
            return
        scales = None
        if self.fields.get("weigh"):
            from .scales import Peak, Remainder

            scales = (Remainder if "again" in self.fields else Peak)(self.codec)
        began = perf_counter_ns()
        try:
            self.feed(inputs)
        except BaseException as error:
            if type(error) in errors.FAULTS:
                self.fault = {"kind": errors.FAULTS[type(error)], **errors.described(error, self.sources)}
            else:
                self.events.error({**errors.event(error, self.sources), "after": self.after})
        self.nanos += perf_counter_ns() - began
        if scales:
            self.weight = f',"held":{scales.held()}'
        self.codec = None

    def feed(self, inputs: list) -> None:
        codec, last = self.codec, len(self.chunks)
        flush = self.fields.get("flush") if hasattr(codec, "flush") else None
        for index, item in enumerate(inputs):
            self.after = index if index < last else last
            probes.next_call()
            try:
                settled(codec.write(item))
            except Exception as error:
                if HandlerError not in (type(error), type(error.__cause__)):
                    raise
            if flush and (index + 1) % flush == 0:
                settled(codec.flush())
        for number in range(self.fields.get("again", 0)):
            # A new object each time, as from a socket.
            settled(codec.write(bytes(memoryview(inputs[-1].replace(b"qzqzqz", b"%06d" % (number + 1))))))
        self.after = last
        probes.next_call()
        if hasattr(codec, "end") and not self.fields.get("abort"):
            settled(codec.end())


def kept(frame: object) -> object:
    """A decoder may use its buffer again once `emit` has returned."""
    return type(frame)(bytes(frame)) if type(frame) in (bytearray, memoryview) else frame
