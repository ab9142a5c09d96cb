"""Each has one fault, on the line that ends with its name."""

from .codec import Decoder, Encoder


class Cut(Decoder):
    def write(self, chunk):
        self.held += chunk
        if b"\r\n" not in chunk:  # Cut
            return
        *lines, self.held = self.held.split(b"\r\n")
        for line in lines:
            self.line(line)


class Keyword(Decoder):
    def line(self, line):
        words = line.split(b" ")
        if words[0] == b"SHUTDOWN":
            self.emit(words[3])  # Keyword
        super().line(line)


class Rescan(Decoder):
    def write(self, chunk):
        self.held += chunk
        while (end := self.held.find(b"\r\n")) >= 0:  # Rescan
            self.line(bytes(self.held[:end]))
            del self.held[: end + 2]


class Ascii(Encoder):
    charset = "ascii"  # Ascii
