"""The gauges that a day's tests were made with, and their standard counts."""

from collections.abc import Sequence

from soilcompact.core.errors import listed
from soilcompact.core.findings import has_code, messages_of
from soilcompact.field.counts import MAX_DRIFT
from soilcompact.field.density import may_be_gauge
from soilcompact.field.frequency import grouped
from soilcompact.field.readings import loosely
from soilcompact.field.results import FieldTest


def _is_by_gauge(test: FieldTest) -> bool:
    r = test._reading
    shows_a_gauge = r.gauge or r.density_count or r.moisture_count or r.moisture_density
    return may_be_gauge(r) and bool(shows_a_gauge or has_code(test.findings, "standard-count"))


def _about_counts(tests: Sequence[FieldTest]) -> str:
    """The tests' findings decide, since they were made from the gauge's whole history, which may be in other lots."""
    counts = {
        "density": [f"{test._reading.density_count:g}" for test in tests if test._reading.density_count],
        "moisture": [f"{test._reading.moisture_count:g}" for test in tests if test._reading.moisture_count],
    }
    kinds = [kind for kind in counts if counts[kind]]
    doubts = dict.fromkeys(message for test in tests for message in messages_of(test.findings, "standard-count"))
    if not kinds:
        return " ".join(["No standard count is recorded with these tests.", *doubts])
    figures = ", ".join(f"{kind} {listed(dict.fromkeys(counts[kind]))}" for kind in kinds)
    if doubts:
        return " ".join([f"Standard counts: {figures}. Not shown to be within tolerance.", *doubts])
    limits = listed(f"{MAX_DRIFT[kind] * 100:g} %" for kind in kinds)
    return f"Standard counts: {figures}. Within tolerance ({limits} of the gauge's mean)."


def gauge_rows(tests: Sequence[FieldTest]) -> list[tuple[str, str]]:
    gauges = grouped(filter(_is_by_gauge, tests), lambda test: loosely(test.gauge or ""))
    return [(of_one[0].gauge or "Gauge not named", _about_counts(of_one)) for of_one in gauges]
