"""Curves and field tests that await their oven weights. That is a stage of the work, and no fault."""

from dataclasses import replace

from soilcompact.field.results import FieldTest
from soilcompact.lab.results import ProctorTest
from soilcompact.web.data import EntryData, Texts, without

AWAITING = "awaiting"
# A slip in what has been weighed is best told while the specimens are still on the bench.
TOLD_MEANWHILE = (
    "implausible-value",
    "above-saturation",
    "mould-volume",
    "tins-differ",
    "calibration-due",
    "register-differs",
)
OTHER_WATER = {
    "water_content",
    "moisture_density",
    "carbide",
    "needle_resistance",
    "needle_force",
    "dry_density",
    "oven_water_content",
    "converted_density",
}


def _has_a_tin_in_the_oven(values: Texts) -> bool:
    wet = [key for key in values if key.startswith("tin_wet_soil")]
    return any(key.replace("wet", "dry") not in values for key in wet)


def points_in_the_oven(curve: EntryData) -> list[int]:
    """Return the numbers of the points that have been weighed wet, and not yet dry."""
    numbers = []
    for number, point in enumerate(curve["points"], 1):
        has_water = any(key.startswith(("water_content", "tin_dry_soil")) for key in point)
        is_compacted = not point.keys().isdisjoint(("mould_wet_soil", "wet_soil", "bulk_density"))
        lacks_water = is_compacted and not has_water and "dry_density" not in point
        if "exclude" not in point and (_has_a_tin_in_the_oven(point) or lacks_water):
            numbers.append(number)
    return numbers


def _is_in_the_oven(test: EntryData, water_by: str) -> bool:
    values = test["values"]
    if not values.keys().isdisjoint(OTHER_WATER):
        return False
    return "tin_dry_soil" not in values and (water_by == "oven tin" or "tin_wet_soil" in values)


def with_awaiting_settled(data: EntryData) -> EntryData:
    """Return the entry without its mark once nothing is left in the oven."""
    if "awaiting" not in data:
        return data
    if "points" in data:
        is_waiting = bool(points_in_the_oven(data))
    else:
        is_waiting = _is_in_the_oven(data, data["awaiting"]["layout"]["water"])
    return data if is_waiting else without(data, "awaiting")


def with_no_result_yet(curve: ProctorTest) -> ProctorTest:
    """The points that are dry may show a peak, but nothing is judged against it until the others are."""
    findings = tuple(finding for finding in curve.findings if finding.code in TOLD_MEANWHILE)
    return replace(
        curve,
        status="too-few-points",
        mdd_kg_m3=None,
        omc_pct=None,
        rounded=None,
        at_optimum=None,
        corrected=None,
        lab=None,
        next_w_pct=None,
        findings=findings,
    )


def is_awaiting(data: EntryData, test: FieldTest) -> bool:
    """A test whose other readings cannot be right is suspect at once."""
    return "awaiting" in data and test.w_pct is None and test.verdict in ("incomplete", None)
