"""Keeping each entry's standing in step with the record, and telling which verdicts moved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from soilcompact.core.findings import has_code
from soilcompact.core.inputs import is_assumed
from soilcompact.field.results import FieldTest, is_set_aside, rests_on_an_assumption
from soilcompact.reports.field_tables import compaction_text
from soilcompact.reports.field_view import is_open
from soilcompact.web.models import Entry, Standing
from soilcompact.web.record.counts import lots_moved_by
from soilcompact.web.record.forms import form_from
from soilcompact.web.record.judging import (
    Basis,
    JudgedLot,
    curve_basis,
    curve_from,
    judged_lots,
    live,
    referring,
    specification_from,
    verdict_today,
)
from soilcompact.web.record.writing import batches, digest_of
from soilcompact.writers.json_out import plain

COLUMNS = ("name", "lot", "uses", "status", "is_open", "words", "figures")
SEARCHED = ("date", "location", "lift", "remarks", "standard")
SEARCHED_IN_A_TEST = (*SEARCHED, "elevation", "zone", "soil", "gauge", "tested_by")
OF_A_TEST = ("date", "location", "lift", "dry_density_kg_m3", "w_pct", "compaction_pct", "w_offset_pct", "replaced_by")


class VerdictChange(NamedTuple):
    """A verdict that a change moves."""

    kind: str
    name: str
    lot: str
    before: str
    after: str


def _standing(
    entry: Entry, status: str | None, figures: dict[str, Any], uses: str = "", open: bool = False
) -> Standing:
    values = entry.data["values"]
    about = [values.get(key) for key in (SEARCHED_IN_A_TEST if entry.kind == "test" else SEARCHED)]
    words = " ".join(filter(None, (entry.name, entry.lot, uses, *about, *entry.data.get("details", {}).values())))
    return Standing(
        entry.pk, entry.kind, entry.name, entry.lot, uses, status or "", open, words.casefold()[:600], figures
    )


def _of_curve(entry: Entry) -> Standing:
    curve = curve_from(curve_basis(entry))
    standard = curve._readings.standard
    figures = {
        "mdd_kg_m3": curve.mdd_kg_m3,
        "omc_pct": curve.omc_pct,
        "soil": curve.details.get("soil"),
        "doubts": sum(finding.severity != "note" for finding in curve.findings),
        "approved": entry.approved,
        "assumed": is_assumed(curve.findings),
    }
    return _standing(entry, curve.status, figures, standard.name if standard else "")


def _spec_label(judged: JudgedLot, current: dict[str, Any]) -> str:
    spec = judged.basis["spec"]
    if not spec:
        return ""
    is_outdated = judged.frozen and current.get(spec["name"]) != spec["values"]
    return f"{spec['name']} (revision {spec['version']})" if is_outdated else str(spec["name"])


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
    marks = {
        "assumed": rests_on_an_assumption(test),
        "accepted": has_code(test.findings, "accepted"),
        "set_aside": is_set_aside(test),
    }
    return figures | {mark: True for mark, applies in marks.items() if applies}


def _of_lot(judged: JudgedLot, specs: dict[str, Any]) -> Iterator[Standing]:
    result, frozen, tests = judged.result, judged.frozen, list(_as_approved(judged))
    is_approved_pass = frozen and frozen["result"]["lots"][0]["verdict"] == "pass"
    for entry, test in zip(judged.tests, tests, strict=True):
        figures = _figures_of(test, judged)
        if open := is_open(test) and not is_approved_pass:
            figures |= {"remedy": test.remedy, "approved": bool(frozen)}
        yield _standing(entry, test.verdict, figures, entry.data["values"].get("proctor") or test.proctor or "", open)
    lots = frozen["result"]["lots"] if frozen else plain(result.lots)
    figures = dict(lots[0]) if lots else {}
    figures |= {"open_failures": len(figures.get("open_failures", ())), "approved": bool(frozen)}
    if any(map(rests_on_an_assumption, tests)):
        figures["assumed"] = True
    if any(finding["code"] == "accepted" for finding in figures.get("findings", ())):
        figures["accepted"] = True
    # An engineer approves what was on the page, and not what a colleague has added since.
    figures["seen"] = digest_of([judged.basis, [(test.pk, test.version) for test in judged.tests]])
    if today := verdict_today(judged):
        figures["today"] = today
    yield _standing(judged.lot, figures.get("verdict"), figures, _spec_label(judged, specs))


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
    for entry in entries:
        if entry.voided:
            yield _standing(entry, "void", {})
        elif entry.kind == "curve":
            yield _of_curve(entry)
        elif entry.kind == "spec":
            specification_from(entry.data)
            yield _standing(entry, "", {})
        elif entry.kind == "form":
            form_from(entry.data)
            yield _standing(entry, "", {})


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


def refresh_all() -> None:
    refresh([*Entry.objects.exclude(kind="test"), *Entry.objects.filter(kind="test", voided=True)])
