"""Keeping each entry's standing in step with the record, and telling which verdicts moved."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import connection

from soilcompact.field.lots import judge_lot
from soilcompact.field.results import FieldTest
from soilcompact.field.specs import Specification
from soilcompact.web.data import EntryData
from soilcompact.web.models import Entry, LotSummary, Standing
from soilcompact.web.record import summaries
from soilcompact.web.record.bulk import insert, json_text
from soilcompact.web.record.counts import tests_recounted
from soilcompact.web.record.judging import Basis, JudgedAhead, JudgedLot, judged_whole, verdict_today
from soilcompact.web.record.lookup import live, live_lots, named, referring
from soilcompact.web.record.own_standings import OF_A_TEST, StandingRow, own_standings, standing_of, standing_of_test
from soilcompact.web.record.part_of_lot import PartOfLot, judge_part
from soilcompact.web.record.stored_specs import spec_title
from soilcompact.web.record.summaries import Share, share_of, summary_of
from soilcompact.web.record.writing import batches, digest_of
from soilcompact.writers.json_out import plain

# The lot's other doubts are those of its tests.
DOUBTS_OF_A_LOT = ("not-determined", "log-differs")


class VerdictChange(NamedTuple):
    """A verdict that a change moves."""

    kind: str
    name: str
    lot: str
    before: str
    after: str


def _spec_label(spec: EntryData | None, is_frozen: bool) -> str:
    if not spec:
        return ""
    if is_frozen and (not (today := named("spec", spec["name"])) or today.data["values"] != spec["values"]):
        return f"{spec_title(spec)} (revision {spec['version']})"
    return spec_title(spec)


def _as_approved(judged: JudgedLot) -> Iterator[FieldTest]:
    """Yield each test with the figures that were approved. Every release has frozen these."""
    if not judged.frozen:
        yield from judged.result.tests
        return
    for test, then in zip(judged.result.tests, judged.frozen["result"]["tests"], strict=True):
        yield replace(test, **{key: then[key] for key in (*OF_A_TEST, "proctor", "verdict", "remedy")})


def _what_the_lot_awaits(figures: dict[str, Any]) -> str:
    if figures["approved"]:
        return "check" if "today" in figures else ""
    errors = [finding["code"] for finding in figures.get("findings", ()) if finding["severity"] == "error"]
    if any(code in DOUBTS_OF_A_LOT for code in errors):
        return "doubt"
    return "approval" if figures.get("verdict") == "pass" else ""


def _of_lot(
    lot: Entry,
    result: Mapping[str, Any],
    shares: Sequence[Share],
    spec: EntryData | None,
    is_frozen: bool = False,
    today: str | None = None,
) -> StandingRow:
    figures = dict(result)
    in_the_oven = {share.name for share in shares if share.is_awaiting}
    figures["open_failures"] = sum(name not in in_the_oven for name in figures.get("open_failures", ()))
    figures |= {"awaiting": len(in_the_oven), "approved": is_frozen}
    # The lot's own warnings, and its tests that count and have any.
    figures["doubts"] = sum(finding["severity"] == "warning" for finding in figures.get("findings", ()))
    figures["doubts"] += sum([share.has_warnings for share in shares])
    if any(share.is_assumed for share in shares):
        figures["assumed"] = True
    if any(finding["code"] == "accepted" for finding in figures.get("findings", ())):
        figures["accepted"] = True
    # An engineer approves what was on the page, and not what a colleague has added since.
    figures["seen"] = digest_of([spec, "\n".join([share.state for share in shares])])
    if today:
        figures["today"] = today
    label = _spec_label(spec, is_frozen)
    return standing_of(lot, figures.get("verdict"), figures, label, awaits=_what_the_lot_awaits(figures))


def _of_tests(
    entries: Sequence[Entry],
    tests: Sequence[FieldTest],
    spec: Specification,
    frozen: Mapping[str, Any] | None,
    current: Basis,
) -> tuple[list[StandingRow], list[Share]]:
    standings, shares = [], []
    for entry, test in zip(entries, tests, strict=True):
        standings.append(standing := standing_of_test(entry, test, spec, frozen))
        shares.append(share_of(entry, test, standing, current))
    return standings, shares


def _of_whole(judged: JudgedLot, current: Basis) -> list[StandingRow]:
    frozen, tests = judged.frozen, list(_as_approved(judged))
    standings, shares = _of_tests(judged.tests, tests, judged.result.specification, frozen, current)
    if len(tests) >= summaries.MIN_TESTS:
        kept = list(map(summary_of, judged.tests, tests, shares))
        summaries.keep(judged.lot.name, judged.tests[0].data, kept, [one.number for one in kept])
    lots = frozen["result"]["lots"] if frozen else plain(judged.result.lots)
    result, spec = lots[0] if lots else {}, judged.basis["spec"]
    return [*standings, _of_lot(judged.lot, result, shares, spec, bool(frozen), verdict_today(judged))]


def _of_part(lot: Entry, part: PartOfLot, current: Basis) -> list[StandingRow]:
    standings, shares = _of_tests(part.entries, part.tests, part.context.spec, None, current)
    judged = list(map(summary_of, part.entries, part.tests, shares))
    kept = sorted([*part.others, *judged], key=attrgetter("number"))
    changed = [one.number for one in set(judged).symmetric_difference(part.before)]
    summaries.keep(lot.name, part.entries[0].data, kept, changed)
    result = judge_lot(lot.name, [one.member for one in kept], (), part.context)
    return [*standings, _of_lot(lot, plain(result), [one.share for one in kept], part.basis["spec"])]


def _of_lots(
    names: list[str],
    recounted: Mapping[str, Collection[int]],
    entries: list[Entry],
    current: Basis,
    ahead: Mapping[str, JudgedAhead],
) -> Iterator[StandingRow]:
    """After a change to tests alone, a lot that has a summary may be judged in part."""
    tests = {entry.id: entry for entry in entries if entry.kind == "test"}
    is_of_tests_alone = bool(entries) and len(tests) == len(entries)
    for batch in batches(names):
        lots, heads, parts = live_lots(batch), LotSummary.objects.in_bulk(batch), {}
        for lot in lots:
            head = heads.get(lot.name) if is_of_tests_alone else None
            if head and (part := judge_part(lot, head, [*tests, *recounted.get(lot.name, ())], current)):
                parts[lot.name] = part
        summaries.forget(heads.keys() - parts.keys())
        whole = judged_whole([lot for lot in lots if lot.name not in parts], current, tests, ahead)
        for lot in lots:
            if lot.name in parts:
                yield from _of_part(lot, parts[lot.name], current)
            else:
                yield from _of_whole(next(whole), current)


def _stored(numbers: Sequence[int]) -> dict[int, tuple[Any, ...]]:
    """Return each standing as a row, with its figures still as text."""
    columns = ", ".join(StandingRow._fields)
    with connection.cursor() as cursor:
        # Asked with IN, SQLite reads the whole table if it was small when last analysed.
        source = "json_each(%s) CROSS JOIN web_standing ON entry_id = value"
        cursor.execute(f"SELECT {columns} FROM {source}", [json.dumps(numbers)])
        return {row[0]: row for row in cursor.fetchall()}


def _verdict_moved(old: StandingRow, new: StandingRow) -> VerdictChange | None:
    if "void" in (old.status, new.status) or new.kind == "curve":
        return None
    if old.status != new.status:
        return VerdictChange(new.kind, new.name, new.lot, old.status, new.status)
    if new.figures.get("today") not in (None, old.figures.get("today")):
        stays = f"stays as approved; judged afresh it would be {new.figures['today']}"
        return VerdictChange(new.kind, new.name, new.lot, old.status, stays)
    return None


def _store(standings: Iterable[StandingRow]) -> list[VerdictChange]:
    moved = []
    for batch in batches(standings, 900):
        stored, changed = _stored([standing.entry_id for standing in batch]), []
        for new in batch:
            old, row = stored.get(new.entry_id), (*new[:-1], json_text(new.figures))
            if old == row:
                continue
            changed.append(row)
            if old and (change := _verdict_moved(StandingRow._make([*old[:-1], json.loads(old[-1])]), new)):
                moved.append(change)
        insert(Standing, StandingRow._fields, changed, replace=True)
    return moved


def _lots_resting_on(entries: list[Entry]) -> set[str]:
    lots = {entry.lot or entry.name for entry in entries if entry.kind in ("test", "lot")}
    curves, specs = ({entry.name for entry in entries if entry.kind == kind} for kind in ("curve", "spec"))
    for batch in batches(curves):
        lots.update(Standing.objects.filter(kind="test", uses__in=batch).values_list("lot", flat=True))
    if specs:
        lots.update(lot.name for lot in referring(live("lot"), "spec", specs))
    return lots


def refresh(
    entries: list[Entry], more_lots: Iterable[str] = (), ahead: Mapping[str, JudgedAhead] | None = None
) -> list[VerdictChange]:
    """After these entries were changed. It raises where the library cannot use one, so the change is undone."""
    current = Basis()
    _store(own_standings(entries, current.references.system))
    recounted = tests_recounted(current.counts, {entry.id for entry in entries})
    lots = sorted(_lots_resting_on(entries).union(more_lots, recounted))
    return _store(_of_lots(lots, recounted, entries, current, ahead or {}))


def refresh_all() -> list[VerdictChange]:
    LotSummary.objects.all().delete()
    return refresh([*Entry.objects.exclude(kind="test"), *Entry.objects.filter(kind="test", voided=True)])
