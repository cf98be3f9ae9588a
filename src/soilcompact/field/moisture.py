"""Water content in place: oven, gauge, calcium carbide and Proctor needle. The most direct reading present is used."""

from itertools import pairwise

from soilcompact.core.steps import Working, pct
from soilcompact.core.units import G
from soilcompact.core.weighings import ImpossibleReading, mean_water_content, tin_water_content
from soilcompact.field.density import gauge_mean, may_be_gauge
from soilcompact.field.readings import FieldReading
from soilcompact.lab.results import ProctorTest

# Two water contents this close are one reading, rounded differently.
SAME_WATER = 0.003


def _oven(r: FieldReading, work: Working) -> float | None:
    weighed = tin_water_content(r.tins, work, r.place) if r.tins else None
    if weighed is None and r.dry_soil and r.wet_soil and r.oven_water_content is None and not r.water_content:
        formula = "{w:percent} = {m:mass} / {m_dry:mass} − 1"
        return work.step("water content", formula, r.wet_soil / r.dry_soil - 1, r.wet_soil, r.dry_soil)
    return r.oven_water_content if weighed is None else weighed


def _carbide(dial: float, work: Working) -> float:
    if dial >= 1:
        raise ImpossibleReading("the carbide meter cannot read 100 % of the wet mass")
    return work.step("water content from the carbide meter", "{w:percent} = {m} / (1 − {m})", dial / (1 - dial), dial)


def _gauge(r: FieldReading, bulk: float | None, work: Working) -> tuple[float | None, float | None]:
    """The water content from a moisture density, and the bulk density."""
    moisture = gauge_mean("moisture density", r.moisture_density, r, work)
    if moisture is not None and bulk is None and r.dry_density:
        formula = "{ρ:density} = {ρd:density} + {M:density}"
        bulk = work.step("bulk density", formula, r.dry_density + moisture, r.dry_density, moisture)
    if moisture is None or bulk is None:
        return None, bulk
    if bulk <= moisture:
        raise ImpossibleReading("the moisture density is not below the bulk density")
    formula = "{w:percent} = {M:density} / ({ρ:density} − {M:density})"
    return work.step("gauge water content", formula, moisture / (bulk - moisture), moisture, bulk), bulk


def _needle(r: FieldReading, curve: ProctorTest | None, work: Working) -> float | None:
    resistance = r.needle_resistance
    if resistance is None and r.needle_force is not None and r.needle_area:
        formula = "{q:pressure} = weight of {F:mass} / {A:area}"
        resistance = work.step(
            "needle resistance", formula, r.needle_force * G / r.needle_area, r.needle_force, r.needle_area
        )
    if resistance is None:
        if r.needle_force is not None:
            work.find("missing-reading", "warning", "The needle's force needs the area of its tip.", r.place)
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


def _water(
    r: FieldReading, bulk: float | None, curve: ProctorTest | None, work: Working
) -> tuple[float | None, float | None, float | None]:
    """The water content to use, the one that the gauge or the log gave, and the bulk density."""
    direct, source = _oven(r, work), "The oven's"
    written = mean_water_content(r.water_content, work, r.place)
    read, bulk = _gauge(r, bulk, work) if r.moisture_density else (None, bulk)
    if read is not None and written is not None and direct is None and abs(written - read) > SAME_WATER:
        direct, source = written, "Taken as an oven value, the log's"
    elif written is not None:
        read = written
    elif direct is None and r.carbide is not None:
        direct, source = _carbide(r.carbide, work), "The carbide meter's"
    if direct is not None:
        if read is not None and abs(direct - read) > SAME_WATER:
            message = (
                f"{source} {pct(direct)} of water replaces the reading of {pct(read)}, "
                f"an offset of {(direct - read) * 100:+.1f}."
            )
            work.find("moisture-replaced", "note", message, r.place)
        return direct, read, bulk
    if read is None and bulk and r.dry_density:
        formula = "{w:percent} = {ρ:density} / {ρd:density} − 1"
        read = work.step("water content", formula, bulk / r.dry_density - 1, bulk, r.dry_density)
    if read is None:
        return _needle(r, curve, work), None, bulk
    if r.moisture_offset and may_be_gauge(r):
        formula, offset = "{w:percent} = {w_gauge:percent} + {offset:points}", r.moisture_offset
        return work.step("water content with the offset", formula, read + offset, read, offset), read, bulk
    return read, read, bulk


def water_and_densities(
    r: FieldReading, bulk: float | None, curve: ProctorTest | None, work: Working
) -> tuple[float | None, float | None, float | None]:
    """Water content, bulk density and dry density."""
    (w, read, bulk), dry = _water(r, bulk, curve, work), r.dry_density
    if w is None or w < 0:
        return w, bulk, dry
    if bulk is None and dry is not None:
        # A gauge's bulk density stands even where its moisture, and so its dry density, is replaced.
        as_read = w if read is None or not (r.oven_water_content is not None or may_be_gauge(r)) else read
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
