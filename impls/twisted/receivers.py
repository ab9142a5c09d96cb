"""Twisted's receivers and their senders, as decoders and encoders."""

import sys
from types import SimpleNamespace

from twisted.protocols import basic

PREFIXED = {1: basic.Int8StringReceiver, 2: basic.Int16StringReceiver, 4: basic.Int32StringReceiver}


class TooLong(Exception):
    code = "too-long"


def drop():
    """A receiver drops its connection only over a frame that is too long."""
    raise TooLong("dropped the connection")


def connect(options, emit):
    """Returns a new receiver, and its method that sends a message."""
    limit = options.get("maxLength", sys.maxsize)
    if "delimiters" in options:
        receiver = basic.LineReceiver()
        receiver.delimiter = options["delimiters"][0].encode()
        receiver.MAX_LENGTH = limit
        receiver.lineReceived = emit
        send = receiver.sendLine
    else:
        receiver = PREFIXED[options["lengthFieldLength"]]()
        receiver.MAX_LENGTH = limit - receiver.prefixLength  # Ours counts the prefix.
        receiver.stringReceived = emit
        send = receiver.sendString
    receiver.makeConnection(SimpleNamespace(write=emit, loseConnection=drop, disconnecting=False))
    return receiver, send


def decoder(options, emit):
    receiver, _ = connect(options, emit)
    return SimpleNamespace(write=receiver.dataReceived, end=receiver.connectionLost)


def encoder(options, emit):
    _, send = connect(options, emit)

    def write(message):
        try:
            send(message)
        except basic.StringTooLongError as error:
            raise TooLong(error) from error

    return SimpleNamespace(write=write)
