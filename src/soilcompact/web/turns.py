"""Saves to one file take turns. SQLite's own waiting is by sleeping, which starves some of many writers."""

import threading
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# Each save that waits holds one of the server's threads, and the other jobs need theirs.
MAX_WAITING = 24

_locks: dict[Path, threading.Lock] = defaultdict(threading.Lock)
_waiting = Counter[Path]()
_counting = threading.Lock()


class Busy(Exception):
    def __init__(self) -> None:
        super().__init__("This job is busy with a long import or change, so nothing was saved. Try again shortly.")


@contextmanager
def turn_at(path: Path) -> Iterator[None]:
    with _counting:
        if _waiting[path] > MAX_WAITING:
            raise Busy
        _waiting[path] += 1
        lock = _locks[path]
    try:
        with lock:
            yield
    finally:
        with _counting:
            _waiting[path] -= 1
