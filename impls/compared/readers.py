"""The Python libraries of the comparisons, each giving the same fields as its JavaScript peers.

As a program, `readers.py MODULE HEX...` prints what one of them makes of those chunks.
"""

import json
import sys
from types import SimpleNamespace

TIMESTAMP = -1


def extension(kind, data):
    """Each library has a time class of its own, so a timestamp counts only as being one."""
    return {"extension": kind, "data": None if kind == TIMESTAMP else data}


def with_msgpack(options, emit):
    import msgpack

    def plain(value):
        if isinstance(value, msgpack.Timestamp):
            return extension(TIMESTAMP, None)
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list) else value

    def write(message):
        emit({"value": plain(msgpack.unpackb(message, ext_hook=extension, strict_map_key=False))})

    return SimpleNamespace(write=write)


EXTENSIONS = dict.fromkeys(range(-128, 128), lambda ext: extension(ext.type, ext.data))


def with_umsgpack(options, emit):
    import umsgpack

    return SimpleNamespace(write=lambda message: emit({"value": umsgpack.unpackb(message, ext_handlers=EXTENSIONS)}))


def stomp_frame(command, headers, body):
    headers = {name: value for name, value in headers.items() if name != "content-length"}
    return {"command": command, "headers": headers, "body": body or b""}


def with_stompest(options, emit):
    from stompest.protocol import StompFrame, StompParser

    parser = StompParser("1.2")

    def write(chunk):
        try:
            parser.add(chunk)
        finally:
            while parser.canRead():
                if isinstance(frame := parser.get(), StompFrame):
                    emit(stomp_frame(frame.command, frame.headers, frame.body))

    return SimpleNamespace(write=write)


def with_aiostomp(options, emit):
    from aiostomp.protocol import StompProtocol

    protocol = StompProtocol()

    def write(chunk):
        protocol.feed_data(chunk)
        for frame in protocol.pop_frames():
            if frame.command != "HEARTBEAT":
                emit(stomp_frame(frame.command, frame.headers, frame.body))

    return SimpleNamespace(write=write)


def spelt(value):
    """As `spelt` in confirm.ts."""
    if isinstance(value, dict):
        return {"map": [[spelt(key), spelt(item)] for key, item in value.items()]}
    if isinstance(value, (list, tuple)):
        return [spelt(item) for item in value]
    if isinstance(value, (bytes, bytearray)):
        return {"hex": value.hex()}
    if isinstance(value, (int, float)) and not isinstance(value, bool):
        return {"number": json.dumps(value)}
    return value if value is None or isinstance(value, (str, bool)) else repr(value)


if __name__ == "__main__":
    frames = []
    decoder = globals()[f"with_{sys.argv[1]}"]({}, frames.append)
    try:
        for chunk in sys.argv[2:]:
            decoder.write(bytes.fromhex(chunk))
        print(json.dumps(spelt(frames)))
    except Exception:
        print(json.dumps("rejects"))
