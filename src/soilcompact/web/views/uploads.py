"""Files that wait between their upload and their import. They are not part of the record."""

import json
import secrets
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from soilcompact.core.errors import InputError
from soilcompact.readers.files.source import Source, is_lock_file
from soilcompact.readers.form.form import Form
from soilcompact.web.databases import project_path
from soilcompact.web.record.batch import Upload
from soilcompact.web.record.writing import digest_of

MAX_WAITING, MAX_BYTES = 4000, 1_000_000_000


class Label(NamedTuple):
    name: str
    batch: str


@cache
def _own_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="soilcompact-")


def folder() -> Path:
    """The workers share the server's."""
    return Path(settings.UPLOADS_FOLDER or _own_folder().name)


def _path(token: str, part: str) -> Path:
    """The name is made of the job's own too, so that no other job finds the file."""
    return folder() / f"{digest_of([str(project_path()), token])[:32]}.{part}"


def _drop_the_oldest() -> None:
    size = 0
    # Another worker may be dropping them too.
    with suppress(OSError):
        newest_first = sorted(folder().iterdir(), key=lambda path: -path.stat().st_mtime)
        for count, path in enumerate(newest_first):
            size += path.stat().st_size
            if count >= MAX_WAITING or size > MAX_BYTES:
                path.unlink()


def _write(source: Source, batch: str) -> str:
    token = secrets.token_hex(12)
    _path(token, "data").write_bytes(source.data)
    _path(token, "label").write_text(json.dumps(Label(source.name, batch)))
    return token


def _label(token: str) -> Label:
    return Label(*json.loads(_path(token, "label").read_text()))


def hold(source: Source) -> str:
    _drop_the_oldest()
    return _write(source, "")


def held(token: str) -> Source:
    try:
        return Source(_label(token).name, _path(token, "data").read_bytes())
    except FileNotFoundError:
        raise InputError("That upload is no longer waiting. Send the file again, from Import.") from None


def hold_batch(sources: Sequence[Source]) -> str:
    _drop_the_oldest()
    batch = secrets.token_hex(12)
    _path(batch, "batch").write_text(json.dumps([_write(source, batch) for source in sources]))
    return batch


@lru_cache(maxsize=MAX_WAITING)
def _kinds_guessed(token: str) -> dict[tuple[Form, ...], str]:
    return {}


def held_batch(batch: str) -> tuple[list[Upload], list[str]]:
    """Return a batch's files, and the names of the lock files that came with them."""
    if not _path(batch, "batch").exists():
        raise InputError("Those files are no longer waiting. Send them again, from Import: none is imported twice.")
    files, lock_files = [], []
    for token in json.loads(_path(batch, "batch").read_text()):
        source = held(token)
        if is_lock_file(source.name):
            lock_files.append(source.name)
        else:
            files.append(Upload(token, source, _kinds_guessed(token)))
    return files, lock_files


def batch_of(token: str) -> str:
    """Return the batch that a file came in, or "" for one that came alone."""
    batch = _label(token).batch
    return batch if batch and _path(batch, "batch").exists() else ""
