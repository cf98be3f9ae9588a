"""The warnings about a result. Its page, every list, its reports and its approval all take them from here."""

from soilcompact.core.findings import Finding
from soilcompact.field.results import FieldTest, is_set_aside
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


def passes_with_a_warning(test: FieldTest) -> bool:
    counts = test.verdict == "pass" and not test.replaced_by and not is_set_aside(test)
    return counts and bool(warnings_of_test(test) or warnings_of_its_curve(test))
