from types import SimpleNamespace

import ijson.backends.python as ijson


class Decoder:
    def __init__(self, options, emit):
        target = SimpleNamespace(send=lambda event: emit({"type": event[0], "value": event[1]}))
        self.parser = ijson.basic_parse_coro(target, multiple_values=True, use_float=True)
        self.end = self.parser.close

    def write(self, chunk):
        if chunk:  # To ijson an empty chunk is the end of input.
            self.parser.send(chunk)
