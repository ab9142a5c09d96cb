from python_multipart import MultipartParser


class Decoder:
    def __init__(self, options, emit):
        def piece(name):
            return lambda data, start, end: emit({"type": name, "data": data[start:end]})

        callbacks = {f"on_{name}": piece(name) for name in ("header_field", "header_value", "part_data")}
        parser = MultipartParser(b"frontier", {**callbacks, "on_part_end": lambda: emit({"type": "end"})})
        self.write = parser.write
        self.end = parser.finalize
