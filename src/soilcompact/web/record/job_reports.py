"""The daily report and the closing report of a job."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.db.models import F

from soilcompact.core.errors import InputError, counted, listed
from soilcompact.core.version import VERSION
from soilcompact.field.results import FieldResult
from soilcompact.reports.letterhead import Issue
from soilcompact.reports.outputs import document_bytes
from soilcompact.reports.pdf import Document
from soilcompact.web.models import Entry, Revision, Standing, day_of
from soilcompact.web.record.authority import NotAllowed
from soilcompact.web.record.details import project_display, project_values
from soilcompact.web.record.issuing import issue
from soilcompact.web.record.judging import JudgedLot, judged_lots, live
from soilcompact.web.record.lot_history import Section, sections_of
from soilcompact.web.record.results import letterhead, lots_result, project_details, voided_tests
from soilcompact.web.record.writing import Author, digest_of, writing


def _results(lots: Iterable[JudgedLot]) -> list[FieldResult]:
    """Return one for each specification."""
    groups = defaultdict(list)
    for judged in lots:
        if judged.tests or voided_tests(judged.lot):
            groups[digest_of(judged.basis["spec"])].append(judged)
    return [lots_result(group) for group in groups.values()]


def _issue(
    series: str,
    subject: str,
    title: str,
    document: Document,
    results: Sequence[FieldResult],
    sections: tuple[Section, ...],
    author: Author,
) -> Revision:
    def make_pdf(issued: Issue) -> bytes:
        return document_bytes(document, replace(letterhead(), issue=issued, sections=sections), project_display())

    readings = [(result.inputs[0].sha256, [why for _, why in result._voided]) for result in results]
    findings = [[finding.message for finding in lot.findings] for result in results for lot in result.lots]
    return issue(series, subject, title, [VERSION, readings, findings, sections, project_values()], make_pdf, author)


def _entered_by(day: str) -> tuple[Section, ...]:
    """Return who saved the day's tests that name no tester."""
    names = defaultdict(list)
    for entry, who in Revision.objects.filter(entry__day=day, number=1).values_list("entry__data", "who"):
        if "tested_by" not in entry["values"]:
            names[who].append(entry["name"])
    rows = tuple((who, listed(tests)) for who, tests in names.items())
    return (("Entered by, where no tester is named", rows),) if rows else ()


def _undated() -> tuple[Section, ...]:
    names = list(live("test").filter(day="").values_list("name", flat=True))
    return (("In no daily report", (("Tests with no date", listed(names)),)),) if names else ()


def issue_daily_report(day: str, author: Author) -> Revision:
    from soilcompact.reports.daily_report import daily_report

    with writing():
        tested = set(Entry.objects.filter(day=day).values_list("lot", flat=True))
        tested |= {test.lot for test in Entry.objects.filter(kind="test", voided=True) if day_of(test.data) == day}
        failing = Standing.objects.filter(kind="test", is_open__in=[True]).values_list("lot", flat=True)
        lots = list(judged_lots(sorted(tested.union(failing))))
        of_the_day = [judged.lot for judged in lots if judged.lot.name in tested]
        if not of_the_day:
            raise InputError(f"No test is dated {day}. Pick another day, or enter that day's tests first.")
        results, sections = _results(lots), sections_of(of_the_day) + _entered_by(day) + _undated()
        document = daily_report(day, results, project_details())
        return _issue("daily", day, f"Daily report, {day}", document, results, sections, author)


def _voided_lots() -> tuple[Section, ...]:
    """Their tests are in no result, and may have been failures."""
    rows = []
    for voiding in Revision.objects.filter(entry__kind="lot", entry__voided=True, number=F("entry__version")):
        name = voiding.data["name"]
        count = Entry.objects.filter(kind="test", lot=name).count()
        if count and not live("lot").filter(name=name).exists():
            why = f"Voided by {voiding.who} on {voiding.when[:10]}: {voiding.why}"
            rows.append((f"Lot {name}", f"It had {counted(count, 'test')}, all void. {why}"))
    return (("Voided lots", tuple(rows)),) if rows else ()


def _untested(lots: Sequence[JudgedLot]) -> tuple[Section, ...]:
    names = [judged.lot.name for judged in lots if not judged.tests]
    return (("Lots with no test that counts", (("Not accepted", listed(names, most=200)),)),) if names else ()


def issue_closing_report(author: Author) -> Revision:
    from soilcompact.reports.closing_report import OnRecord, closing_report

    if not author.is_engineer:
        raise NotAllowed("Only an engineer can issue the closing report. Ask one to sign in.")
    with writing():
        lots = list(judged_lots(live("lot").values_list("name", flat=True)))
        if not any(judged.tests for judged in lots):
            raise InputError("There are no tests to report yet. Enter or import some first.")
        results, changes = _results(lots), sections_of([judged.lot for judged in lots])
        record = OnRecord(sum(not judged.tests for judged in lots), sum(len(rows) for _, rows in changes))
        sections = _untested(lots) + _voided_lots() + changes
        document = closing_report(results, project_details(), record)
        return _issue("closing", "", "Closing report", document, results, sections, author)
