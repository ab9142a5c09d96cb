import sliplib


class Decoder:
    def __init__(self, options, emit):
        self.driver = sliplib.Driver()
        self.emit = emit

    def write(self, chunk):
        if not chunk:  # To sliplib that is the end of input.
            return
        self.driver.receive(chunk)
        while (message := self.driver.get(block=False)) is not None:
            self.emit(message)
