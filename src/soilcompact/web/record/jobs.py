"""The firm's jobs: each project file in its folder."""

import os
import re
import secrets
import sqlite3
import threading
import time
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from soilcompact.core.errors import InputError
from soilcompact.web import workers
from soilcompact.web.databases import job_file, project_path
from soilcompact.web.models import Attachment, Job
from soilcompact.web.record.changes import save
from soilcompact.web.record.details import project_values
from soilcompact.web.record.file import (
    SUFFIX,
    Upgrade,
    check_project,
    connect,
    create_empty,
    has_our_header,
    is_an_upgrades_backup,
    make_ready,
)
from soilcompact.web.record.upgrading import current_mark, mark_of, secret_if_up_to_date
from soilcompact.web.record.users import as_spelt, has_a_manager, save_with_role
from soilcompact.web.record.writing import Author, new_token

SUMMARY = """
    SELECT (SELECT json_extract(data, '$.values.project') FROM web_entry WHERE kind = 'project'),
           (SELECT json_extract(data, '$.values.client') FROM web_entry WHERE kind = 'project'),
           (SELECT COUNT(*) FROM web_standing WHERE kind = 'test' AND is_open = 1),
           (SELECT COUNT(*) FROM web_standing WHERE awaits > ''),
           (SELECT MAX(day) FROM web_entry)
"""
USERS = """
    SELECT username, password, web_role.name FROM auth_user JOIN web_role ON web_role.user_id = auth_user.id
"""
OF_THE_LETTERHEAD = ("laboratory", "address", "accreditation", "logo", "paper")
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
# Some disks keep the time of a change no closer than two seconds.
SECONDS_TO_SETTLE = 3
_taking_in = threading.Lock()


@dataclass(frozen=True, slots=True)
class JobSummary:
    job: Job
    name: str
    client: str
    open_failures: int
    to_review: int
    last_test: str


@dataclass(slots=True)
class Survey:
    jobs: list[JobSummary] = field(default_factory=list)
    # Why each of these files is not served.
    left_out: list[str] = field(default_factory=list)
    upgrades: list[Upgrade] = field(default_factory=list)


def path_of(job: Job) -> Path:
    return project_path().with_name(job.file)


def _read_summary(path: Path) -> tuple[Any, ...] | None:
    """Return the file's mark and its figures, unless it needs an upgrade. Plain SQL keeps fifty files quick."""
    with closing(connect(path, "rw")) as database:
        secret = database.execute(secret_if_up_to_date()).fetchone()
        return secret and (mark_of(secret[0]), *database.execute(SUMMARY).fetchone())


@lru_cache(maxsize=2048)
def _summary_at_rest(path: Path, *state: int) -> tuple[Any, ...] | None:
    return _read_summary(path)


def _summary(path: Path, jobs: list[Job]) -> JobSummary | None:
    """Return None unless the file is one of these jobs. One that nobody has open or has just changed is read once."""
    try:
        about = path.stat()
        if time.time() - about.st_mtime > SECONDS_TO_SETTLE and not os.path.exists(f"{path}-wal"):
            found = _summary_at_rest(path, about.st_ino, about.st_mtime_ns, about.st_size)
        else:
            found = _read_summary(path)
    except (OSError, sqlite3.Error):
        return None
    for job in jobs:
        if found and found[0] == job.mark:
            _, name, client, open_failures, to_review, last_test = found
            return JobSummary(job, name or path.stem, client or "", open_failures, to_review, last_test or "")
    return None


def _bring_users(path: Path, job: Job) -> None:
    """A name that the firm has already may be another person's, so a manager decides whether that user joins."""
    with closing(connect(path, "rw")) as database:
        users = database.execute(USERS).fetchall()
    is_managed = has_a_manager()
    for name, password, role in users:
        if not User.objects.filter(username=as_spelt(name)).exists():
            user = User(username=name, password=password)
            save_with_role(user, "engineer" if role == "manager" and is_managed else role)
            job.members.add(user)


def _register(path: Path, mark: str) -> Job:
    """A file that was renamed stays the same job. A copy beside its original is a new one."""
    with transaction.atomic():
        if known := Job.objects.filter(file=path.name, mark=mark).first():
            return known
        for renamed in Job.objects.filter(mark=mark):
            if not path_of(renamed).exists():
                renamed.file = path.name
                renamed.save()
                return renamed
        job = Job.objects.create(file=path.name, mark=mark)
        _bring_users(path, job)
        return job


def make_job_ready(path: Path) -> tuple[str, Upgrade | None]:
    """Return the file's mark, and its upgrade if it needed one."""
    opened_by = check_project(path)
    with job_file(path):
        upgrade = make_ready(path, opened_by)
        return current_mark() or "", upgrade


def _take_in(path: Path, survey: Survey) -> JobSummary | None:
    if is_an_upgrades_backup(path):
        return None
    # Whoever opens the front page meanwhile need not wait for a long upgrade.
    if not _taking_in.acquire(blocking=False):
        survey.left_out.append(f"{path.name} is being opened. Load this page again shortly.")
        return None
    try:
        mark, upgrade = workers.call(make_job_ready, path)
        survey.upgrades += [upgrade] if upgrade else []
        return _summary(path, [_register(path, mark)])
    except InputError as error:
        survey.left_out.append(str(error).replace(str(path), path.name))
        return None
    finally:
        _taking_in.release()


def survey_folder() -> Survey:
    """Return how each job stands. A project file that has come into the folder becomes a job."""
    firm, survey, known = project_path(), Survey(), list(Job.objects.all())
    for path in sorted(firm.parent.iterdir()):
        if path == firm or path.name.startswith(".") or path.name.endswith(("-wal", "-shm")) or not path.is_file():
            continue
        candidates = [job for job in known if job.file == path.name]
        summary = _summary(path, candidates) if candidates else None
        if not summary and (path.suffix == SUFFIX or has_our_header(path)):
            summary = _take_in(path, survey)
        if summary:
            survey.jobs.append(summary)
    return survey


def _free_path(name: str) -> Path:
    stem = re.sub(r"[\W_]+", "-", name.casefold()).strip("-")[:50] or "job"
    if WINDOWS_DEVICES.fullmatch(stem):
        stem = f"job-{stem}"
    path, number = project_path().with_name(stem + SUFFIX), 1
    while path.exists():
        number += 1
        path = path.with_name(f"{stem}-{number}{SUFFIX}")
    return path


def _letterhead_of(job: JobSummary | None) -> tuple[dict[str, str], bytes | None]:
    if not job:
        return {}, None
    with job_file(path_of(job.job)):
        values = {key: text for key, text in project_values().items() if key in OF_THE_LETTERHEAD}
        return values, Attachment.objects.get(pk=values["logo"]).content() if "logo" in values else None


def create_job(details: dict[str, str], author: Author) -> Job:
    """It has the letterhead of the newest job. It is built beside its place, so it appears whole or not at all."""
    jobs = survey_folder().jobs
    if any(job.name.casefold() == details["project"].casefold() for job in jobs):
        raise InputError("The firm has a job of that name already. Choose another name.")
    letterhead, logo = _letterhead_of(max(jobs, key=lambda job: job.job.pk, default=None))
    partial = project_path().with_name(f".soilcompact-{secrets.token_hex(6)}.part")
    try:
        create_empty(partial)
        mark, _ = workers.call(make_job_ready, partial)
        with job_file(partial):
            if logo:
                Attachment.keep(logo)
            save("project", new_token(), {"name": "project", "values": letterhead | details}, author)
        # The firm's write lock keeps two new jobs from taking one file name.
        with transaction.atomic():
            os.replace(partial, path := _free_path(details["project"]))
            return _register(path, mark)
    finally:
        partial.unlink(missing_ok=True)
