from h2.config import H2Configuration
from h2.connection import H2Connection


class Decoder:
    def __init__(self, options, emit):
        self.connection = H2Connection(H2Configuration(client_side=False))
        self.connection.initiate_connection()
        self.emit = emit

    def write(self, chunk):
        for event in self.connection.receive_data(chunk):
            self.emit(event)
