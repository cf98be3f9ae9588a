"""Specifications and saved forms on their way between a job and its firm."""

from collections.abc import Iterable
from dataclasses import replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding, messages_of
from soilcompact.web.data import EntryData, without
from soilcompact.web.databases import firm_file, is_in_a_job
from soilcompact.web.models import Entry
from soilcompact.web.record.changes import save, token_for
from soilcompact.web.record.firm import of_the_firm
from soilcompact.web.record.lookup import named
from soilcompact.web.record.stored_specs import spec_title
from soilcompact.web.record.writing import Author, new_token, writing


def _save_over(stored: Entry | None, kind: str, data: EntryData, author: Author) -> Entry:
    return save(kind, token_for(stored), data, replace(author, version=stored.version if stored else 0))


def save_form(data: EntryData, replaces: str | None, author: Author) -> Entry:
    """A new form of the firm's, or a revision of the form called `replaces` if it keeps that name."""
    with firm_file(), writing():
        return _save_over(named("form", replaces) if replaces == data["name"] else None, "form", data, author)


def share(entry: Entry, author: Author) -> Entry:
    """Give the firm a copy of one of this job's specifications or forms."""
    name = spec_title(entry.data) if entry.kind == "spec" else entry.name
    author = replace(author, why="From one of the jobs", version=0)
    with firm_file():
        if named(entry.kind, name):
            raise InputError(f"The firm has one called {quoted(name)} already. Edit that, or rename one of them.")
        return save(entry.kind, new_token(), without(entry.data, "original") | {"name": name}, author)


def share_new_forms(entries: Iterable[Entry], author: Author) -> None:
    for entry in entries:
        if entry.kind == "form" and entry.name not in (form["name"] for form in of_the_firm("form")):
            share(entry, author)


def keep_forms_used(findings: Iterable[Finding], author: Author) -> None:
    """The job keeps a copy of each of the firm's forms that has read a sheet for it."""
    applied = messages_of(findings, "form-applied")
    for form in of_the_firm("form") if applied and is_in_a_job() else ():
        stored = named("form", form["name"])
        is_used = any(quoted(form["name"]) in message for message in applied)
        if is_used and (not stored or stored.data["values"] != form["values"]):
            _save_over(
                stored, "form", form | {"original": form["values"]}, Author(author.who, "Copied from the firm's forms")
            )
