import h11


class Decoder:
    def __init__(self, options, emit):
        self.connection = h11.Connection(h11.SERVER)
        self.emit = emit

    def write(self, chunk):
        if not chunk:  # To h11 that is the end of input.
            return
        self.connection.receive_data(chunk)
        while (event := self.connection.next_event()) not in (h11.NEED_DATA, h11.PAUSED):
            self.emit(event)
            if isinstance(event, h11.EndOfMessage):
                # h11 holds all that follows a request until that has been answered.
                self.connection.send(h11.Response(status_code=204, headers=[]))
                self.connection.send(h11.EndOfMessage())
                self.connection.start_next_cycle()
