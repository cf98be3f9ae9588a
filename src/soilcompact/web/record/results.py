"""Stored entries as the results that the library's reports take."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from django.db.models import F

from soilcompact.api.site import curve_doubts
from soilcompact.core.errors import InputError, listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.inputs import Input
from soilcompact.field.log_check import log_check
from soilcompact.field.readings import loosely
from soilcompact.field.results import FieldResult, FieldTest, Lot
from soilcompact.field.retests import with_soil_of
from soilcompact.field.sheet_doubts import case_of
from soilcompact.field.verdict import judge
from soilcompact.readers.files.source import Source
from soilcompact.readers.lab_files import ProctorResult
from soilcompact.reports.letterhead import TEXTS, Letterhead
from soilcompact.web.databases import project_path
from soilcompact.web.models import Attachment, Entry, Revision
from soilcompact.web.record.details import project_values
from soilcompact.web.record.fuller import is_same_test
from soilcompact.web.record.judging import (
    Basis,
    JudgedLot,
    context_of,
    curve_basis,
    curve_from,
    frozen_curves,
    verdict_today,
)
from soilcompact.web.record.readings import field_reading
from soilcompact.web.record.writing import batches, digest_of


def letterhead(own_details: Mapping[str, str] | None = None) -> Letterhead:
    """A letterhead's details overrule a test's own, so the project's go in only where they are asked for."""
    values = project_values()
    logo = Source("logo", Attachment.objects.get(pk=values["logo"]).content()) if "logo" in values else None
    return Letterhead(own_details or {}, values.get("paper"), logo)


def project_details() -> dict[str, str]:
    return {key: text for key, text in project_values().items() if key in TEXTS}


def _input(readings: object) -> tuple[Input]:
    return (Input(project_path().name, digest_of(readings), (), ()),)


def curves_result(entries: Iterable[Entry]) -> ProctorResult:
    bases, details = list(map(curve_basis, entries)), project_details()
    if not bases:
        raise InputError("The project has no curves yet. Enter or import one first.")
    tests = tuple(replace(curve, details=details | dict(curve.details)) for curve in map(curve_from, bases))
    return ProctorResult(tests=tests, inputs=_input([basis["data"] for basis in bases]))


def _changed_since_approval(judged: JudgedLot) -> bool:
    then = judged.frozen["result"] if judged.frozen else None
    now = [one.verdict for one in (*judged.result.tests, *judged.result.lots)]  # type: ignore[attr-defined]
    return bool(then and [one["verdict"] for one in (*then["tests"], *then["lots"])] != now)


def _with_approval(judged: JudgedLot) -> Lot:
    lot, approval = judged.result.lots[0], judged.approval
    if not approval:
        return lot
    message = f"The result was approved by {approval.who} on {approval.when[:10]}."
    if judged.outdated:
        message += f" It rests on the curve {listed(map(quoted, judged.outdated))} as it then stood, since changed."
    findings = [Finding("approved", "note", message)]
    if today := verdict_today(judged):
        findings.append(Finding("check-again", "warning", f"Judged afresh, it would be {today}."))
    return replace(lot, findings=(*lot.findings, *findings))


def _voidings(lots: Sequence[JudgedLot]) -> dict[str, list[Revision]]:
    """Return by lot the last revision of each voided test, which is the one that voided it."""
    found = defaultdict(list)
    for batch in batches(judged.lot.name for judged in lots):
        voided = Entry.objects.filter(kind="test", lot__in=batch, voided=True)
        for revision in Revision.objects.filter(entry__in=voided, number=F("entry__version")).order_by("entry"):
            found[revision.data["values"]["lot"]].append(revision)
    return found


def _voided_in(judged: JudgedLot, voidings: list[Revision], current: Basis) -> Iterator[tuple[FieldTest, str]]:
    tests = [revision.data for revision in voidings]
    curves = current.of_lot(judged.lot.data, tests)["curves"] | judged.basis["curves"]
    context = context_of(tests, judged.basis, frozen_curves(judged.basis | {"curves": curves}))
    counted = {test.name: test.data for test in judged.tests}
    readings = {loosely(test.id): test._reading for test in judged.result.tests}
    for revision in voidings:
        reading, is_withdrawn = field_reading(revision.data), revision.action == "withdrawn"
        # A file that was withdrawn and read again has lost no test.
        if is_withdrawn and reading.test in counted and is_same_test(revision.data, counted[reading.test]):
            continue
        if first := readings.get(loosely(reading.retest_of or "")):
            reading = with_soil_of(reading, first)
        readings.setdefault(loosely(reading.test), reading)
        how = "Withdrawn with its file from" if is_withdrawn else "Voided in"
        why = f"{how} lot {quoted(judged.lot.name)} by {revision.who} on {revision.when[:10]}: {revision.why}"
        yield judge(case_of(reading, context), context), why


def _voided(lots: Sequence[JudgedLot]) -> tuple[tuple[FieldTest, str], ...]:
    if not (voidings := _voidings(lots)):
        return ()
    current = Basis()
    concerned = (judged for judged in lots if judged.lot.name in voidings)
    return tuple(one for judged in concerned for one in _voided_in(judged, voidings[judged.lot.name], current))


def lots_result(judged_lots: Iterable[JudgedLot]) -> FieldResult:
    """The lots must share a specification."""
    every_lot = sorted(judged_lots, key=lambda judged: judged.lot.pk)
    lots = [judged for judged in every_lot if judged.tests]
    if not lots:
        raise InputError("There are no tests to report yet. Enter or import some first.")
    shared = set.intersection(*(set(judged.lot.data.get("details", {}).items()) for judged in lots))
    tests = tuple(test for judged in lots for test in judged.result.tests)
    result = replace(
        lots[0].result,
        tests=tests,
        log_check=log_check(tests),
        _voided=_voided(every_lot),
        lots=tuple(map(_with_approval, lots)),
        details=project_details() | dict(sorted(shared)),
        inputs=_input([[judged.basis, judged.lot.data, [test.data for test in judged.tests]] for judged in lots]),
    )
    message = "This release judges the lot otherwise than the one that it was approved with. The approved PDF stands."
    differing = [
        Finding("approved-differs", "warning", message, f"Lot {judged.lot.name}")
        for judged in lots
        if _changed_since_approval(judged)
    ]
    return replace(result, findings=(*differing, *curve_doubts(result)))
