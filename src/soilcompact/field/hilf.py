"""Hilf's rapid method: the density ratio from three or more specimens of the field soil, with no oven."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from soilcompact.core.errors import InputError
from soilcompact.core.findings import Finding
from soilcompact.core.given import Calculation, Given
from soilcompact.core.inputs import OtherReading
from soilcompact.core.rounding import percent, percent_or_none
from soilcompact.core.steps import Working
from soilcompact.core.wording import argument, by_face
from soilcompact.field.readings import FieldReading
from soilcompact.field.results import Verdict

# In kg/m³. Further off than these, the parabola does not stand for the specimens.
MAX_MISS, MAX_BELOW_A_SPECIMEN = 20, 5
# The distance from the optimum is the water added times 1 + w, and w is no more than this.
MAX_FIELD_WATER = 0.4


@dataclass(frozen=True, slots=True)
class HilfPoint:
    water_added_pct: float
    bulk_density_kg_m3: float
    converted_density_kg_m3: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Hilf(Calculation):
    """`w_offset_pct` is the field's water content minus the optimum. It and the last two need `field_w`."""

    compaction_pct: float | None = None
    peak_density_kg_m3: float | None = None
    water_added_pct: float | None = None
    w_offset_pct: float | None = None
    mdd_kg_m3: float | None = None
    omc_pct: float | None = None
    test: str | None
    lot: str | None
    bulk_density_kg_m3: float
    w_pct: float | None
    verdict: Verdict | None = None
    remedy: str | None = None
    points: tuple[HilfPoint, ...]
    # The same test as a row of a log.
    _reading: FieldReading


def _peak(z: list[float], converted: list[float], work: Working) -> tuple[float, float] | None:
    a, b, c = (float(factor) for factor in np.polyfit(z, converted, 2))
    top = -b / (2 * a) if a < -1e-6 else None
    if top is None or not min(z) < top < max(z):
        wetter = converted[-1] >= converted[0]
        following = max(z) + 0.02 if wetter else min(z) - 0.02
        message = (
            f"The specimens do not bracket a peak: the {'wet' if wetter else 'dry'} side is missing. "
            f"Compact another at {following * 100:+.1f} % of the wet mass."
        )
        work.find("no-peak", "error", message)
        return None
    peak = c + top * (b + top * a)
    work.say(
        "peak converted density",
        "the top of a parabola fitted to them",
        f"{work.density(peak)} at z = {top * 100:+.2f} %",
    )
    if (miss := max(abs(c + x * (b + x * a) - y) for x, y in zip(z, converted, strict=True))) > MAX_MISS:
        message = f"A specimen lies {work.density(miss)} off the parabola. Check it, and that all are of one sample."
        work.find("readings-differ", "warning", message)
    if peak < max(converted) - MAX_BELOW_A_SPECIMEN:
        message = (
            f"The parabola's top is below the specimen at {work.density(max(converted))}, "
            "so the ratio may flatter the fill."
        )
        work.find("below-measured", "warning", message)
    return top, peak


def _as_reading(given: Given, peak: float | None, offset: float | None, converted: list[float]) -> FieldReading:
    """Where the parabola fits badly, the peak may be as high as the densest specimen, or anywhere."""
    others = []
    for finding in given.work.findings:
        if finding.code == "below-measured":
            others.append(OtherReading(finding.message, (("converted_density", max(converted)),), finding.code))
        elif finding.code in ("readings-differ", "reading-assumed"):
            others.append(OtherReading(finding.message, None, finding.code))
    no_peak = Finding("no-reference", "error", "The Hilf specimens do not bracket a peak.")
    field_w = given.get("field_w")
    if offset is not None and field_w is None:
        choice = f"With no {argument('field_w')}, the distance from the optimum is known only roughly."
        others.append(OtherReading(choice, (("omc_offset", offset * (1 + MAX_FIELD_WATER)),), "not-determined"))
    return FieldReading(
        given.text("name") or "1",
        findings=() if peak else (no_peak,),
        lot=given.text("lot"),
        bulk_density=(given["field_bulk"],),
        water_content=() if field_w is None else (field_w,),
        converted_density=peak,
        omc_offset=offset,
        other_readings=tuple(others),
    )


def solve_hilf(given: Given, specimens: Sequence[tuple[float, float]]) -> Hilf:
    """Each specimen is the water added as a share of the wet mass, and the bulk density."""
    work, field_bulk, field_w = given.work, given["field_bulk"], given.get("field_w")
    if len({round(z, 4) for z, _ in specimens}) < 3:
        example = by_face(command='--point "2:2.11 g/cc", or a file', form='"2:2.11 g/cc", each on a line of its own')
        raise InputError(f"Give three or more specimens with different water added, such as {example}.")
    z, bulks = (list(column) for column in zip(*sorted(specimens), strict=True))
    if max(map(abs, z)) > 0.3 or z[-1] - z[0] < 0.005:
        raise InputError(
            f"The water added runs from {z[0] * 100:g} to {z[-1] * 100:g} %, which cannot be right. "
            "Give it in percent of the wet mass, such as 0, 2 and 4."
        )
    if wrong := [bulk for bulk in bulks if not 400 <= bulk <= 3600]:
        raise InputError(f"No specimen has a bulk density of {work.density(wrong[0])}. Check the number and its unit.")
    formula = "{ρc:density} = {ρ:density} / (1 + {z})"
    converted = [
        work.step(f"converted density at {a * 100:+g} %", formula, b / (1 + a), b, a)
        for a, b in zip(z, bulks, strict=True)
    ]
    points = tuple(map(HilfPoint, map(percent, z), bulks, converted))
    peak = _peak(z, converted, work)
    result = Hilf(
        test=given.text("name"),
        lot=given.text("lot"),
        bulk_density_kg_m3=field_bulk,
        w_pct=percent_or_none(field_w),
        points=points,
        _reading=_as_reading(given, None, None, converted),
        **given.record(),
    )
    if not peak:
        return result
    top, density = peak
    ratio = work.step(
        "density ratio", "{R:percent} = {ρfield:density} / {ρp:density}", field_bulk / density, field_bulk, density
    )
    offset = mdd = omc = None
    if field_w is not None and field_w + z[0] * (1 + field_w) < -1e-9:
        raise InputError(
            f"{argument('field_w')}: soil with {field_w * 100:g} % of water cannot lose {-z[0] * 100:g} % of its "
            "wet mass. Check both."
        )
    if field_w is not None:
        offset = work.step(
            "field water against the optimum",
            "{Δw:points} = −{zm:points} × (1 + {wf})",
            -top * (1 + field_w),
            top,
            field_w,
        )
        omc = work.step("optimum", "{OMC:percent} = {wf:percent} − {Δw:points}", field_w - offset, field_w, offset)
        mdd = work.step(
            "maximum dry density",
            "{MDD:density} = {ρp:density} / (1 + {wf})",
            density / (1 + field_w),
            density,
            field_w,
        )
    return replace(
        result,
        compaction_pct=percent(ratio),
        peak_density_kg_m3=density,
        water_added_pct=percent(top),
        w_offset_pct=percent_or_none(offset),
        mdd_kg_m3=mdd,
        omc_pct=percent_or_none(omc),
        _reading=_as_reading(given, density, -top if offset is None else offset, converted),
        **given.record(),
    )
