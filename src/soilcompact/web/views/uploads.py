"""Files that wait between their upload and their import. They are not part of the record."""

import secrets
import tempfile
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from soilcompact.core.errors import InputError
from soilcompact.readers.files.source import Source, is_lock_file
from soilcompact.readers.form.form import Form
from soilcompact.web.record.batch import Upload

MAX_WAITING, MAX_BYTES = 2000, 1_000_000_000


@dataclass(slots=True)
class Waiting:
    name: str
    size: int
    batch: str
    guessed: dict[tuple[Form, ...], str] = field(default_factory=dict)


_waiting: dict[str, Waiting] = {}
# The files of each batch.
_batches: dict[str, list[str]] = {}
_lock = threading.Lock()


@cache
def _folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="soilcompact-")


def hold(source: Source, batch: str = "") -> str:
    token = secrets.token_hex(12)
    with _lock:
        Path(_folder().name, token).write_bytes(source.data)
        _waiting[token] = Waiting(source.name, len(source.data), batch)
        while len(_waiting) > MAX_WAITING or sum(one.size for one in _waiting.values()) > MAX_BYTES:
            oldest = next(iter(_waiting))
            _batches.pop(_waiting.pop(oldest).batch, None)
            Path(_folder().name, oldest).unlink(missing_ok=True)
    return token


def held(token: str) -> Source:
    with _lock:
        if token not in _waiting:
            raise InputError("That upload is no longer waiting. Send the file again, from Import.")
        return Source(_waiting[token].name, Path(_folder().name, token).read_bytes())


def hold_batch(sources: Sequence[Source]) -> str:
    batch = secrets.token_hex(12)
    _batches[batch] = [hold(source, batch) for source in sources]
    return batch


def held_batch(batch: str) -> tuple[list[Upload], list[str]]:
    """Return a batch's files, and the names of the lock files that came with them."""
    if batch not in _batches:
        raise InputError("Those files are no longer waiting. Send them again, from Import: none is imported twice.")
    files, lock_files = [], []
    for token in _batches[batch]:
        source = held(token)
        if is_lock_file(source.name):
            lock_files.append(source.name)
        else:
            files.append(Upload(token, source, _waiting[token].guessed))
    return files, lock_files


def batch_of(token: str) -> str:
    """Return the batch that a file came in, or "" for one that came alone."""
    waiting = _waiting.get(token)
    return waiting.batch if waiting and waiting.batch in _batches else ""
