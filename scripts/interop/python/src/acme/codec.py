from dataclasses import dataclass

LONGEST = 4 << 20


@dataclass
class Command:
    verb: str
    words: list


class Decoder:
    def __init__(self, options, emit):
        self.emit = emit
        self.held = bytearray()

    def write(self, chunk):
        start = max(0, len(self.held) - 1)
        self.held += chunk
        while (end := self.held.find(b"\r\n", start)) >= 0:
            self.line(bytes(self.held[:end]))
            del self.held[: end + 2]
            start = 0
        if len(self.held) > LONGEST:
            raise ValueError("the line is too long")

    def line(self, line):
        verb, *words = line.decode("utf-8").split(" ")
        self.emit(Command(verb, words))


class Encoder:
    charset = "utf-8"

    def __init__(self, options, emit):
        self.emit = emit

    def write(self, command):
        self.emit(" ".join([command.verb, *command.words]).encode(self.charset, "replace") + b"\r\n")
