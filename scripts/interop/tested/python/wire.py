class FrameParser:
    def __init__(self, size):
        self.size, self.held = size, b""

    def feed(self, data):
        self.held += data
        while len(self.held) >= (end := self.size + int.from_bytes(self.held[: self.size], "big")):
            frame, self.held = self.held[self.size : end], self.held[end:]
            yield frame
