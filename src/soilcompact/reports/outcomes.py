"""What became of each test that did not simply pass."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from soilcompact.core.findings import has_code
from soilcompact.field.readings import FieldReading, loosely
from soilcompact.field.results import FieldResult, FieldTest, error_codes, is_set_aside

Fate = Literal["open", "cleared", "outweighed", "accepted", "voided"]


class Outcome(NamedTuple):
    test: FieldTest
    fate: Fate
    # The last sound retest of its place, which counts instead of it, and may itself have failed.
    retest: FieldTest | None = None
    why_voided: str = ""


def _has_other_water(r: FieldReading) -> bool:
    """Whether the water was measured in some way that needs no oven."""
    return bool(r.water_content or r.moisture_density or r.carbide or r.needle_resistance or r.needle_force)


def is_awaiting(test: FieldTest) -> bool:
    """Whether the test has its density, and has no verdict only because its oven weight is still to come."""
    if test.verdict not in ("incomplete", None) or test.replaced_by or test.w_pct is not None:
        return False
    if error_codes(test.findings) - {"missing-reading"}:
        return False
    if test.dry_density_kg_m3 is None and test.bulk_density_kg_m3 is None:
        return False
    if any(tin.tin_wet_soil is not None and tin.tin_dry_soil is None for tin in test._reading.tins):
        return True
    needs_water = test.verdict == "incomplete" or test.dry_density_kg_m3 is None
    return needs_water and not test._reading.tins and not _has_other_water(test._reading)


def voided_in(result: FieldResult) -> list[tuple[FieldTest, str]]:
    """Return the tests that were voided on the sheets or in the record, each with the reason."""
    voided = []
    for test in filter(is_set_aside, result.tests):
        reasons = " ".join(one.reason for one in test._reading.accepted if one.code == "marked-void")
        voided.append((test, f"Void in the log, and accepted as void: {reasons}"))
    return [*voided, *result._voided]


class Retests:
    """Finds the retest that counts instead of a test. Names can repeat, even within a lot."""

    def __init__(self, tests: Sequence[FieldTest]) -> None:
        self._named: dict[tuple[str | None, str], list[FieldTest]] = defaultdict(list)
        for test in tests:
            if test.retest_of and not test.replaced_by:
                self._named[test.lot, test.id].append(test)

    def instead_of(self, test: FieldTest) -> FieldTest | None:
        if not test.replaced_by:
            return None
        named = self._named[test.lot, test.replaced_by] or self._in_any_lot(test.replaced_by)
        named = [one for one in named if loosely(one.retest_of or "") == loosely(test.id)] or named
        named = [one for one in named if one.location == test.location] or named
        # Where nothing tells them apart, one that did not pass is taken, so that no failure is cleared by mistake.
        return min(named, key=lambda one: one.verdict == "pass", default=None)

    def _in_any_lot(self, name: str) -> list[FieldTest]:
        return [test for (_, other), tests in self._named.items() if other == name for test in tests]


def _did_not_pass(test: FieldTest) -> bool:
    return test.verdict != "pass" if test.verdict else bool(error_codes(test.findings))


def _fate(last: FieldTest, passed_lots: set[str | None]) -> Fate:
    if last.verdict == "pass":
        return "cleared"
    if last.verdict == "fail" and last.lot in passed_lots and not last.replaced_by:
        return "outweighed"
    return "open"


def outcomes_of(result: FieldResult) -> Iterator[Outcome]:
    """Yield each test that failed, was suspect or incomplete, or passes only because a doubt was accepted."""
    retests = Retests(result.tests)
    passed_lots = {lot.id for lot in result.lots if lot.verdict == "pass"}
    for test in result.tests:
        if is_set_aside(test):
            continue
        if _did_not_pass(test):
            retest = retests.instead_of(test)
            yield Outcome(test, _fate(retest or test, passed_lots), retest)
        elif has_code(test.findings, "accepted"):
            yield Outcome(test, "accepted")
    for test, why in voided_in(result):
        if _did_not_pass(test) or has_code(test.findings, "accepted"):
            yield Outcome(test, "voided", why_voided=why)
