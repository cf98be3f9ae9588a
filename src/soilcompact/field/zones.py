"""Which of a specification's zones a test is in, and the limits that they then set."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Literal

from soilcompact.core.errors import quoted
from soilcompact.field.case import Examination
from soilcompact.field.places import FOOT, lengths_in
from soilcompact.field.readings import FieldReading
from soilcompact.field.specs import Specification, Zone, has_window

Answer = Literal["yes", "no", "perhaps"]
# Two names that share this much of their spelling may be one.
ALIKE = 0.8
SETTLED_BY = {
    "zone": 'Give its "zone", as the specification names it.',
    "material": 'Give its "material", as the specification names it.',
    "depth": 'Give its "depth", with the unit.',
}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=4096)
def _is_called(name: str, text: str | None) -> Answer:
    wanted, written = _letters(name), _letters(text or "")[:200]
    if wanted == written:
        return "yes"
    if not written or wanted in written or written in wanted:
        return "perhaps"
    # "Zone 1" is no slip for "Zone 2".
    is_numbered_apart = re.findall(r"\d+|\b\w\b", name.casefold()) != re.findall(r"\d+|\b\w\b", (text or "").casefold())
    if not is_numbered_apart and SequenceMatcher(None, wanted, written).ratio() >= ALIKE:
        return "perhaps"
    return "no"


def _is_in_named_zone(name: str, r: FieldReading) -> Answer:
    for text in (r.soil, r.lift, r.lot, r.location):
        if _is_called(name, text) == "yes":
            return "yes"
    return _is_called(name, r.zone)


def _is_at_depth(zone: Zone, depth: str | None, may_be_feet: bool) -> Answer:
    depths = lengths_in(depth or "")
    if may_be_feet:
        depths += lengths_in(depth or "", FOOT)
    top, bottom = zone.from_depth_m or 0, zone.to_depth_m or float("inf")
    if not depths:
        return "perhaps"
    if top - 1e-6 <= min(depths) and max(depths) <= bottom + 1e-6:
        return "yes"
    return "no" if max(depths) < top or min(depths) > bottom else "perhaps"


def _is_in(zone: Zone, r: FieldReading, may_be_feet: bool) -> tuple[Answer, str]:
    """Return the answer, and the column that would make it sure. Beside a depth or a material, a name is a title."""
    answers: list[tuple[Answer, str]] = []
    if zone.material:
        answers.append((_is_called(zone.material, r.soil), "material"))
    if zone.from_depth_m is not None or zone.to_depth_m is not None:
        answers.append((_is_at_depth(zone, r.depth, may_be_feet), "depth"))
    if zone.name and (not answers or _is_called(zone.name, r.zone) == "yes"):
        return _is_in_named_zone(zone.name, r), "zone"
    for wanted in ("no", "perhaps"):
        for answer, column in answers:
            if answer == wanted:
                return answer, column
    return "yes", ""


def zone_title(zone: Zone) -> str:
    if zone.name:
        return zone.name
    parts = [zone.material]
    if zone.to_depth_m:
        parts.append(f"{zone.from_depth_m or 0:.3g} to {zone.to_depth_m:.3g} m deep")
    elif zone.from_depth_m:
        parts.append(f"over {zone.from_depth_m:.3g} m deep")
    return ", ".join(filter(None, parts))


def _highest(limits: Iterable[float | None], otherwise: float | None) -> float | None:
    return max((limit for limit in limits if limit is not None), default=otherwise)


def _lowest(limits: Iterable[float | None], otherwise: float | None) -> float | None:
    return min((limit for limit in limits if limit is not None), default=otherwise)


def _narrowest(windows: Iterable[tuple[float, ...] | None]) -> tuple[float, float] | None:
    given = [window for window in windows if window]
    if not given:
        return None
    return max(window[0] for window in given), min(window[1] for window in given)


@lru_cache(maxsize=256)
def _within(spec: Specification, zones: tuple[Zone, ...]) -> Specification:
    """A zone's limit replaces the general one. Of several zones' limits the strictest counts."""
    spec = replace(
        spec,
        min_compaction_pct=_highest((zone.min_compaction_pct for zone in zones), spec.min_compaction_pct),
        max_compaction_pct=_lowest((zone.max_compaction_pct for zone in zones), spec.max_compaction_pct),
        max_air_voids_pct=_lowest((zone.max_air_voids_pct for zone in zones), spec.max_air_voids_pct),
        min_saturation_pct=_highest((zone.min_saturation_pct for zone in zones), spec.min_saturation_pct),
        min_relative_density_pct=_highest(
            (zone.min_relative_density_pct for zone in zones), spec.min_relative_density_pct
        ),
    )
    if any(map(has_window, zones)):
        in_points = _narrowest(zone.moisture_window_pct for zone in zones)
        as_share = _narrowest(zone.moisture_window_of_optimum_pct for zone in zones)
        spec = replace(spec, moisture_window_pct=in_points, moisture_window_of_optimum_pct=as_share)
    for zone in sorted(zones, key=lambda zone: zone.effort != "standard"):
        if zone.effort:
            spec = replace(spec, effort=zone.effort, standard=zone.standard)
    return spec


def spec_for_test(spec: Specification, work: Examination) -> Specification:
    """Each zone that the test may be in, and is not known to be in, is a doubt."""
    case = work.case
    if not spec.zones:
        return spec
    if case.zones is not None:
        return _within(spec, case.zones)
    answers = [(zone, *_is_in(zone, case.reading, work.display.system == "us")) for zone in spec.zones]
    sure = tuple(zone for zone, answer, _ in answers if answer == "yes")
    for zone, answer, column in answers:
        if answer == "perhaps":
            message = f"The log does not show whether the limits of {quoted(zone_title(zone))} apply."
            settled_by = SETTLED_BY[column]
            work.add_doubt("zone-unknown", message, settled_by, case._replace(zones=(*sure, zone)), is_quiet=True)
    for zone in sure:
        work.say("zone", "whose limits replace the general ones", zone_title(zone))
    return _within(spec, sure)


def with_zones_from_materials(readings: Sequence[FieldReading], spec: Specification) -> Sequence[FieldReading]:
    """A log with no zones, whose materials have the names of the specification's zones, gives them as materials."""
    names = {_letters(zone.name) for zone in spec.zones if zone.name}
    if not names or any(r.zone for r in readings):
        return readings
    if names.isdisjoint(_letters(r.soil or "") for r in readings):
        return readings
    return [r._replace(zone=r.soil) for r in readings]
