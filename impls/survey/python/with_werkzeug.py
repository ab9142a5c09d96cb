from werkzeug.sansio.multipart import Epilogue, MultipartDecoder, NeedData


class Decoder:
    def __init__(self, options, emit):
        self.decoder = MultipartDecoder(b"frontier")
        self.emit = emit

    def write(self, chunk):
        self.decoder.receive_data(chunk)
        while not isinstance(event := self.decoder.next_event(), (NeedData, Epilogue)):
            self.emit(event)

    def end(self):
        self.write(None)
