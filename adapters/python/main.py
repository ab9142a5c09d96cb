"""Runs a `python` subject behind the protocol of docs/processes.md. Its argument is the subject's settings, as JSON."""

# Any version of Python can read this file, so that an old one gets a plain answer.
import json
import os
import sys


def main():
    # The protocol keeps the two pipes to itself. What the subject prints goes to stderr, even from C.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr

    def send(line):
        replies.write(line.encode("ascii") + b"\n")
        replies.flush()

    if sys.version_info < (3, 9):
        found = "%s is Python %d.%d" % ((sys.executable,) + tuple(sys.version_info[:2]))
        send(json.dumps({"problem": found + ', and 3.9 or later is needed. Name another in "interpreter"'}))
        return
    from framecheck_adapter.server import serve

    serve(json.loads(sys.argv[1]), requests, send)


main()
