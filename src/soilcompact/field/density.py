"""Bulk density in place: sand cone, rubber balloon, core cutter and nuclear gauge."""

import math
import re

from soilcompact.core.relations import WATER_DENSITY
from soilcompact.core.weighings import ImpossibleReading
from soilcompact.field.case import Examination
from soilcompact.field.precision import rounds_to
from soilcompact.field.readings import FieldReading, with_bulk_density
from soilcompact.lab.oversize import USUAL_GS

# Largest particle in m, and the least hole for it in m³ (AASHTO T 191; not confirmed).
MIN_HOLES = ((0.00475, 710e-6), (0.0125, 1415e-6), (0.025, 2125e-6), (0.05, 2830e-6))
SAND_DENSITY_RANGE = (1000.0, 2000.0)
# A sand density written to three figures may be this far from its weighings.
SAME_CALIBRATION = 0.004
GAUGE_AGREEMENT = 32.0
# A form rounds each line of its working, which can move its density by this share.
ROUNDED_WORKING = 0.008
SAND_CONE, BALLOON, CORE_CUTTER, GAUGE = "sand cone", "rubber balloon", "core cutter", "nuclear gauge"
# How a log's own "method" column names the methods that weigh the soil.
CORE_WORDS = re.compile(r"core|cutter|drive|tube|ring|zylinder", re.IGNORECASE)
HOLE_WORDS = re.compile(r"sand|con[eo]|ballo|replacement|areia|arena|sable|membran|1556|2167", re.IGNORECASE)


def _weighed_method(r: FieldReading) -> str | None:
    if r.jar_before is not None or r.jar_after is not None or r.sand_in_hole is not None:
        return SAND_CONE
    if r.volume_before is not None or r.volume_after is not None:
        return BALLOON
    if r.cutter_wet_soil is not None:
        return CORE_CUTTER
    if r.wet_soil is None or r.hole_volume is not None or not (r.cutter_volume or r.cutter_diameter):
        return None
    return None if r.method and HOLE_WORDS.search(r.method) else CORE_CUTTER


def method_of(r: FieldReading) -> str | None:
    """As the readings show it, or else as the log names it."""
    if weighed := _weighed_method(r):
        return weighed
    if r.moisture_density or (not r.method and (r.density_count or len(r.bulk_density) > 1)):
        return GAUGE
    return r.method


def may_be_gauge(r: FieldReading) -> bool:
    """A bare density is taken for a gauge's unless the log says otherwise."""
    if r.hole_volume is not None or _weighed_method(r):
        return False
    return not (r.method and (HOLE_WORDS.search(r.method) or CORE_WORDS.search(r.method)))


def _refuse_negative(*readings: float | None) -> None:
    if any(value is not None and value < 0 for value in readings):
        raise ImpossibleReading("a mass or a size is below zero")


def _lacks(work: Examination, r: FieldReading, **readings: float | None) -> bool:
    missing = [name.replace("_", " ") for name, value in readings.items() if value is None]
    if missing and not r.bulk_density and r.dry_density is None:
        work.find(
            "missing-reading", "error", f"The {method_of(r) or 'density'} test lacks: {', '.join(missing)}.", r.place
        )
    return bool(missing)


def _doubt_calibration(given: str, weighed: str, other: FieldReading, work: Examination) -> None:
    message = f"The {given} is used, but the calibration's weighings give {weighed}."
    work.add_doubt("readings-differ", message, "Clear the one that is out of date.", other)


def _check_calibration(r: FieldReading, work: Examination) -> None:
    """A value carried over from an earlier day must not hide the day's own weighings."""
    if r.sand_density is not None and r.calibration_sand and r.calibration_volume:
        poured = r.calibration_sand / r.calibration_volume
        if abs(r.sand_density - poured) > SAME_CALIBRATION * abs(poured):
            given = f"sand density of {work.density(r.sand_density)}"
            _doubt_calibration(given, work.density(poured), r._replace(sand_density=None), work)
    if r.sand_in_cone is not None and r.cone_before and r.cone_after:
        in_cone = r.cone_before - r.cone_after
        if abs(r.sand_in_cone - in_cone) > SAME_CALIBRATION * abs(in_cone):
            given = f"sand in the cone of {work.display.show(r.sand_in_cone, 'mass')}"
            _doubt_calibration(given, work.display.show(in_cone, "mass"), r._replace(sand_in_cone=None), work)


def _sand_hole(r: FieldReading, work: Examination) -> float | None:
    _check_calibration(r, work)
    density, cone, sand = r.sand_density, r.sand_in_cone, r.sand_in_hole
    if density is None and r.calibration_sand is not None and r.calibration_volume:
        formula = "{ρsand:density} = {m:mass} / {V:volume}"
        density = work.step(
            "density of the sand",
            formula,
            r.calibration_sand / r.calibration_volume,
            r.calibration_sand,
            r.calibration_volume,
        )
    if cone is None and r.cone_before is not None and r.cone_after is not None:
        formula = "{m_cone:mass} = {before:mass} − {after:mass}"
        cone = work.step("sand in the cone", formula, r.cone_before - r.cone_after, r.cone_before, r.cone_after)
    if r.jar_before is not None and r.jar_after is not None and cone is not None:
        _refuse_negative(cone, r.jar_after)
        formula = "{m_sand:mass} = {jar before:mass} − {jar after:mass} − {m_cone:mass}"
        sand = work.step(
            "sand in the hole", formula, r.jar_before - r.jar_after - cone, r.jar_before, r.jar_after, cone
        )
    if sand is None or density is None:
        jar = {"jar_before": r.jar_before, "jar_after": r.jar_after, "sand_in_cone": cone} if sand is None else {}
        _lacks(work, r, sand_density=density, **jar)
        return None
    if not SAND_DENSITY_RANGE[0] <= density <= SAND_DENSITY_RANGE[1]:
        raise ImpossibleReading(f"no poured sand has a density of {work.density(density)}")
    return work.step(
        "volume of the hole", "{V:volume} = {m_sand:mass} / {ρsand:density}", sand / density, sand, density
    )


def _balloon_hole(r: FieldReading, work: Examination) -> float | None:
    before, after = r.volume_before, r.volume_after
    if _lacks(work, r, volume_before=before, volume_after=after) or before is None or after is None:
        return None
    _refuse_negative(before, after)
    # Some cylinders are graduated downwards and some upwards.
    return work.step(
        "volume of the hole", "{V:volume} = |{before:volume} − {after:volume}|", abs(before - after), before, after
    )


def _check_cutter(volume: float, by_size: float, r: FieldReading, work: Examination) -> None:
    if abs(volume - by_size) > ROUNDED_WORKING * by_size:
        given, measured = (work.display.show(one, "volume") for one in (volume, by_size))
        message = f"The cutter's volume of {given} is used, but its diameter and height give {measured}."
        work.add_doubt("readings-differ", message, "Correct whichever is wrong.", r._replace(cutter_volume=by_size))


def _core(r: FieldReading, work: Examination) -> tuple[float | None, float | None]:
    volume, mass = r.cutter_volume or r.hole_volume, r.wet_soil
    _refuse_negative(r.cutter, r.cutter_diameter, r.cutter_height)
    if r.cutter_wet_soil is None and r.sand_density and not r.method:
        message = "This row has no jar readings, so it is taken as a core cutter. If it is not, fill them in."
        work.find("value-assumed", "warning", message, r.place)
    if volume is None and r.cutter_diameter is not None and r.cutter_height is not None:
        formula = "{V:volume} = π / 4 × ({D:length})² × {H:length}"
        volume = work.step(
            "volume of the cutter",
            formula,
            math.pi / 4 * r.cutter_diameter**2 * r.cutter_height,
            r.cutter_diameter,
            r.cutter_height,
        )
    elif volume and r.cutter_diameter and r.cutter_height:
        _check_cutter(volume, math.pi / 4 * r.cutter_diameter**2 * r.cutter_height, r, work)
    if r.cutter_wet_soil is not None and r.cutter is not None:
        formula = "{m:mass} = {m_full:mass} − {m_cutter:mass}"
        mass = work.step("wet soil", formula, r.cutter_wet_soil - r.cutter, r.cutter_wet_soil, r.cutter)
    _lacks(work, r, cutter_volume=volume, cutter=mass)
    return volume, mass


def _min_hole(particle: float) -> float:
    for size, hole in MIN_HOLES:
        if particle <= size + 1e-9:
            return hole
    return MIN_HOLES[-1][1]


def _check_hole(volume: float, r: FieldReading, work: Examination) -> None:
    is_core = _weighed_method(r) == CORE_CUTTER or (r.method and CORE_WORDS.search(r.method))
    least = _min_hole(r.max_particle or 0)
    if is_core or volume >= least - 1e-12:
        return
    show = work.display.show
    soil = f"soil with particles up to {show(r.max_particle, 'length')}" if r.max_particle else "even the finest soil"
    message = f"The hole of {show(volume, 'volume')} is under the {show(least, 'volume')} that {soil} needs."
    work.add_doubt("hole-too-small", message, "Retest with a larger hole.", None)


def gauge_mean(title: str, readings: tuple[float, ...], r: FieldReading, work: Examination) -> float | None:
    if len(readings) < 2:
        return readings[0] if readings else None
    if max(readings) - min(readings) > GAUGE_AGREEMENT + 0.04:
        message = (
            f"The repeat readings of {title} are {work.density(max(readings) - min(readings))} apart, and should agree "
            f"within {work.density(GAUGE_AGREEMENT)}. Seat the gauge again and repeat them."
        )
        work.find("gauge-repeats", "error", message, r.place)
    return work.step(
        f"mean {title}",
        "{mean:density} = {Σ:density} / {n}",
        sum(readings) / len(readings),
        sum(readings),
        len(readings),
    )


def _soil_density(mass: float, volume: float, r: FieldReading, work: Examination) -> float:
    if not r.stones:
        return work.step("bulk density", "{ρ:density} = {m:mass} / {V:volume}", mass / volume, mass, volume)
    room = r.stones_volume or r.stones / ((r.oversize_gs or USUAL_GS) * WATER_DENSITY)
    if r.stones >= mass or room >= volume:
        raise ImpossibleReading("the stones would leave no soil in the hole")
    formula = "{ρ:density} = ({m:mass} − {m_stones:mass}) / ({V:volume} − {V_stones:volume})"
    bulk = (mass - r.stones) / (volume - room)
    return work.step("bulk density without the stones", formula, bulk, mass, r.stones, volume, room)


def _check_written_bulk(written: float, bulk: float, r: FieldReading, work: Examination) -> None:
    if rounds_to(bulk, written):
        return
    message = (
        f"The log's bulk density is {work.density(written)}, but its weighings give {work.density(bulk)}, "
        "which is used."
    )
    is_slight = abs(written - bulk) <= ROUNDED_WORKING * bulk
    other = with_bulk_density(r, written)
    work.add_doubt("readings-differ", message, "Correct whichever is wrong.", other, is_quiet=is_slight)


def bulk_density(r: FieldReading, work: Examination) -> tuple[float | None, float | None]:
    """Return the volume tested, where there is one, and the bulk density."""
    method, volume, mass = _weighed_method(r), r.hole_volume, r.wet_soil
    written = gauge_mean("bulk density", r.bulk_density, r, work)
    if method == SAND_CONE:
        volume = _sand_hole(r, work)
    elif method == BALLOON:
        volume = _balloon_hole(r, work)
    elif method == CORE_CUTTER:
        volume, mass = _core(r, work)
    elif mass is not None:
        _lacks(work, r, hole_volume=volume)
    if volume is None:
        return None, written
    if volume > 0:
        _check_hole(volume, r, work)
    if mass is None:
        if method != CORE_CUTTER:
            _lacks(work, r, wet_soil=mass)
        return volume, written
    if volume <= 0:
        raise ImpossibleReading("the readings leave no volume")
    if mass <= 0:
        raise ImpossibleReading("the readings leave no soil")
    bulk = _soil_density(mass, volume, r, work)
    if written:
        _check_written_bulk(written, bulk, r, work)
    return volume, bulk
