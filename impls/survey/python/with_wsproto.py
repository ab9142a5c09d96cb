from wsproto.connection import Connection, ConnectionType


class Decoder:
    def __init__(self, options, emit):
        self.connection = Connection(ConnectionType.CLIENT)
        self.emit = emit

    def write(self, chunk):
        self.connection.receive_data(chunk)
        for event in self.connection.events():
            self.emit(event)
            if hasattr(event, "code"):  # It closes, for a close frame or for bad input.
                raise ConnectionError(event.reason)
