"""Storing a file's entries, all or nothing."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from django.db import connection

from soilcompact.api.arguments import collector_paused
from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.readers.files.source import Source
from soilcompact.web.data import EntryData
from soilcompact.web.models import Attachment, Entry, Import, Revision
from soilcompact.web.record.changes import adopt_spec, check_unfrozen, confirm, new_token, surprising
from soilcompact.web.record.incoming import Incoming, read_incoming
from soilcompact.web.record.judging import live
from soilcompact.web.record.matching import Plan, Row
from soilcompact.web.record.naming import settle
from soilcompact.web.record.sources import corrections_lost, histories
from soilcompact.web.record.standing import VerdictChange, refresh
from soilcompact.web.record.writing import Author, batches, commit, next_revision, writing


class Stored(NamedTuple):
    """The entries added or revised, and why the file's other rows were not."""

    entries: list[Entry]
    known: int = 0
    left_out: int = 0
    is_repeat: bool = False
    # Those of the known rows that carry more than is stored of them.
    fuller: int = 0


def earlier_import(source: Source, kind: str, options: Mapping[str, Any]) -> Import | None:
    """One that left rows out does not count against the same reading of the file, which may now take them."""
    same = Import.objects.filter(file_id=source.sha256(), kind=kind, withdrawn=False).defer("rows")
    sheet, skipping = options.get("sheet"), (source.name, {**options, "clash": "skip"})
    unlike = (one for one in same if (one.name, one.options) != skipping and kind in ("curve", "test"))
    return next((one for one in unlike if one.options.get("sheet") in (None, sheet)), None)


def _create(kind: str, rows: list[Row], author: Author, origin: Import) -> list[Entry]:
    entries = [Entry(token=new_token(), kind=kind, data=row.data) for row in rows]
    revisions = [
        next_revision(entry, "imported", author, origin=origin, fingerprint=row.fingerprint)
        for entry, row in zip(entries, rows, strict=True)
    ]
    Entry.objects.bulk_create(entries)
    Revision.objects.bulk_create(revisions)
    return entries


def _revise(rows: list[Row], author: Author, origin: Import) -> tuple[list[Entry], list[VerdictChange]]:
    """Also returns the typed corrections that the file overwrites."""
    by_entry, entries, lost = {row.entry.pk: row for row in rows if row.entry}, [], []
    for entry, runs in histories(by_entry):
        row = by_entry[entry.pk]
        check_unfrozen(entry)
        lost += corrections_lost(entry, runs, row.data) if entry.kind in ("curve", "test") else []
        entry.data = row.data
        commit(entry, "imported", author, origin=origin, fingerprint=row.fingerprint)
        entries.append(entry)
    return entries, lost


def _start_lots(incoming: Incoming, rows: list[Row], author: Author, origin: Import) -> None:
    missing = dict.fromkeys(row.lot for row in rows)
    for batch in batches(list(missing)):
        for lot in live("lot").filter(lot="", name__in=batch):
            check_unfrozen(lot)
            del missing[lot.name]
    if missing:
        adopt_spec(incoming.lot_values.get("spec"), author)
    lot_data: EntryData = {"name": "", "values": incoming.lot_values, "units": {}, "details": dict(incoming.details)}
    _create("lot", [Row(lot_data | {"name": name}, "", "") for name in missing], author, origin)


def _check_can_store(source: Source, incoming: Incoming, plan: Plan, choice: str | None) -> None:
    if incoming.unsure_date:
        raise InputError(
            f"{source.name}: the date {quoted(incoming.unsure_date)} may have the day or the month first, and the "
            "record orders tests by their dates. Choose the order of dates."
        )
    if plan.clashing and choice not in ("both", "revise", "skip"):
        names = listed((quoted(row.data["name"]) for row in plan.clashing), most=4)
        raise InputError(f"The project has {names} already, with other readings. Choose what to do with them.")


def _reason(source: Source, incoming: Incoming) -> str:
    findings = incoming.record.findings if incoming.record else ()
    forms = [finding.message for finding in findings if finding.code == "form-applied"]
    return ". ".join([f"From {source.name}", *forms])


def store_file(source: Source, kind: str, options: Mapping[str, Any], author: Author) -> Stored:
    with collector_paused(), writing():
        return store_incoming(source, read_incoming(source, kind, options), options, author)


def store_incoming(source: Source, incoming: Incoming, options: Mapping[str, Any], author: Author) -> Stored:
    author, kind = replace(author, why=_reason(source, incoming)), incoming.kind
    with writing():
        plan = Plan(incoming)
        only_takes_more = options.get("take_more") and not plan.unknown and plan.open_to_more()
        if earlier_import(source, kind, options) and not only_takes_more:
            return Stored([], is_repeat=True)
        choice = {"project": "revise", "standard": "both"}.get(kind, options.get("clash"))
        _check_can_store(source, incoming, plan, choice)
        added, revised = settle(plan, choice, bool(options.get("take_more")))
        stored_now = {row.fingerprint for row in added + revised}
        unchanged = [row for row in plan.known if row.fingerprint not in stored_now]
        known = plan.repeated - len(plan.known) + len(unchanged)
        left_out = sum(row.fingerprint not in stored_now for row in plan.unknown)
        fuller = sum(row.fingerprint not in stored_now for row in plan.fuller)
        # A fuller row that is not taken stands for its entry as that was imported.
        held = [plan.sources[row.entry.pk] for row in unchanged if row.entry]
        held += [row.fingerprint for row in added + revised]
        if not held:
            return Stored([], known, left_out)
        about = {"name": source.name, "kind": kind, "options": dict(options), "who": author.who}
        origin = Import.objects.create(file_id=Attachment.keep(source.data), rows=held, **about)
        if kind == "test":
            _start_lots(incoming, added + revised, author, origin)
        changed, lost = _revise(revised, author, origin)
        entries = _create(kind, added, author, origin) + changed
        moved = refresh(entries, (row.entry.lot for row in revised if row.entry and row.entry.lot))
        confirm(moved + lost if revised else surprising(moved, entries), author)
        # The planner picks its indexes by these statistics.
        connection.cursor().execute("ANALYZE")
        return Stored(entries, known, left_out, fuller=fuller)
