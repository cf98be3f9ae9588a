"""Keeping each entry's standing in step with the record, and telling which verdicts moved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from soilcompact.core.findings import has_code
from soilcompact.core.inputs import is_assumed
from soilcompact.core.rounding import percent_or_none
from soilcompact.field.reference import reference_of
from soilcompact.field.results import FieldTest, is_set_aside, rests_on_an_assumption
from soilcompact.reports.field_tables import compaction_text
from soilcompact.reports.field_view import is_open
from soilcompact.web.models import Entry, Standing
from soilcompact.web.record.awaiting import AWAITING, is_awaiting
from soilcompact.web.record.counts import lots_moved_by
from soilcompact.web.record.details import chosen_system
from soilcompact.web.record.forms import form_from
from soilcompact.web.record.judging import (
    Basis,
    JudgedLot,
    curve_basis,
    curve_from,
    judged_lots,
    live,
    referring,
    spec_title,
    specification_from,
    verdict_today,
)
from soilcompact.web.record.warnings import count_of_warnings, has_a_doubt_to_accept, warnings_of_curve
from soilcompact.web.record.writing import batches, digest_of
from soilcompact.writers.json_out import plain

COLUMNS = ("name", "lot", "uses", "status", "is_open", "awaits", "words", "figures")
SEARCHED = ("date", "location", "lift", "remarks", "standard")
SEARCHED_IN_A_TEST = (*SEARCHED, "elevation", "zone", "soil", "gauge", "tested_by")
OF_A_TEST = ("date", "location", "lift", "dry_density_kg_m3", "w_pct", "compaction_pct", "w_offset_pct", "replaced_by")
# The lot's other doubts are those of its tests.
DOUBTS_OF_A_LOT = ("not-determined", "log-differs")


class VerdictChange(NamedTuple):
    """A verdict that a change moves."""

    kind: str
    name: str
    lot: str
    before: str
    after: str


def _standing(
    entry: Entry, status: str | None, figures: dict[str, Any], uses: str = "", is_open: bool = False, awaits: str = ""
) -> Standing:
    values = entry.data["values"]
    name = spec_title(entry.data) if entry.kind == "spec" else entry.name
    about = [values.get(key) for key in (SEARCHED_IN_A_TEST if entry.kind == "test" else SEARCHED)]
    words = " ".join(filter(None, (name, entry.lot, uses, *about, *entry.data.get("details", {}).values())))
    searched = words.casefold()[:600]
    return Standing(entry.pk, entry.kind, name, entry.lot, uses, status or "", is_open, awaits, searched, figures)


def _of_curve(entry: Entry, system: str | None) -> Standing:
    curve = curve_from(curve_basis(entry), system=system)
    standard, reference = curve._readings.standard, reference_of(curve)
    figures: dict[str, Any] = {
        "mdd_kg_m3": curve.mdd_kg_m3,
        "omc_pct": curve.omc_pct,
        "soil": curve.details.get("soil"),
        "doubts": len(warnings_of_curve(curve)),
        "approved": entry.approved,
        "assumed": is_assumed(curve.findings),
    }
    if reference.mdd:
        # What a test would be judged against, which may be the laboratory's certified result.
        figures["reference"] = [reference.mdd, percent_or_none(reference.omc)]
    status = AWAITING if "awaiting" in entry.data else curve.status
    awaits = "approval" if status == "ok" and not entry.approved else ""
    return _standing(entry, status, figures, standard.name if standard else "", awaits=awaits)


def _spec_label(judged: JudgedLot, current: dict[str, Any]) -> str:
    spec = judged.basis["spec"]
    if not spec:
        return ""
    is_outdated = judged.frozen and current.get(spec["name"]) != spec["values"]
    return f"{spec_title(spec)} (revision {spec['version']})" if is_outdated else spec_title(spec)


def _as_approved(judged: JudgedLot) -> Iterator[FieldTest]:
    """Yield each test with the figures that were approved. Every release has frozen these."""
    if not judged.frozen:
        yield from judged.result.tests
        return
    for test, then in zip(judged.result.tests, judged.frozen["result"]["tests"], strict=True):
        yield replace(test, **{key: then[key] for key in (*OF_A_TEST, "proctor", "verdict", "remedy")})


def _figures_of(test: FieldTest, judged: JudgedLot) -> dict[str, Any]:
    figures = {key: value for key in OF_A_TEST if (value := getattr(test, key)) is not None}
    figures["compaction"] = compaction_text(test.compaction_pct, judged.result.specification)
    if test.required_pct != judged.result.specification.min_compaction_pct:
        figures["required_pct"] = test.required_pct
    if doubts := count_of_warnings(test):
        figures["doubts"] = doubts
    marks = {
        "assumed": rests_on_an_assumption(test),
        "accepted": has_code(test.findings, "accepted"),
        "set_aside": is_set_aside(test),
    }
    return figures | {mark: True for mark, applies in marks.items() if applies}


def _of_test(entry: Entry, test: FieldTest, judged: JudgedLot) -> Standing:
    figures, frozen = _figures_of(test, judged), judged.frozen
    curve = entry.data["values"].get("proctor") or test.proctor or ""
    if is_awaiting(entry.data, test) and not frozen:
        return _standing(entry, AWAITING, figures | {"doubts": 0}, curve)
    is_approved_pass = frozen and frozen["result"]["lots"][0]["verdict"] == "pass"
    if not is_open(test) or is_approved_pass:
        return _standing(entry, test.verdict, figures, curve)
    figures |= {"remedy": test.remedy, "approved": bool(frozen)}
    awaits = "doubt" if has_a_doubt_to_accept(test) and not frozen else ""
    return _standing(entry, test.verdict, figures, curve, True, awaits)


def _what_the_lot_awaits(figures: dict[str, Any]) -> str:
    if figures["approved"]:
        return "check" if "today" in figures else ""
    errors = [finding["code"] for finding in figures.get("findings", ()) if finding["severity"] == "error"]
    if any(code in DOUBTS_OF_A_LOT for code in errors):
        return "doubt"
    return "approval" if figures.get("verdict") == "pass" else ""


def _of_lot(judged: JudgedLot, specs: dict[str, Any]) -> Iterator[Standing]:
    frozen, tests = judged.frozen, list(_as_approved(judged))
    members = [_of_test(entry, test, judged) for entry, test in zip(judged.tests, tests, strict=True)]
    yield from members
    lots = frozen["result"]["lots"] if frozen else plain(judged.result.lots)
    figures = dict(lots[0]) if lots else {}
    in_the_oven = {member.name for member in members if member.status == AWAITING}
    figures["open_failures"] = sum(name not in in_the_oven for name in figures.get("open_failures", ()))
    figures |= {"awaiting": len(in_the_oven), "approved": bool(frozen)}
    # The lot's own warnings, and its tests that count and have any.
    figures["doubts"] = sum(finding["severity"] == "warning" for finding in figures.get("findings", ()))
    figures["doubts"] += sum(bool(one.figures.get("doubts")) and "replaced_by" not in one.figures for one in members)
    if any(map(rests_on_an_assumption, tests)):
        figures["assumed"] = True
    if any(finding["code"] == "accepted" for finding in figures.get("findings", ())):
        figures["accepted"] = True
    # An engineer approves what was on the page, and not what a colleague has added since.
    figures["seen"] = digest_of([judged.basis, [(test.pk, test.version) for test in judged.tests]])
    if today := verdict_today(judged):
        figures["today"] = today
    label = _spec_label(judged, specs)
    yield _standing(judged.lot, figures.get("verdict"), figures, label, awaits=_what_the_lot_awaits(figures))


def _store(standings: Iterable[Standing]) -> list[VerdictChange]:
    moved = []
    for batch in batches(standings, 900):
        stored = Standing.objects.in_bulk([standing.pk for standing in batch])
        changed = []
        for new in batch:
            old = stored.get(new.pk)
            if old and all(getattr(old, column) == getattr(new, column) for column in COLUMNS):
                continue
            changed.append(new)
            if old and "void" not in (old.status, new.status) and new.kind != "curve":
                if old.status != new.status:
                    moved.append(VerdictChange(new.kind, new.name, new.lot, old.status, new.status))
                elif new.figures.get("today") not in (None, old.figures.get("today")):
                    stays = f"stays as approved; judged afresh it would be {new.figures['today']}"
                    moved.append(VerdictChange(new.kind, new.name, new.lot, old.status, stays))
        Standing.objects.bulk_create(changed, update_conflicts=True, unique_fields=["entry"], update_fields=COLUMNS)
    return moved


def _own_standings(entries: Iterable[Entry]) -> Iterator[Standing]:
    """Of what does not belong to a lot's result."""
    system = chosen_system()
    for entry in entries:
        if entry.voided:
            yield _standing(entry, "void", {})
        elif entry.kind == "curve":
            yield _of_curve(entry, system)
        elif entry.kind == "spec":
            specification_from(entry.data)
            yield _standing(entry, "", {})
        elif entry.kind == "form":
            form_from(entry.data)
            yield _standing(entry, "", {})
        elif entry.kind in ("request", "upgrade"):
            # Its second revision is the engineer's answer.
            yield _standing(entry, "", {}, awaits=entry.kind if entry.version == 1 else "")


def _lots_resting_on(entries: list[Entry]) -> set[str]:
    lots = {entry.lot or entry.name for entry in entries if entry.kind in ("test", "lot")}
    curves, specs = ({entry.name for entry in entries if entry.kind == kind} for kind in ("curve", "spec"))
    for batch in batches(curves):
        lots.update(Standing.objects.filter(kind="test", uses__in=batch).values_list("lot", flat=True))
    if specs:
        lots.update(lot.name for lot in referring(live("lot"), "spec", specs))
    return lots


def refresh(entries: list[Entry], more_lots: Iterable[str] = ()) -> list[VerdictChange]:
    """After these entries were changed. It raises where the library cannot use one, so the change is undone."""
    _store(_own_standings(entries))
    specs = {spec.name: spec.data["values"] for spec in live("spec")}
    current = Basis()
    lots = sorted(_lots_resting_on(entries).union(more_lots, lots_moved_by(current.counts)))
    return _store(standing for judged in judged_lots(lots, current) for standing in _of_lot(judged, specs))


def refresh_all() -> list[VerdictChange]:
    return refresh([*Entry.objects.exclude(kind="test"), *Entry.objects.filter(kind="test", voided=True)])
