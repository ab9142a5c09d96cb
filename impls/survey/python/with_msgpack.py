import msgpack


class Decoder:
    def __init__(self, options, emit):
        self.unpacker = msgpack.Unpacker()
        self.emit = emit

    def write(self, chunk):
        self.unpacker.feed(chunk)
        for value in self.unpacker:
            self.emit({"value": value})
