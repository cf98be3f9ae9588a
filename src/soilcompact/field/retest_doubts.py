"""A retest must show better fill, and not only an easier standard."""

from dataclasses import replace
from typing import Any

from soilcompact.core.errors import quoted
from soilcompact.core.rounding import percent_or_none
from soilcompact.field.case import Case, Context, Examination
from soilcompact.field.density import GAUGE_AGREEMENT
from soilcompact.field.figures import Figures
from soilcompact.field.readings import FieldReading, is_hilf
from soilcompact.field.reference import Reference
from soilcompact.field.results import FieldTest, error_codes, is_sound
from soilcompact.field.zones import zones_of

SETTLED_BY = "Rework and retest against the first test's maximum, or show that the soil is another."
# What a density is judged with, apart from its curve.
OF_THE_CURVE = ("mdd", "omc", "soil", "gs", "dry_min", "dry_max", "oversize_gs", "oversize_water_content")
OF_THE_HOLE = ("oversize", "corrected_mdd", "corrected_omc", "converted_density", "corrected_converted_density")


def _is_same_reading(figures: Figures, earlier: FieldTest) -> bool:
    """Whether the two are no further apart than repeat readings of one test may be."""
    for own, old in ((figures.dry, earlier.dry_density_kg_m3), (figures.bulk, earlier.bulk_density_kg_m3)):
        if own and old:
            return abs(own - old) <= GAUGE_AGREEMENT
    return False


def _has_an_easier_curve(own: Reference | None, earlier: FieldTest) -> bool:
    old = earlier._reference
    if not own or not old or not own.mdd or not old.mdd:
        return False
    return own.mdd < old.mdd or (earlier.verdict == "fail" and own.omc != old.omc)


def _what_differs(r: FieldReading, earlier: FieldTest, is_same_reading: bool) -> dict[str, Any]:
    """Return the earlier test's values where the retest has others. A new hole may have other stones."""
    old = earlier._reading
    names: tuple[str, ...] = OF_THE_CURVE
    if is_same_reading or (is_hilf(r) and not is_hilf(old)):
        names += OF_THE_HOLE
    elif r.oversize is None:
        names += ("corrected_mdd", "corrected_omc")
    values = {name: getattr(old, name) for name in names if getattr(old, name) != getattr(r, name)}
    # A test that was fully judged lacked nothing, so even its blanks are part of how it was judged.
    if is_sound(earlier):
        return {name: value for name, value in values.items() if value is not None or name != "soil"}
    return {name: value for name, value in values.items() if value is not None}


def _as_the_earlier_was_judged(case: Case, earlier: FieldTest, changes: dict[str, Any]) -> Case:
    r, reference = case.reading._replace(mdd=earlier._reading.mdd, omc=earlier._reading.omc), earlier._reference
    r = r._replace(**changes)
    if not reference or not reference.mdd:
        return Case(r, case.reference, zones=case.zones)
    r = r._replace(effort=None, gs=r.gs or (reference.curve.gs if reference.curve else None))
    # What was doubtful about the earlier curve is no doubt about the retest.
    bare = replace(reference, curve=None, effort=None, highest_point=None)
    return Case(r, bare, zones=case.zones)


def _check_against_its_zones(earlier: FieldTest, context: Context, work: Examination) -> None:
    """Another zone, material or depth may bring the same place under looser limits."""
    zones = zones_of(earlier._reading, context)
    if earlier.verdict == "fail" and work.case.zones is None and zones != zones_of(work.case.reading, context):
        message = f"It repeats {quoted(earlier.id)} under the limits of another zone."
        settled_by = "Rework and retest to the first test's limits, or correct the zone of whichever is wrong."
        work.add_doubt("retest-unlike", message, settled_by, work.case._replace(zones=zones), is_quiet=True)


def _check_against_the_logs_word(figures: Figures, earlier: FieldTest, work: Examination) -> None:
    """The same reading does not answer what the log held against the first one."""
    stated, name = earlier.stated, quoted(earlier.id)
    if not stated or not earlier.compaction_pct or not figures.compaction_pct:
        return
    if "log-differs" not in error_codes(earlier.findings):
        return
    message = f"It repeats the reading of {name}, which the log failed."
    if stated.compaction_pct and stated.compaction_pct < earlier.compaction_pct - 0.5:
        scaled = figures.compaction_pct * stated.compaction_pct / earlier.compaction_pct
        other = work.case._replace(compaction_pct=scaled, earlier=())
        work.add_doubt("retest-unlike", message, SETTLED_BY, other, is_quiet=True)
    elif (figures.compaction_pct, percent_or_none(figures.w)) == (earlier.compaction_pct, earlier.w_pct):
        work.add_doubt("retest-unlike", message, "Find out why the log failed it.", None)


def check_against_earlier_tests(figures: Figures, context: Context, work: Examination) -> None:
    case = work.case
    for earlier in case.earlier:
        _check_against_its_zones(earlier, context, work)
        is_same_reading = _is_same_reading(figures, earlier)
        if is_same_reading:
            _check_against_the_logs_word(figures, earlier, work)
        changes = _what_differs(case.reading, earlier, is_same_reading)
        # A retest on a higher curve is how a test on the wrong curve is put right.
        own_mdd = figures.soil.mdd if figures.soil else None
        is_on_a_higher_curve = own_mdd and earlier.mdd_kg_m3 and own_mdd > earlier.mdd_kg_m3
        has_changed = changes and earlier.verdict != "pass" and not is_on_a_higher_curve
        if has_changed or _has_an_easier_curve(case.reference, earlier):
            message = f"It repeats {quoted(earlier.id)} against another maximum, or with other stones or solids."
            other = _as_the_earlier_was_judged(case, earlier, changes)
            work.add_doubt("retest-unlike", message, SETTLED_BY, other, is_quiet=True)
