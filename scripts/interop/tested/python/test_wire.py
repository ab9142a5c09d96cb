import unittest

from wire import FrameParser


class FrameParserTest(unittest.TestCase):
    def test_a_frame_follows_its_length(self):
        self.assertEqual(list(FrameParser(1).feed(b"\x02hi")), [b"hi"])
