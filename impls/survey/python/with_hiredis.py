import hiredis


class Decoder:
    def __init__(self, options, emit):
        self.reader = hiredis.Reader(notEnoughData=...)
        self.emit = emit

    def write(self, chunk):
        self.reader.feed(chunk)
        while (reply := self.reader.gets()) is not ...:
            self.emit({"reply": reply})
