"""One day's part of a log that was judged as a whole."""

import datetime
from collections.abc import Iterable
from dataclasses import fields, replace

from soilcompact.core.errors import InputError, counted, listed, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.wording import argument
from soilcompact.field.log_check import log_check
from soilcompact.field.results import DayResult, FieldResult, FieldTest

MAX_DAYS_LISTED = 20


def iso_day(text: str) -> str:
    """
    >>> iso_day("2026-03-02 09:30:00")
    '2026-03-02'
    """
    try:
        return datetime.datetime.fromisoformat(text).date().isoformat()
    except ValueError:
        raise InputError(f"{argument('day')} needs a date such as 2026-03-02, not {quoted(text)}.") from None


def day_of(test: FieldTest) -> str:
    """Return "" for a test with no date, or with one that could not be read."""
    return (test.date or "")[:10]


def of_the_day(result: FieldResult, day: str) -> FieldResult:
    """Return the day's tests, voided ones too, and the lots that they are of."""
    tests = tuple(test for test in result.tests if day_of(test) == day)
    voided = tuple((test, why) for test, why in result._voided if day_of(test) == day)
    names = {test.lot for test in tests} | {test.lot for test, _ in voided}
    lots = tuple(lot for lot in result.lots if lot.id in names)
    return replace(result, tests=tests, lots=lots, log_check=log_check(tests), _voided=voided)


def about_undated(tests: Iterable[FieldTest]) -> str:
    """Return "" where every test has a date."""
    names = [test.id for test in tests if not test.date]
    if not names:
        return ""
    return f"Not shown, though they may be of this day: {counted(len(names), 'test')} with no date ({listed(names)})."


def _about_unread_dates(tests: Iterable[FieldTest]) -> str:
    written = next(filter(None, (test._reading.date_as_written for test in tests if not test.date)), None)
    if not written:
        return ""
    return f" The date {quoted(written)} was not read. Give {argument('date_order')}, or correct it."


def _no_such_day(result: FieldResult, day: str) -> InputError:
    days = sorted({day_of(test) for test in result.tests} - {""})
    unread = _about_unread_dates(result.tests)
    if not days:
        mend = unread or f' Fill in "date", or leave out {argument("day")}.'
        return InputError(f"No test has a date that can be read.{mend}")
    message = f"No test is dated {day}. The log has tests on {listed(days, most=MAX_DAYS_LISTED)}."
    if len(days) > MAX_DAYS_LISTED:
        asked = datetime.date.fromisoformat(day)
        nearest = sorted(days, key=lambda other: abs(datetime.date.fromisoformat(other) - asked))[:6]
        message = (
            f"No test is dated {day}. The log has tests on {len(days):,} days from {days[0]} to {days[-1]}; "
            f"the nearest are {listed(sorted(nearest))}."
        )
    if undated := sum(not test.date for test in result.tests):
        message += f" It also has {counted(undated, 'test')} with no date.{unread}"
    return InputError(message)


def one_day(result: FieldResult, day: str) -> DayResult:
    part = of_the_day(result, day)
    if not part.tests:
        raise _no_such_day(result, day)
    message = (
        f"Only the tests of {day} are shown: {len(part.tests):,} of {len(result.tests):,}. "
        "Each lot's figures and verdict are those of all its days."
    )
    findings = [Finding("day-selected", "note", message)]
    if undated := about_undated(result.tests):
        findings.append(Finding("row-skipped", "warning", undated))
    part = replace(part, findings=(*findings, *result.findings))
    return DayResult(**{field.name: getattr(part, field.name) for field in fields(part)}, _day=day, _whole=result)
