"""Creating, checking, upgrading and copying a project file."""

import datetime
import os
import re
import secrets
import sqlite3
from contextlib import closing, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from soilcompact.core.errors import InputError
from soilcompact.core.version import VERSION
from soilcompact.readers.files.faults import cannot_read, cannot_write
from soilcompact.web.config import use_file
from soilcompact.writers.writing import check_folder

# "SOIL", in the SQLite header's place for an application's mark.
APPLICATION_ID = 0x534F494C
# Once a release has written this format, raise it with any migration or change to the shape of an entry's data.
FORMAT = 2


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


def check_release(place: object, format_number: int, version: str) -> None:
    if format_number > FORMAT or _numbers(version) > _numbers(VERSION):
        raise InputError(
            f"{place} was written by a newer soilcompact{f' ({version})' if version else ''} than this one "
            f"({VERSION}), and was left untouched. Upgrade soilcompact to open it."
        )


def sqlite_uri(path: PurePath, mode: str) -> str:
    """The whole path is escaped. `Path.as_uri` makes a share's server the URI's host, which SQLite refuses."""
    return f"file:{quote(os.fsencode(path), safe='')}?mode={mode}"


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    return sqlite3.connect(sqlite_uri(path.resolve(), mode), uri=True, timeout=60)


def _database_mend(error: Exception) -> str:
    """Only damage calls for a backup. Django keeps SQLite's own error as the cause of its own."""
    code = getattr(error.__cause__ or error, "sqlite_errorname", "")
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return "Close it in other programs, and try again."
    if code.startswith("SQLITE_FULL"):
        return "Free some space on its drive."
    if code.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM", "SQLITE_IOERR")):
        return "Keep it on a local disk, in a folder that you may write to."
    return "Restore a backup."


def _last_opened_by(path: Path) -> str:
    """The release that last opened one of our files. The header is read first, since SQLite may write as it opens."""
    with open(path, "rb") as file:
        header = file.read(100)
    if not header.startswith(b"SQLite format 3\0") or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise InputError(
            f"{path} is not a soilcompact project, and was left untouched. Name a project file, or a new one; "
            "sheets are imported from within the app."
        )
    check_release(path, int.from_bytes(header[60:64]), "")
    with closing(_connect(path, "ro")) as database:
        has_settings = database.execute("SELECT 1 FROM sqlite_master WHERE name = 'web_setting'").fetchone()
        row = has_settings and database.execute("SELECT value FROM web_setting WHERE key = 'version'").fetchone()
        version = str(row[0]) if row else ""
        check_release(path, database.execute("PRAGMA user_version").fetchone()[0], version)
    return version


def _private_file(path: Path) -> None:
    """It holds password hashes and the key that signs sessions."""
    os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))


def back_up(path: Path, target: Path) -> None:
    """A consistent copy, even while the app is saving to the file."""
    if os.path.exists(target):
        raise InputError(f"{target} exists, and a backup never overwrites. Choose another name.")
    check_folder(target)
    partial = target.with_name(f".soilcompact-{secrets.token_hex(6)}.part")
    try:
        _private_file(partial)
        with closing(_connect(path, "ro")) as source, closing(_connect(partial, "rw")) as copy:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")
        os.replace(partial, target)
    except OSError as error:
        raise cannot_write(target, error) from None
    except sqlite3.Error as error:
        raise InputError(f"{path} cannot be copied to {target}: {error}. {_database_mend(error)}") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _backup_name(path: Path, version: str) -> Path:
    stamp = datetime.datetime.now().strftime("%Y%m%d-%H%M%S")
    return path.with_name(f"{path.stem}.{version}-{stamp}{path.suffix}")


def _upgrade(path: Path, opened_by: str) -> Path | None:
    from soilcompact.web.models import Setting
    from soilcompact.web.record.standing import refresh_all
    from soilcompact.web.record.writing import writing

    executor = MigrationExecutor(connection)
    if opened_by == VERSION and not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return None
    backup = _backup_name(path, opened_by) if opened_by else None
    if backup:
        back_up(path, backup)
    call_command("migrate", verbosity=0, skip_checks=True)
    with writing():
        connection.cursor().execute(f"PRAGMA user_version={FORMAT}")
        Setting.objects.get_or_create(key="secret", defaults={"value": secrets.token_urlsafe(50)})
        Setting.objects.update_or_create(key="version", defaults={"value": VERSION})
        # A new release may have corrected a result.
        refresh_all()
    return backup


def check_project(path: Path) -> str:
    """Refuses what is not a project that this release can open, and returns the release that last did."""
    try:
        return _last_opened_by(path)
    except IsADirectoryError:
        raise InputError(f"{path} is a folder. Name a project file.") from None
    except OSError as error:
        raise cannot_read(path, error, if_missing="`soilcompact serve FILE` starts a new project.") from None
    except sqlite3.Error as error:
        raise InputError(f"{path} cannot be read ({error}), and was left untouched. {_database_mend(error)}") from None


def open_project(path: Path, create: bool = False) -> Path | None:
    """Makes this file the process's project. Returns the backup, where an upgrade made one."""
    try:
        if create and (not path.exists() or (path.is_file() and not path.stat().st_size)):
            check_folder(path)
            _private_file(path)
            with closing(_connect(path, "rw")) as database:
                database.execute(f"PRAGMA application_id={APPLICATION_ID}")
        opened_by = check_project(path)
        use_file(path.resolve())
        backup = _upgrade(path, opened_by)
        connection.cursor().execute("PRAGMA journal_mode=WAL")
    except OSError as error:
        raise cannot_write(path, error) from None
    except (sqlite3.Error, DatabaseError) as error:
        raise InputError(f"{path} cannot be used: {error}. {_database_mend(error)}") from None
    from soilcompact.web.models import Setting

    settings.SECRET_KEY = Setting.objects.get(key="secret").value
    return backup
