"""Which file the record's queries go to.

The served file holds the users. In a folder that is the firm's file, and each request opens its job over it, for its
own thread alone. A project that is served alone is its own firm.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, connections
from django.db.backends.sqlite3.base import DatabaseWrapper

FIRM = "firm"
OF_THE_FIRM = ("web.role", "web.job", "web.job_members")
_is_in_a_job = ContextVar("is_in_a_job", default=False)


def project_path() -> Path:
    return Path(connection.settings_dict["NAME"])


def is_in_a_job() -> bool:
    """Whether a job of a folder is open, so that the firm's file is another."""
    return _is_in_a_job.get()


def is_the_firms_file() -> bool:
    """Whether the queries go to a file that holds no job."""
    return bool(settings.SERVES_A_FOLDER) and not is_in_a_job()


@contextmanager
def job_file(path: Path) -> Iterator[None]:
    firm = connections["default"]
    job = DatabaseWrapper(firm.settings_dict | {"NAME": path}, "default")
    connections[FIRM], connections["default"] = firm, job
    before = _is_in_a_job.set(True)
    try:
        yield
    finally:
        _is_in_a_job.reset(before)
        connections["default"] = firm
        job.close()


@contextmanager
def firm_file() -> Iterator[None]:
    """A query set is lazy, so read it before leaving this."""
    current = connections["default"]
    if is_in_a_job():
        connections["default"] = connections[FIRM]
    before = _is_in_a_job.set(False)
    try:
        yield
    finally:
        _is_in_a_job.reset(before)
        connections["default"] = current


class Router:
    def db_for_read(self, model: Any, **hints: Any) -> str:
        is_the_firms = model._meta.app_label != "web" or model._meta.label_lower in OF_THE_FIRM
        return FIRM if is_the_firms and is_in_a_job() else "default"

    db_for_write = db_for_read

    def allow_relation(self, one: Any, other: Any, **hints: Any) -> bool:
        return True
