"""What instrumented code calls, and what it has seen. A process runs one case at a time, so the state is the module's."""

from __future__ import annotations

import builtins
import itertools
import json
import operator
from collections import defaultdict
from time import perf_counter
from typing import Callable

from .comparisons import Comparisons

# The order of more branches than this is not reported.
LONGEST_ORDER = 200_000

OPERATORS = {
    "Eq": operator.eq,
    "NotEq": operator.ne,
    "Lt": operator.lt,
    "LtE": operator.le,
    "Gt": operator.gt,
    "GtE": operator.ge,
    "In": lambda item, whole: item in whole,
    "NotIn": lambda item, whole: item not in whole,
    "Item": operator.getitem,
}

new_site = itertools.count().__next__
announced = 0
code: list[dict] = []
counts: dict[int, int] = defaultdict(int)
comparisons: Comparisons | None = None
order: list[list[int]] | None = None
total = 0
most = 0
# In a case with a `most`: the time that passed after each branch, and the last one with its start.
times: dict[int, float] = defaultdict(float)
latest: tuple[int, float] | None = None


class Stopped(BaseException):
    """The case has taken as many branches as it may. `except Exception` lets it pass."""


def announce(file: str, branches: list[dict]) -> None:
    global announced
    announced += len(branches)
    if branches:
        code.append({"file": file, "branches": branches})


def take_code() -> list[dict]:
    taken = code[:]
    code.clear()
    return taken


def take_hits() -> list[int]:
    hits = list(itertools.chain.from_iterable(counts.items()))
    counts.clear()
    return hits


def clock(branch: int) -> None:
    global latest
    now = perf_counter()
    if latest:
        times[latest[0]] += now - latest[1]
    latest = branch, now


def hit(branch: int) -> None:
    global total
    counts[branch] += 1
    if order is not None:
        total += 1
        if 0 < most < total:
            raise Stopped("stopped by framecheck")
        if most:
            clock(branch)
        if total <= LONGEST_ORDER:
            order[-1].append(branch)


class Ordering:
    """Stands in for `counts` in a case that asks for the order of its branches."""

    def __getitem__(self, branch: int) -> int:
        hit(branch)
        return 0

    def __setitem__(self, branch: int, count: int) -> None:
        pass


def apply(site: int, name: str, left: object, right: object) -> object:
    if comparisons is not None:
        comparisons.operator(site, name, left, right)
    return OPERATORS[name](left, right)


def among(site: int, value: object, constants: tuple) -> object:
    if comparisons is not None:
        comparisons.among(site, value, constants)
    return value


def method(site: int, receiver: object, name: str) -> Callable:
    bound, watcher = getattr(receiver, name), comparisons
    if watcher is None:
        return bound

    def watched(*args: object, **keywords: object) -> object:
        if args:
            watcher.method(site, receiver, name, args)
        return bound(*args, **keywords)

    return watched


def start(case: dict) -> None:
    global comparisons, order, total, most, latest
    latest = None
    times.clear()
    comparisons = Comparisons() if case.get("compare") else None
    total, most = 0, case.get("most", 0)
    order = [[]] if case.get("order") or most else None
    builtins.__framecheck_counts__ = counts if order is None else Ordering()
    builtins.__framecheck_watching__ = comparisons is not None


def next_call() -> None:
    """Called before each chunk, and before the end of input."""
    if order is not None:
        order.append([])


def finish(case: dict) -> str:
    """The fields of the transcript."""
    fields = f',"hits":{take_hits()}' if case.get("hits") else ""
    if order is not None and total <= LONGEST_ORDER:
        fields += f',"order":{order}'
    slowest = max(times, key=times.get, default=None)
    if slowest is not None and 2 * times[slowest] > sum(times.values()):
        fields += f',"slowest":{slowest}'
    if comparisons is not None:
        fields += f',"compared":{json.dumps(comparisons.pairs())}'
    start({})
    return fields


for probe in (hit, apply, among, method):
    setattr(builtins, f"__framecheck_{probe.__name__}__", probe)
start({})
