"""One field test, from arguments in place of a log."""

from typing import Any

from soilcompact.core.given import Given, is_bare
from soilcompact.core.inputs import OtherReading
from soilcompact.core.wording import argument
from soilcompact.field.readings import FieldReading

# The arguments that are named as the log's columns are.
AS_IN_A_LOG = (
    *("wet_soil", "dry_soil", "hole_volume", "jar_before", "jar_after", "sand_in_hole", "calibration_sand"),
    *("calibration_volume", "cutter", "cutter_wet_soil", "cutter_volume", "cutter_diameter", "cutter_height"),
    *("carbide", "needle_resistance"),
)
# A log may repeat these readings.
REPEATED = {"bulk": "bulk_density", "water_content": "water_content", "moisture_density": "moisture_density"}
OF_ONE_TEST = (*AS_IN_A_LOG, *REPEATED, "dry", "sand_used", "cone_volume")
SOIL_READINGS = ("bulk", "dry", "wet_soil", "cutter_wet_soil")
CUTTER_SIZES = ("cutter_volume", "cutter_diameter", "cutter_height")
# The ways to give the volume, the mass, the sand in the cone and the water. A test has one way of each.
ALTERNATIVES = (
    (("hole_volume",), ("jar_before", "jar_after"), ("sand_used",), ("sand_in_hole",), CUTTER_SIZES),
    (("wet_soil",), ("cutter_wet_soil",)),
    (("sand_in_cone",), ("cone_volume",)),
    (("water_content",), ("dry_soil",), ("moisture_density",), ("carbide",), ("needle_resistance",)),
)


def _check_one_method(given: Given) -> None:
    """A reading that would be passed over could be the one that fails the test."""
    if not given.has_any(*SOIL_READINGS):
        given.one_of(*SOIL_READINGS)
    for ways in ALTERNATIVES:
        used = [next(name for name in way if name in given) for way in ways if given.has_any(*way)]
        given.at_most_one_of(*used)
    if "cutter" in given:
        given.need("cutter_wet_soil", why=f"with {argument('cutter')}, or leave that out")
    if not given.has_any("jar_before", "jar_after", "sand_used"):
        why = f"without {argument('jar_before')} and {argument('jar_after')}, or {argument('sand_used')}"
        given.refuse("sand_in_cone", "cone_volume", why=why)


def _sand_cone(given: Given) -> dict[str, float]:
    """Some problems give the cone as a volume, or only the sand that left the jar."""
    found = {}
    if "cone_volume" in given:
        density = given.get("sand_density")
        if density is None and given.has_any("calibration_sand", "calibration_volume"):
            density = given["calibration_sand"] / given["calibration_volume"]
        found["sand_in_cone"] = given["cone_volume"] * (density or given["sand_density"])
    if "sand_used" in given:
        found["sand_in_hole"] = given["sand_used"] - (found.get("sand_in_cone") or given["sand_in_cone"])
    return found


def _as_fractions(given: Given) -> tuple[OtherReading, ...]:
    """A water content of 0.12 that was meant as 12 % makes the soil look denser than it is."""
    others = []
    for name in ("water_content", "carbide"):
        if 0 < (given.get(name) or 0) < 0.01 and is_bare(given.raw[name]):
            meant = given[name] * 100
            choice = f"{argument(name)} may be a fraction. Write {meant * 100:g}, or {meant:g}% if that is meant."
            others.append(OtherReading(choice, ((name, (meant,) if name in REPEATED else meant),), "unit-assumed"))
    return tuple(others)


def typed_reading(given: Given) -> FieldReading:
    _check_one_method(given)
    values: dict[str, Any] = {name: given[name] for name in AS_IN_A_LOG if name in given}
    values |= {column: (given[name],) for name, column in REPEATED.items() if name in given}
    values |= _sand_cone(given)
    return FieldReading("1", dry_density=given.get("dry"), other_readings=_as_fractions(given), **values)
