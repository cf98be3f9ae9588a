"""Every change to the record is one transaction, and leaves a revision."""

import hashlib
import json
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, transaction

from soilcompact.core.version import VERSION
from soilcompact.core.wording import worded_for_a_form
from soilcompact.web.databases import project_path
from soilcompact.web.models import Entry, Revision
from soilcompact.web.record.authority import check_technician_may
from soilcompact.web.turns import turn_at

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Author:
    """Who does something and why. `version` is what they had before them; `confirmed` is the effects they accept."""

    who: str
    why: str = ""
    is_engineer: bool = True
    version: int = 0
    confirmed: str = ""
    # After a conflict: the version that they have now been shown, and overrule.
    shown: int = 0
    # Of an engineer who grants a request.
    asked_by: str = ""


@contextmanager
def writing() -> Iterator[None]:
    if connection.in_atomic_block:
        yield
        return
    with turn_at(project_path()), worded_for_a_form():
        with transaction.atomic():
            yield
        # Moves the save into the main file, so that a copy of that file alone is whole.
        connection.cursor().execute("PRAGMA wal_checkpoint(PASSIVE)")


def next_revision(entry: Entry, action: str, author: Author, **more: Any) -> Revision:
    """Neither the entry nor its revision is saved yet."""
    entry.version += 1
    entry.copy_from_data()
    about = {"action": action, "who": author.who, "why": author.why, "product_version": VERSION}
    return Revision(entry=entry, number=entry.version, data=entry.data, **about, **more)


def commit(entry: Entry, action: str, author: Author, **more: Any) -> None:
    if not author.is_engineer:
        check_technician_may(entry)
    # Alone, a retest that was suspect may look like a pass.
    if entry.kind == "test" and action in ("voided", "withdrawn") and entry.standing.status == "suspect":
        more["frozen"] = {"verdict": entry.standing.status}
    revision = next_revision(entry, action, author, **more)
    entry.save()
    revision.save()


def new_token() -> str:
    return secrets.token_hex(12)


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def batches(items: Iterable[Item], size: int = 400) -> Iterator[list[Item]]:
    """A query holds only so many values."""
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
