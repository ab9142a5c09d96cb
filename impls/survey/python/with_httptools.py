import httptools


class Decoder:
    def __init__(self, options, emit):
        self.on_url = lambda url: emit({"url": url})
        self.on_header = lambda name, value: emit({"name": name, "value": value})
        self.on_body = lambda body: emit({"body": body})
        self.on_message_complete = lambda: emit({"complete": True})
        self.write = httptools.HttpRequestParser(self).feed_data
