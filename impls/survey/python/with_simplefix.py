import simplefix


class Decoder:
    def __init__(self, options, emit):
        self.parser = simplefix.FixParser()
        self.emit = emit

    def write(self, chunk):
        self.parser.append_buffer(chunk)
        while (message := self.parser.get_message()) is not None:
            self.emit({"pairs": message.pairs})
