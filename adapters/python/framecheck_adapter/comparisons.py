"""The pairs that one case compared. Only built-in types are read, so none of the subject's code runs here."""

from __future__ import annotations

EACH_END = 8
MOST_KEYS = 128
LONGEST = 128

METHODS = {"startswith", "endswith", "find", "rfind", "index", "split", "partition", "replace", "get"}
STRINGS = (bytes, bytearray, str)
TABLES = (dict, set, frozenset, tuple, list)


def operand(value: object) -> int | str | bytes | None:
    if isinstance(value, int) and type(value) is not bool:
        return int.__int__(value) if int.bit_length(value) <= 64 else None
    if type(value) in STRINGS:
        return value[:LONGEST] if type(value) is str else bytes(value[:LONGEST])
    try:
        return bytes(value[:LONGEST])[:LONGEST] if type(value) is memoryview else None
    except (TypeError, ValueError):
        return None


def written(value: int | str | bytes) -> object:
    if isinstance(value, bytes):
        return {"$hex": value.hex()}
    return {"$bigint": str(value)} if isinstance(value, int) and abs(value) >= 2**53 else value


class Comparisons:
    def __init__(self) -> None:
        # A site keeps its first few pairs and its last few. The site that compared last comes last.
        self.sites: dict[float, list[tuple]] = {}

    def pair(self, site: float, left: object, right: object) -> None:
        pair = (operand(left), operand(right))
        if None in pair:
            return
        pairs = self.sites[site] = self.sites.pop(site, [])
        if pair in pairs:
            pairs.remove(pair)
        elif len(pairs) == 2 * EACH_END:
            del pairs[EACH_END]
        pairs.append(pair)

    def among(self, site: int, value: object, table: object) -> None:
        """Each key of a table counts as a site of its own."""
        if type(table) in TABLES and len(table) <= MOST_KEYS:
            for index, key in enumerate(table):
                self.pair(site + index / MOST_KEYS, value, key)

    def operator(self, site: int, name: str, left: object, right: object) -> None:
        if name == "Item":
            if type(left) is dict:
                self.among(site, right, left)
        elif name not in ("In", "NotIn"):
            self.pair(site, left, right)
        elif type(right) in STRINGS and type(left) is int:
            self.among(site, left, tuple(right[:16]))
        elif type(right) in STRINGS:
            self.method(site, right, "find", (left,))
        else:
            self.among(site, left, right)

    def method(self, site: int, receiver: object, name: str, args: tuple) -> None:
        if name == "get":
            return self.operator(site, "Item", receiver, args[0])
        if type(receiver) not in STRINGS:
            return
        start = args[1] if len(args) > 1 and type(args[1]) is int and name != "split" else 0
        for index, sought in enumerate(args[0][:MOST_KEYS] if type(args[0]) is tuple else args[:1]):
            if type(sought) in STRINGS:
                part = receiver[-len(sought) :] if name == "endswith" else receiver[start : start + len(sought)]
                self.pair(site + index / MOST_KEYS, part, sought)

    def pairs(self) -> list[list]:
        return [[site, written(left), written(right)] for site, pairs in self.sites.items() for left, right in pairs]
