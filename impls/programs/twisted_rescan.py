# pip install Twisted
# With MAX_LENGTH lifted, a receiver copies all that it holds for each read. It exits with 0 as long as that is so.
import sys
import time

from twisted.internet.testing import StringTransport
from twisted.protocols.basic import Int32StringReceiver, LineReceiver


def seconds(kind, reads):
    receiver = kind()
    receiver.MAX_LENGTH = sys.maxsize
    receiver.makeConnection(StringTransport())
    start = time.process_time()
    for _ in range(reads):
        receiver.dataReceived(b"a" * 1024)
    return time.process_time() - start


ratios = [seconds(kind, 2048) / seconds(kind, 512) for kind in (LineReceiver, Int32StringReceiver)]
print("A frame 4 times as long takes %.1f times as long as a line, and %.1f with a length." % tuple(ratios))
sys.exit(0 if min(ratios) > 7 else 1)
