"""The warnings about a result. Its page, every list and its approval all take them from here."""

import datetime

from soilcompact.core.findings import Finding
from soilcompact.field.acceptances import ACCEPTABLE
from soilcompact.field.results import FieldTest
from soilcompact.lab.results import ProctorTest


def warnings_of_curve(curve: ProctorTest) -> list[Finding]:
    return [finding for finding in curve.findings if finding.severity != "note"]


def warnings_of_test(test: FieldTest) -> list[Finding]:
    return [finding for finding in test.findings if finding.severity == "warning"]


def warnings_of_its_curve(test: FieldTest) -> list[Finding]:
    """A maximum that another laboratory certified needs no points."""
    reference = test._reference
    if not reference or not reference.curve:
        return []
    needs_no_points = reference.is_certified and reference.highest_point is None
    warnings = warnings_of_curve(reference.curve)
    return [finding for finding in warnings if not (needs_no_points and finding.code == "too-few-points")]


def is_in_the_future(date: str | None) -> bool:
    # A day's grace, for a site east of its server.
    return (date or "")[:10] > str(datetime.date.today() + datetime.timedelta(1))


def count_of_warnings(test: FieldTest) -> int:
    return len(warnings_of_test(test)) + len(warnings_of_its_curve(test)) + is_in_the_future(test.date)


def has_a_doubt_to_accept(test: FieldTest) -> bool:
    return any(finding.severity == "error" and finding.code in ACCEPTABLE for finding in test.findings)
