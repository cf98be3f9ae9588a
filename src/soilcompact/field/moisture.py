"""Water content in place: oven, gauge, calcium carbide and Proctor needle. The most direct reading present is used."""

from itertools import pairwise

from soilcompact.core.steps import Working, pct
from soilcompact.core.units import G
from soilcompact.core.weighings import ImpossibleReading, mean_water_content, tin_water_content
from soilcompact.field.density import gauge_mean
from soilcompact.field.readings import FieldReading
from soilcompact.lab.results import ProctorTest


def _oven(r: FieldReading, work: Working) -> float | None:
    weighed = tin_water_content(r.tins, work, r.place) if r.tins else None
    if weighed is None and r.dry_soil and r.wet_soil and r.oven_water_content is None and not r.water_content:
        formula = "{w:percent} = {m:mass} / {m_dry:mass} − 1"
        return work.step("water content", formula, r.wet_soil / r.dry_soil - 1, r.wet_soil, r.dry_soil)
    return r.oven_water_content if weighed is None else weighed


def _read(r: FieldReading, bulk: float | None, work: Working) -> float | None:
    """As the gauge or the log gives it."""
    written = mean_water_content(r.water_content, work, r.place)
    moisture = gauge_mean("moisture density", r.moisture_density, r, work)
    if moisture is not None and (bulk or r.dry_density):
        dry = bulk - moisture if bulk else r.dry_density or 0
        if dry <= 0:
            raise ImpossibleReading("the moisture density is not below the bulk density")
        if written is None:
            formula = "{w:percent} = {M:density} / " + ("({ρ:density} − {M:density})" if bulk else "{ρd:density}")
            return work.step("gauge water content", formula, moisture / dry, moisture, bulk or dry)
        if abs(written - moisture / dry) > 0.003:
            message = (
                f"The water content of {pct(written)} is taken as an oven value, "
                f"in place of the gauge's {pct(moisture / dry)}."
            )
            work.find("moisture-replaced", "note", message, r.place)
    if written is None and bulk and r.dry_density and r.carbide is None and not r.tins and r.oven_water_content is None:
        return work.step(
            "water content",
            "{w:percent} = {ρ:density} / {ρd:density} − 1",
            bulk / r.dry_density - 1,
            bulk,
            r.dry_density,
        )
    return written


def _needle(r: FieldReading, curve: ProctorTest | None, work: Working) -> float | None:
    resistance = r.needle_resistance
    if resistance is None and r.needle_force is not None and r.needle_area:
        formula = "{q:pressure} = weight of {F:mass} / {A:area}"
        resistance = work.step(
            "needle resistance", formula, r.needle_force * G / r.needle_area, r.needle_force, r.needle_area
        )
    if resistance is None:
        return None
    pairs = zip(curve.points, curve._readings.specimens, strict=True) if curve else ()
    line = sorted(
        (p.w_pct / 100, s.needle_resistance) for p, s in pairs if p.used and p.w_pct is not None and s.needle_resistance
    )
    spans = [(a, b) for a, b in pairwise(line) if a[1] != b[1] and min(a[1], b[1]) <= resistance <= max(a[1], b[1])]
    found = [w1 + (resistance - q1) * (w2 - w1) / (q2 - q1) for (w1, q1), (w2, q2) in spans]
    if found and max(found) - min(found) < 1e-9:
        (w1, q1), (w2, q2) = spans[0]
        formula = (
            "{w:percent} = {w₁:percent} + ({q₁:pressure} − {q:pressure}) / ({q₁:pressure} − {q₂:pressure}) × "
            "({w₂:percent} − {w₁:percent})"
        )
        return work.step("water content from the needle", formula, found[0], w1, q1, resistance, q2, w2)
    cause = "is outside the curve's calibration" if not found else "matches more than one water content"
    if len(line) < 2:
        cause = 'needs a curve with a "needle resistance" column'
    message = f"The needle's {work.display.show(resistance, 'pressure')} {cause}, so it gives no water content."
    work.find("outside-range", "warning", message, r.place)
    return None


def water_and_densities(
    r: FieldReading, bulk: float | None, is_gauge: bool, curve: ProctorTest | None, work: Working
) -> tuple[float | None, float | None, float | None]:
    """Water content, bulk density and dry density."""
    oven, read, dry = _oven(r, work), _read(r, bulk, work), r.dry_density
    w = read
    if oven is not None:
        w = oven
        if read is not None and abs(oven - read) > 0.003:
            message = (
                f"The oven's {pct(oven)} of water replaces the {pct(read)} on the log, "
                f"an offset of {(oven - read) * 100:+.1f}."
            )
            work.find("moisture-replaced", "note", message, r.place)
    elif (
        read is not None
        and r.moisture_offset
        and is_gauge
        and not (r.water_content and r.moisture_density and _is_oven_value(work))
    ):
        w = work.step(
            "water content with the offset",
            "{w:percent} = {w_gauge:percent} + {offset:points}",
            read + r.moisture_offset,
            read,
            r.moisture_offset,
        )
    elif read is None and r.carbide is not None:
        if r.carbide >= 1:
            raise ImpossibleReading("the carbide meter cannot read 100 % of the wet mass")
        w = work.step(
            "water content from the carbide meter",
            "{w:percent} = {m} / (1 − {m})",
            r.carbide / (1 - r.carbide),
            r.carbide,
        )
    elif read is None:
        w = _needle(r, curve, work)
    if w is None or w < 0:
        return w, bulk, dry
    if bulk is None and dry is not None:
        # A gauge's bulk density stands even where its moisture, and so its dry density, is replaced.
        as_read = w if read is None or not (is_gauge or r.oven_water_content is not None) else read
        bulk = work.step("bulk density", "{ρ:density} = {ρd:density} × (1 + {w})", dry * (1 + as_read), dry, as_read)
        if as_read == w:
            return w, bulk, dry
    if bulk is None:
        return w, None, None
    found = work.step("dry density", "{ρd:density} = {ρ:density} / (1 + {w})", bulk / (1 + w), bulk, w)
    if dry and read in (w, None) and abs(found - dry) > 0.008 * found:
        message = (
            f"The log's dry density is {work.density(dry)}, but its other readings give {work.density(found)}, "
            "which is used."
        )
        work.find("readings-differ", "warning", message, r.place)
    return w, bulk, found


def _is_oven_value(work: Working) -> bool:
    return any(finding.code == "moisture-replaced" for finding in work.findings)
