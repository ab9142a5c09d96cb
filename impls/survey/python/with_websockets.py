from websockets.protocol import CLIENT, Protocol


class Decoder:
    def __init__(self, options, emit):
        self.protocol = Protocol(CLIENT)
        self.emit = emit

    def write(self, chunk):
        self.protocol.receive_data(chunk)
        for frame in self.protocol.events_received():
            self.emit(frame)
        if self.protocol.parser_exc:
            raise self.protocol.parser_exc
