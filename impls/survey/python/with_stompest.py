from stompest.protocol import StompParser


class Decoder:
    def __init__(self, options, emit):
        self.parser = StompParser("1.2")
        self.emit = emit

    def write(self, chunk):
        self.parser.add(chunk)
        while self.parser.canRead():
            self.emit(self.parser.get())
