"""Drives a parser by the short form in its subject. This file is copied into written tests, so it stands alone."""

import ast
import builtins
import importlib
import importlib.util
import inspect
import io
import sys
import types


class ShortReads(io.RawIOBase):
    """A file, or a socket, from which no read goes past the end of a chunk."""

    def __init__(self) -> None:
        self.chunks: list = []
        self.index = self.taken = 0
        self.exhausted = False

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self.taken

    def read(self, size: int = -1) -> bytes:
        if size is None or size < 0:
            return self.readall()
        if self.index == len(self.chunks):
            self.exhausted = self.exhausted or size > 0
            return b""
        piece, self.chunks[self.index] = self.chunks[self.index][:size], self.chunks[self.index][size:]
        self.index += not self.chunks[self.index]
        self.taken += len(piece)
        return bytes(piece)

    def readinto(self, buffer: bytearray, size: int = 0) -> int:
        piece = self.read(size or len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    recv = read1 = read
    recv_into = readinto


class Transport:
    """What a protocol of asyncio or Twisted is connected to. To close it is to reject the input."""

    disconnecting = False

    def __init__(self, emit) -> None:
        self.write = lambda data: emit({"event": "write", "value": bytes(data)})

    def close(self) -> None:
        raise ConnectionError("closed the connection")

    abort = loseConnection = abortConnection = close

    def __getattr__(self, name: str):
        return lambda *args, **keywords: None


def modules_in(form: dict) -> list:
    """Each dotted name in its code, and the names that those begin with. Some are modules."""
    given = {"emit", "fail", "event", "span", "listener", "options", "parser", "stream", "transport", *dir(builtins)}
    texts = [form["parser"], *form.get("setUp", ()), *form.get("until", ())]
    nodes = [node for text in texts for node in ast.walk(ast.parse(text))]
    names = {ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute)}
    paths = [name.split(".") for name in names if name.replace(".", "_").isidentifier()]
    return sorted({".".join(path[:end]) for path in paths if path[0] not in given for end in range(1, len(path))})


def imported(form: dict) -> dict:
    roots = {}
    for name in modules_in(form):
        parent = name.rpartition(".")[0]
        if not parent:
            roots[name] = importlib.import_module(name)
        elif hasattr(sys.modules.get(parent), "__path__") and importlib.util.find_spec(name):
            importlib.import_module(name)
    return roots


class Driver:
    def __init__(self, form: dict, code: dict, names: dict, emit) -> None:
        self.form, self.code, self.emit, self.fed = form, code, emit, 0
        self.names = {
            **names,
            "emit": lambda *values: emit(values[0] if len(values) == 1 else list(values)),
            "fail": self.fail,
            "event": self.event,
            "span": lambda name: lambda data, start, end: self.event(name)(bytes(data[start:end])),
            "listener": lambda *events: types.SimpleNamespace(**{name: self.event(name) for name in events}),
            "transport": Transport(emit),
        }
        self.until = [eval(each, self.names) for each in code["until"]]
        self.dry = tuple(each for each in self.until if isinstance(each, type) and issubclass(each, BaseException))

    def fail(self, *reasons: object) -> None:
        raise ValueError(*reasons)

    def event(self, name: str):
        def called(*values: object, **keywords: object) -> None:
            more = [*values[1:], *keywords.items()]
            self.emit({"event": name, **({"value": values[0]} if values else {}), **({"more": more} if more else {})})

        return called

    def make(self) -> None:
        self.parser = self.names["parser"] = eval(self.code["parser"], self.names)
        events = self.form.get("events", ())
        for name in events:
            setattr(self.parser, name, self.event(name) if len(events) > 1 else self.names["emit"])
        exec(self.code["setUp"], self.names)

    def deliver(self, result: object) -> bool:
        """Says whether it was one frame, after which there may be more."""
        if result is None or result is False or any(result is each for each in self.until):
            return False
        many = isinstance(result, list) or hasattr(type(result), "__next__")
        for frame in result if many else [result]:
            self.emit(frame)
        return not many

    def turns(self):
        yield from range(1024 + 8 * self.fed)
        raise RuntimeError("it never stops giving frames")


class Pushed(Driver):
    def __init__(self, *args) -> None:
        super().__init__(*args)
        self.make()
        self.take = getattr(self.parser, self.form.get("feed") or self.form["write"])
        self.poll = getattr(self.parser, self.form["poll"]) if "poll" in self.form else None
        self.text = importlib.import_module("codecs").getincrementaldecoder("utf-8")() if self.form.get("text") else None

    def write(self, chunk: bytes):
        self.fed += len(chunk)
        # To many parsers, no bytes are the end of input.
        return self.handle(self.take(self.text.decode(chunk) if self.text else chunk)) if chunk else None

    def end(self):
        return self.handle(getattr(self.parser, self.form["end"])()) if "end" in self.form else None

    def handle(self, result: object):
        if inspect.iscoroutine(result):
            return self.later(result)
        if "feed" in self.form:
            self.deliver(result)
        try:
            for _ in self.turns() if self.poll else ():
                if not self.deliver(self.poll()):
                    break
        except self.dry:
            pass

    async def later(self, result) -> None:
        self.handle(await result)


class Pulled(Driver):
    """It runs at the end of input, since a read cannot wait for the next chunk."""

    untimed = True

    def __init__(self, *args) -> None:
        super().__init__(*args)
        self.source = ShortReads()

    def write(self, chunk: bytes) -> None:
        self.fed += len(chunk)
        if chunk:
            self.source.chunks.append(memoryview(bytes(chunk)))

    async def end(self) -> None:
        self.names["stream"] = stream = self.source if self.form["from"] == "file" else self.stream_reader()
        self.make()
        poll = self.form.get("poll")
        result = None if poll else self.parser
        for turn in self.turns():
            # What a reader that buffers has left cannot be seen.
            fresh = self.source.taken == self.fed and not getattr(stream, "_buffer", b"")
            try:
                if poll or turn:
                    result = getattr(self.parser, poll)() if poll else eval(self.code["parser"], self.names)
                result = await result if inspect.isawaitable(result) else result
                if hasattr(result, "__anext__"):
                    async for frame in result:
                        self.emit(frame)
                    return
                if not self.deliver(result) or (fresh and self.source.exhausted and not poll):
                    return
            except Exception as error:
                # To raise is one way for a reader to say that its source has ended.
                if isinstance(error, self.dry) or (self.source.exhausted and (fresh or poll)):
                    return
                raise

    def deliver(self, result: object) -> bool:
        if self.source.exhausted and isinstance(result, (bytes, str)) and not result:
            return False
        # A reader's list is one frame.
        return not self.emit(result) if isinstance(result, list) and not self.source.exhausted else super().deliver(result)

    def stream_reader(self):
        source = self.source

        class Reader(importlib.import_module("asyncio").StreamReader):
            async def _wait_for_data(self, _: str) -> None:
                chunk = source.read(2**31)
                self.feed_data(chunk) if chunk else self.feed_eof()

        return Reader()


def factory_for(form: dict):
    """The callable (options, emit) that the form stands for."""
    roots = imported(form)
    code = {
        "parser": compile(form["parser"], "<parser>", "eval"),
        "setUp": compile("\n".join(form.get("setUp", ())), "<setUp>", "exec"),
        "until": [compile(each, "<until>", "eval") for each in form.get("until", ())],
    }
    kind = Pulled if "from" in form else Pushed

    def make(options: dict, emit):
        return kind(form, code, {**roots, "options": options}, emit)

    async def make_in_loop(options: dict, emit):
        return make(options, emit)

    return make_in_loop if "transport" in code["setUp"].co_names else make
