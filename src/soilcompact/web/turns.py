"""Saves to one file take turns. SQLite's own waiting is by sleeping, which starves some of many writers."""

import threading
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

# Each save that waits holds one of the server's threads, and the other jobs need theirs.
MAX_WAITING = 24

_locks: dict[Hashable, threading.Lock] = defaultdict(threading.Lock)
_waiting = Counter[Hashable]()
_counting = threading.Lock()


class Busy(Exception):
    def __init__(self) -> None:
        super().__init__("This job is busy with a long import or change, so nothing was saved. Try again shortly.")


@contextmanager
def turn_at(file: Hashable) -> Iterator[None]:
    """`file` is its path, or its job's number."""
    with _counting:
        if _waiting[file] > MAX_WAITING:
            raise Busy
        _waiting[file] += 1
        lock = _locks[file]
    try:
        with lock:
            yield
    finally:
        with _counting:
            _waiting[file] -= 1
