"""Creating, checking, upgrading and copying a project file."""

import datetime
import os
import re
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import quote

from django.conf import settings
from django.db import DatabaseError, connection

from soilcompact.core.errors import InputError
from soilcompact.core.version import VERSION
from soilcompact.readers.files.faults import cannot_read, cannot_write
from soilcompact.web.config import use_file
from soilcompact.writers.writing import check_folder

if TYPE_CHECKING:
    from soilcompact.web.record.standing import VerdictChange

# "SOIL", in the SQLite header's place for an application's mark.
APPLICATION_ID = 0x534F494C
# Once a release has written this format, raise it with any migration or change to the shape of an entry's data.
FORMAT = 2
SUFFIX = ".soilcompact"
# In a folder of jobs, it holds the users, who may see which job, and the firm's specifications, forms and register.
FIRM_FILE = "soilcompact.firm"
UPGRADES_BACKUP = re.compile(r"\.\d+\.\d+\.\d+\w*-\d{8}-\d{6}(\.[^.]*)?$")
OF_THE_FIRM_ALONE = ("django_session", "web_job_members", "web_job", "web_role", "auth_user")


class Upgrade(NamedTuple):
    path: Path
    backup: Path
    moved: list["VerdictChange"]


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


def connect(path: Path, mode: str) -> sqlite3.Connection:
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


def _is_ours(header: bytes) -> bool:
    return header.startswith(b"SQLite format 3\0") and int.from_bytes(header[68:72]) == APPLICATION_ID


def has_our_header(path: Path) -> bool:
    try:
        with open(path, "rb") as file:
            return _is_ours(file.read(100))
    except OSError:
        return False


def _last_opened_by(path: Path) -> str:
    """The release that last opened one of our files. The header is read first, since SQLite may write as it opens."""
    with open(path, "rb") as file:
        header = file.read(100)
    if not _is_ours(header):
        raise InputError(
            f"{path} is not a soilcompact project, and was left untouched. Name a project file, or a new one; "
            "sheets are imported from within the app."
        )
    check_release(path, int.from_bytes(header[60:64]), "")
    with closing(connect(path, "ro")) as database:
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
        with closing(connect(path, "ro")) as source, closing(connect(partial, "rw")) as copy:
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


def copy_for_a_client(path: Path, target: Path) -> None:
    """The whole record, with no users, no sessions and a key of its own."""
    back_up(path, target)
    with closing(connect(target, "rw")) as copy:
        with copy:
            for table in OF_THE_FIRM_ALONE:
                copy.execute(f"DELETE FROM {table}")
            copy.execute("UPDATE web_setting SET value = ? WHERE key = 'secret'", [secrets.token_urlsafe(50)])
        # What was deleted would otherwise stay in the file's free pages.
        copy.execute("VACUUM")


def _backup_name(path: Path, version: str) -> Path:
    stamp = datetime.datetime.now().strftime("%Y%m%d-%H%M%S")
    return path.with_name(f"{path.stem}.{version}-{stamp}{path.suffix}")


def is_an_upgrades_backup(path: Path) -> bool:
    return bool(UPGRADES_BACKUP.search(path.name))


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


@contextmanager
def _with_faults_told(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise cannot_write(path, error) from None
    except (sqlite3.Error, DatabaseError) as error:
        raise InputError(f"{path} cannot be used: {error}. {_database_mend(error)}") from None


def create_empty(path: Path) -> None:
    with _with_faults_told(path):
        check_folder(path)
        _private_file(path)
        with closing(connect(path, "rw")) as database:
            database.execute(f"PRAGMA application_id={APPLICATION_ID}")


def make_ready(path: Path, opened_by: str) -> Upgrade | None:
    """Upgrades the file that the queries go to, if it needs that, after a backup."""
    from soilcompact.web.record.upgrading import current_mark, upgrade

    done = None
    with _with_faults_told(path):
        if not opened_by:
            upgrade(opened_by, FORMAT)
        elif not current_mark():
            back_up(path, backup := _backup_name(path, opened_by))
            done = Upgrade(path, backup, upgrade(opened_by, FORMAT))
        connection.cursor().execute("PRAGMA journal_mode=WAL")
    return done


def open_project(path: Path, create: bool = False) -> Upgrade | None:
    """Makes this file the process's project."""
    with _with_faults_told(path):
        if create and (not path.exists() or (path.is_file() and not path.stat().st_size)):
            create_empty(path)
    opened_by = check_project(path)
    use_file(path.resolve())
    done = make_ready(path, opened_by)
    from soilcompact.web.models import Setting

    settings.SECRET_KEY = Setting.objects.get(key="secret").value
    settings.SERVES_A_FOLDER = path.name == FIRM_FILE
    return done
