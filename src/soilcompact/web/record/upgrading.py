"""Bringing the open file to this release's format, with a list of the verdicts that this changes."""

import hashlib
import secrets
from functools import cache

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from soilcompact.core.version import VERSION
from soilcompact.web.data import EntryData
from soilcompact.web.databases import project_path
from soilcompact.web.models import Entry, Setting
from soilcompact.web.record.standing import VerdictChange, refresh, refresh_all
from soilcompact.web.record.writing import Author, commit, digest_of, new_token, writing

SECRET_IF_UP_TO_DATE = """
    SELECT value FROM web_setting WHERE key = 'secret'
    AND (SELECT value FROM web_setting WHERE key = 'version') = '{version}'
    AND EXISTS (SELECT 1 FROM django_migrations WHERE app = 'web' AND name = '{migration}')
"""


@cache
def secret_if_up_to_date() -> str:
    """Return the query that finds the file's secret key, unless the file needs an upgrade."""
    ((_, migration),) = MigrationLoader(None).graph.leaf_nodes("web")
    return SECRET_IF_UP_TO_DATE.format(version=VERSION, migration=migration)


def mark_of(secret: str) -> str:
    """Return what tells one project from another, and may be shown."""
    return hashlib.sha256(secret.encode()).hexdigest()[:24]


def current_mark() -> str | None:
    """Return the open file's mark, or None if the file needs an upgrade."""
    with connection.cursor() as cursor:
        row = cursor.execute(secret_if_up_to_date()).fetchone()
    return mark_of(row[0]) if row else None


def stamp_of(mark: str) -> str:
    """Return what a form carries to show which file it is for. A copy of the file has another."""
    return digest_of([mark, str(project_path())])[:24]


def _keep_for_review(moved: list[VerdictChange], opened_by: str) -> None:
    data: EntryData = {"name": f"{opened_by} to {VERSION}", "values": {"moved": [list(change) for change in moved]}}
    entry = Entry(token=new_token(), kind="upgrade", data=data)
    commit(entry, "entered", Author("soilcompact", "The upgrade changed verdicts"))
    refresh([entry])


def upgrade(opened_by: str, format_number: int) -> list[VerdictChange]:
    call_command("migrate", verbosity=0, skip_checks=True)
    with writing():
        connection.cursor().execute(f"PRAGMA user_version={format_number}")
        Setting.objects.get_or_create(key="secret", defaults={"value": secrets.token_urlsafe(50)})
        Setting.objects.update_or_create(key="version", defaults={"value": VERSION})
        # A new release may have corrected a result.
        if moved := refresh_all():
            _keep_for_review(moved, opened_by)
    return moved
