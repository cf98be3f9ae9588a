"""A log's own compaction and result beside ours. Where it knows worse than we do, it may know more."""

import re
from collections.abc import Iterable, Iterator, Set
from dataclasses import replace

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Code
from soilcompact.core.rounding import percent
from soilcompact.core.wording import by_face
from soilcompact.field.case import Context, Examination
from soilcompact.field.figures import Figures
from soilcompact.field.places import signed_numbers
from soilcompact.field.precision import density_rounding, percent_rounding
from soilcompact.field.readings import FieldReading, Stated
from soilcompact.field.results import FieldTest, LogCheck, StatedResult
from soilcompact.field.specs import Specification
from soilcompact.field.stated import water_content_pct

# The rounding of a log's readings explains no more than this, in points of compaction.
MAX_ROUNDING_POINTS = 0.5
# No two soils on one site have maxima further apart than this, as a share.
MAX_OTHER_MAXIMUM = 0.25
OWN_AIR_VOIDS = re.compile(r"(?i)^\W*(air ?voids?|va)\b")
OWN_SATURATION = re.compile(r"(?i)^\W*(degree of )?(saturation|sat|sr)\b")


def stated_result(stated: Stated | None, omc: float | None) -> StatedResult | None:
    if not stated:
        return None
    low, high = water_content_pct(stated.water_low, omc), water_content_pct(stated.water_high, omc)
    parts = (stated.compaction_pct, stated.verdict, stated.required_pct, low, high)
    return StatedResult(*parts) if any(parts) else None


def _is_reproduced(theirs: float, ours: float, r: FieldReading, mdd: float | None) -> bool:
    """Whether the rounding of the log's own figures explains the difference."""
    gap = abs(ours - theirs) - percent_rounding(theirs)
    if gap <= 1e-9 or gap > MAX_ROUNDING_POINTS:
        return gap <= 1e-9
    if r.wet_soil or r.cutter_wet_soil:
        return True
    densities = filter(None, (*r.bulk_density[:1], r.dry_density, r.converted_density or mdd))
    share = sum(density_rounding(density) / density for density in densities)
    if r.bulk_density and r.water_content:
        share += percent_rounding(percent(r.water_content[0])) / 100
    return gap <= ours * share


def _ways_to_work_it(
    r: FieldReading, figures: Figures, context: Context, work: Examination
) -> Iterator[tuple[float, str]]:
    """Yield each ratio that the log may have taken, with the slip or the difference of method that it stands for."""
    soil, reference, dry = figures.soil, work.case.reference, figures.dry
    if not soil or not soil.mdd or not dry:
        return
    if figures.stones and reference and reference.mdd:
        yield dry / reference.mdd, "it makes no correction for the oversize"
    if r.mdd:
        yield dry / r.mdd, f"it uses its own maximum of {work.density(r.mdd)}"
    yield soil.dry / soil.mdd / 100, "it is a fraction, and not a percentage"
    if figures.hole_volume and r.sand_in_cone and r.sand_density:
        hole_and_cone = figures.hole_volume + r.sand_in_cone / r.sand_density
        yield soil.dry / soil.mdd * figures.hole_volume / hole_and_cone, "it does not take off the sand in the cone"
    if r.dry_density:
        yield r.dry_density / soil.mdd, f"it uses its own dry density of {work.density(r.dry_density)}"
    if figures.bulk:
        yield figures.bulk / soil.mdd, "it divides the bulk density, and not the dry density, by the maximum"
        for w in r.water_content:
            yield figures.bulk / (1 + w) / soil.mdd, "it uses the water content as read, before it was corrected"
        yield figures.bulk * (1 - (figures.w or 0)) / soil.mdd, "it takes the water as a share of the wet mass"
    if reference and reference.curve and reference.curve.mdd_kg_m3:
        yield dry / reference.curve.mdd_kg_m3, "it uses the peak of the curve's points"
    for other in context.references.curves.values():
        if other.mdd:
            yield dry / other.mdd, f"it uses the curve {quoted(other.name)}"
    yield soil.mdd / soil.dry, "it divides the maximum by the dry density"


def _likely_cause(theirs: float, ours: float, figures: Figures, context: Context, work: Examination) -> str:
    r = work.case.reading
    for ratio, cause in _ways_to_work_it(r, figures, context, work):
        if abs(ratio * 100 - theirs) <= percent_rounding(theirs) + 0.1:
            return cause
    if sorted(f"{theirs:.1f}") == sorted(f"{ours:.1f}"):
        return "two of its digits are swapped"
    if not figures.soil or not figures.soil.mdd or abs(ours / theirs - 1) > MAX_OTHER_MAXIMUM:
        return "a slip in one of its figures"
    implied = work.density(figures.soil.mdd * ours / theirs)
    if theirs < ours and not figures.stones:
        return f"a maximum of {implied}, as of another soil or with stones allowed for"
    return f"a maximum of {implied}, or a slip in copying"


def check_stated_compaction(figures: Figures, spec: Specification, context: Context, work: Examination) -> None:
    r, ours = work.case.reading, figures.compaction_pct
    theirs = r.stated.compaction_pct if r.stated else None
    if not theirs or not ours or abs(ours - theirs) <= percent_rounding(theirs) + 1e-9:
        return
    is_slight = _is_reproduced(theirs, ours, r, figures.soil.mdd if figures.soil else None)
    message = f"The log gives {theirs:.1f} % compaction, and its readings give {ours:.1f} %."
    if is_slight:
        message += " Likely cause: it works from figures that it prints rounded."
    else:
        message += f" Likely cause: {_likely_cause(theirs, ours, figures, context, work)}."
    if theirs < ours or spec.max_compaction_pct:
        other = work.case._replace(compaction_pct=theirs)
        work.add_doubt(
            "log-differs",
            message,
            "Give the maximum and the oversize that it used, or correct its figure.",
            other,
            is_quiet=is_slight,
        )
    elif not is_slight:
        work.find("log-differs", "warning", message, r.place)


def check_stated_variation(figures: Figures, work: Examination) -> None:
    """A log that puts the water further from the optimum than we do has another optimum in mind."""
    r, reference, ours = work.case.reading, work.case.reference, figures.w_offset_pct
    if not r.stated or not r.stated.variation_pct or ours is None or not reference or not reference.omc:
        return
    theirs = r.stated.variation_pct
    if theirs <= abs(ours) + MAX_ROUNDING_POINTS:
        return
    message = (
        f"The log puts the water {theirs:g} percentage points from the optimum, "
        f"and its readings put it {abs(ours):.1f}."
    )
    checked = work.case._replace(reading=r._replace(stated=r.stated._replace(variation_pct=None)))
    for offset in (theirs, -theirs):
        other = checked._replace(reference=replace(reference, omc=reference.omc + (ours - offset) / 100))
        work.add_doubt("log-differs", message, "Give the optimum that it used, or correct its figure.", other)


def _why_the_log_passes_it(stated: Stated, ours: float | None, failed: Set[Code], spec: Specification) -> str:
    required = spec.min_compaction_pct or 0
    if "low-compaction" not in failed or ours is None:
        return "it judges the compaction alone"
    if stated.required_pct and stated.required_pct < required and ours >= stated.required_pct - 0.5:
        return f"it requires only {stated.required_pct:g} %"
    if ours >= required - 0.5:
        mend = by_face(command="give --rounding whole", form="set the specification's “Rounding” to 1 %")
        return f"it rounds to whole percents. If the contract allows that, {mend}"
    if stated.compaction_pct and stated.compaction_pct >= required:
        return "its own compaction is higher"
    return "it has a lower requirement in mind, or the result is a slip"


def check_stated_verdict(figures: Figures, failed: Set[Code], spec: Specification, work: Examination) -> None:
    r = work.case.reading
    if not r.stated:
        return
    if r.stated.verdict == "fail" and not failed:
        message = "The log marks this test as failed, though it meets every limit that was read."
        work.add_doubt("log-differs", message, "Find out which limit the log applies, and give it.", None)
    elif r.stated.verdict == "pass" and failed:
        cause = _why_the_log_passes_it(r.stated, figures.compaction_pct, failed, spec)
        work.find("log-differs", "warning", f"The log passes this test. Likely cause: {cause}.", r.place)


def check_stated_voids(failed: Set[Code], spec: Specification, work: Examination) -> None:
    """A log's own air voids or saturation may rest on a Gs that it does not show."""
    for label, text in work.case.reading.details:
        theirs = next(iter(signed_numbers(text.replace(",", "."))), None)
        if theirs is None:
            continue
        limit = None
        if OWN_AIR_VOIDS.match(label) and spec.max_air_voids_pct is not None and theirs > spec.max_air_voids_pct:
            limit = None if "high-air-voids" in failed else spec.max_air_voids_pct
        elif OWN_SATURATION.match(label) and spec.min_saturation_pct and 1 < theirs < spec.min_saturation_pct:
            limit = None if "low-saturation" in failed else spec.min_saturation_pct
        if limit is not None:
            message = f"The log's {quoted(label)} of {theirs:g} is outside the limit of {limit:g} %, and ours is not."
            work.add_doubt("log-differs", message, "Give the Gs that it used, or correct its figure.", None)


def log_check(tests: Iterable[FieldTest]) -> LogCheck | None:
    """Return None for a log that states neither compactions nor verdicts."""
    figures, verdicts = [], []
    for test in tests:
        if not test.stated:
            continue
        theirs, ours = test.stated.compaction_pct, test.compaction_pct
        if theirs:
            figures.append(ours is not None and _is_reproduced(theirs, ours, test._reading, test.mdd_kg_m3))
        if test.stated.verdict in ("pass", "fail") and test.verdict:
            verdicts.append(test.stated.verdict == test.verdict)
    if not figures and not verdicts:
        return None
    return LogCheck(len(figures), sum(figures), len(verdicts), sum(verdicts))
