"""Storing a file's entries, all or nothing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.db import connection

from soilcompact.api.arguments import collector_paused
from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.formats.source import Source
from soilcompact.web.models import Attachment, Entry, Import, Revision
from soilcompact.web.record.changes import adopt_spec, check_unfrozen, confirm, new_token
from soilcompact.web.record.incoming import Incoming, fingerprint_of, read_incoming
from soilcompact.web.record.judging import live
from soilcompact.web.record.readings import Data
from soilcompact.web.record.standing import refresh
from soilcompact.web.record.withdrawing import rows_known
from soilcompact.web.record.writing import Act, batches, commit, next_revision, writing

Key = tuple[str, str]


@dataclass(slots=True)
class Plan:
    """Each entry comes with its fingerprint. One that clashes has the name of a stored entry, and other readings."""

    new: list[tuple[Data, str]] = field(default_factory=list)
    clashing: list[tuple[Data, str]] = field(default_factory=list)
    known: list[str] = field(default_factory=list)
    renamed: list[str] = field(default_factory=list)
    stored: dict[Key, int] = field(default_factory=dict)


class Stored(NamedTuple):
    """The entries added or revised, and why the file's other rows were not."""

    entries: list[Entry]
    known: int = 0
    left_out: int = 0
    is_repeat: bool = False


def _key(data: Data, kind: str) -> Key:
    return data["values"]["lot"] if kind == "test" else "", data["name"]


def _free_name(key: Key, taken: set[Key], copies: dict[Key, int]) -> str:
    while (key[0], name := f"{key[1]} #{copies.setdefault(key, 2)}") in taken:
        copies[key] += 1
    taken.add((key[0], name))
    return name


def plan_of(incoming: Incoming) -> Plan:
    kind, plan = incoming.kind, Plan()
    plan.stored = {(lot, name): pk for lot, name, pk in live(kind).values_list("lot", "name", "pk")}
    known = rows_known(kind) if kind != "project" else set()
    taken, seen = {_key(data, kind) for data in incoming.entries}, set()
    copies: dict[Key, int] = {}
    for data in incoming.entries:
        fingerprint, key = fingerprint_of(data), _key(data, kind)
        is_known = fingerprint in known
        known.add(fingerprint)
        # A retest may keep the name of the test that it repeats.
        if key in seen or data["values"].get("retest_of") == data["name"]:
            data = data | {"name": _free_name(key, taken, copies)}
            plan.renamed += [] if is_known else [data["name"]]
        seen.add(key)
        if is_known:
            plan.known.append(fingerprint)
        else:
            (plan.clashing if _key(data, kind) in plan.stored else plan.new).append((data, fingerprint))
    return plan


def earlier_import(source: Source, kind: str, options: Mapping[str, Any]) -> Import | None:
    """One that left rows out does not count against the same reading of the file, which may now take them."""
    same = Import.objects.filter(file_id=source.sha256(), kind=kind, withdrawn=False).defer("rows")
    sheet, skipping = options.get("sheet"), (source.name, {**options, "clash": "skip"})
    unlike = (one for one in same if (one.name, one.options) != skipping)
    return next((one for one in unlike if not sheet or one.options.get("sheet") in (None, sheet)), None)


def _renamed(plan: Plan, kind: str) -> list[tuple[Data, str]]:
    """Clashing entries under free names. A retest in the file repeats the file's own test, so it follows."""
    rows = plan.new + plan.clashing
    taken = {*plan.stored, *(_key(data, kind) for data, _ in rows)}
    copies: dict[Key, int] = {}
    names = {(key := _key(data, kind)): _free_name(key, taken, copies) for data, _ in plan.clashing}
    for data, _ in rows:
        lot, name = _key(data, kind)
        data["name"] = names.get((lot, name), name)
        if repeated := names.get((lot, data["values"].get("retest_of"))):
            data["values"]["retest_of"] = repeated
    return rows


def _create(kind: str, rows: list[tuple[Data, str]], act: Act, origin: Import) -> list[Entry]:
    entries = [Entry(token=new_token(), kind=kind, data=data) for data, _ in rows]
    revisions = [
        next_revision(entry, "imported", act, origin=origin, fingerprint=fingerprint)
        for entry, (_, fingerprint) in zip(entries, rows, strict=True)
    ]
    Entry.objects.bulk_create(entries)
    Revision.objects.bulk_create(revisions)
    return entries


def _start_lots(incoming: Incoming, rows: list[tuple[Data, str]], act: Act, origin: Import) -> None:
    missing = dict.fromkeys(data["values"]["lot"] for data, _ in rows)
    for batch in batches(list(missing)):
        for lot in live("lot").filter(lot="", name__in=batch):
            check_unfrozen(lot)
            del missing[lot.name]
    if missing:
        adopt_spec(incoming.lot_values.get("spec"), act)
    about = {"values": incoming.lot_values, "units": {}, "details": dict(incoming.details)}
    _create("lot", [({"name": name, **about}, "") for name in missing], act, origin)


def store_file(source: Source, kind: str, options: Mapping[str, Any], act: Act) -> Stored:
    act = replace(act, why=f"From {source.name}")
    with collector_paused(), writing():
        incoming = read_incoming(source, kind, options)
        if kind != "project" and earlier_import(source, kind, options):
            return Stored([], is_repeat=True)
        plan = plan_of(incoming)
        choice = {"project": "revise", "standard": "both"}.get(kind, options.get("clash"))
        if plan.clashing and choice not in ("both", "revise", "skip"):
            names = listed((quoted(data["name"]) for data, _ in plan.clashing), most=4)
            raise InputError(f"The project has {names} already, with other readings. Choose what to do with them.")
        rows = _renamed(plan, kind) if choice == "both" else plan.new
        revised = plan.clashing if choice == "revise" else []
        counts = (len(plan.known), len(plan.clashing) if choice == "skip" else 0)
        if not rows and not revised:
            return Stored([], *counts)
        held = [*plan.known, *(fingerprint for _, fingerprint in rows + revised)]
        about = {"name": source.name, "kind": kind, "options": dict(options), "who": act.who}
        origin = Import.objects.create(file_id=Attachment.keep(source.data), rows=held, **about)
        if kind == "test":
            _start_lots(incoming, rows + revised, act, origin)
        entries = _create(kind, rows, act, origin)
        for data, fingerprint in revised:
            entries.append(entry := Entry.objects.get(pk=plan.stored[_key(data, kind)]))
            check_unfrozen(entry)
            entry.data = data
            commit(entry, "imported", act, origin=origin, fingerprint=fingerprint)
        shifts = refresh(entries)
        confirm(shifts if revised or kind != "test" else [], act)
        # The planner picks its indexes by these statistics.
        connection.cursor().execute("ANALYZE")
        return Stored(entries, *counts)
