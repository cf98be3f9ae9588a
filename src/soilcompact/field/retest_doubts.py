"""A retest must show better fill, and not only an easier standard."""

from dataclasses import replace

from soilcompact.core.errors import quoted
from soilcompact.field.case import Case, Examination
from soilcompact.field.figures import Figures
from soilcompact.field.reference import Reference
from soilcompact.field.results import FieldTest

# Two densities that are within this share of each other may be one reading.
SAME_READING = 0.003
SETTLED_BY = "Rework and retest against the first maximum, or show that the soil is another."


def _is_same_reading(figures: Figures, earlier: FieldTest) -> bool:
    for own, old in ((figures.dry, earlier.dry_density_kg_m3), (figures.bulk, earlier.bulk_density_kg_m3)):
        if own and old and abs(own - old) <= SAME_READING * old:
            return True
    return False


def _is_easier(own: Reference | None, earlier: FieldTest) -> bool:
    old = earlier._reference
    if not own or not old or not own.mdd or not old.mdd:
        return False
    return own.mdd < old.mdd or (earlier.verdict == "fail" and own.omc != old.omc)


def _as_the_earlier_was_judged(case: Case, earlier: FieldTest, is_same_reading: bool) -> Case:
    """A new hole has its own stones and its own Hilf peak. The old reading has the old ones."""
    old, reference = earlier._reading, earlier._reference
    r = case.reading._replace(mdd=None, omc=None, effort=None, soil=old.soil, gs=old.gs or case.reading.gs)
    if old.dry_min:
        r = r._replace(dry_min=old.dry_min, dry_max=old.dry_max or old.mdd)
    if is_same_reading:
        r = r._replace(
            oversize=earlier.oversize_pct and earlier.oversize_pct / 100,
            corrected_mdd=old.corrected_mdd,
            corrected_omc=old.corrected_omc,
            converted_density=old.converted_density,
            corrected_converted_density=old.corrected_converted_density,
        )
    if reference and reference.mdd:
        r = r._replace(gs=r.gs or (reference.curve.gs if reference.curve else None))
        # What was doubtful about the earlier curve is no doubt about the retest.
        reference = replace(reference, curve=None, effort=None, highest_point=None)
    else:
        reference = case.reference
    return Case(r, reference, zones=case.zones)


def _what_has_changed(figures: Figures, earlier: FieldTest, work: Examination) -> str | None:
    r, old = work.case.reading, earlier._reading
    if _is_easier(work.case.reference, earlier):
        assert earlier._reference
        return f"another maximum or optimum than that test's {work.density(earlier._reference.mdd)}"
    if earlier.verdict == "pass":
        return None
    has_risen = (figures.compaction_pct or 0) > (earlier.compaction_pct or 200)
    if has_risen and _is_same_reading(figures, earlier):
        return "the same density, and a lower maximum or fewer stones"
    if (old.soil and r.soil != old.soil) or (old.gs and r.gs != old.gs):
        return "another material or Gs"
    if old.dry_min and (r.dry_min, r.dry_max) != (old.dry_min, old.dry_max):
        return "other loosest and densest states"
    return None


def check_against_earlier_tests(figures: Figures, work: Examination) -> None:
    for earlier in work.case.earlier:
        if change := _what_has_changed(figures, earlier, work):
            message = f"It repeats {quoted(earlier.id)} with {change}."
            other = _as_the_earlier_was_judged(work.case, earlier, _is_same_reading(figures, earlier))
            work.add_doubt("retest-unlike", message, SETTLED_BY, other, is_quiet=True)
