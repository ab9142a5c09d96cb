"""An example that cuts lines. Replace it with calls to your own decoder: see docs/python.md in the package."""


class Decoder:
    def __init__(self, options, emit):
        self.emit = emit
        self.held = bytearray()

    def write(self, chunk):
        """Call `emit` with each frame, and raise an exception to reject the input."""
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            self.emit(self.held + end)
            self.held.clear()
        self.held += rest

    def end(self):
        if self.held:
            raise ValueError("the last line has no end")
