"""Which of a specification's zones a test is in, and the limits that they then set."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Literal

from soilcompact.core.errors import quoted
from soilcompact.field.case import Context, Examination
from soilcompact.field.places import FOOT, INCH, lengths_in, words_in
from soilcompact.field.readings import FieldReading
from soilcompact.field.specs import Specification, Zone, has_limit, has_window, zone_title

Answer = Literal["yes", "no", "perhaps"]
# Two names that share this much of their spelling may be one.
ALIKE = 0.8
COMMON_WORDS = {"fill", "zone", "material", "area", "type", "class"}
GENERAL_FILL = {"general", "common", "bulk", "mass", "embankment", "ordinary", "other"}
# A gauge's probe reaches this far, so a depth that is no more may be the probe's and not the lift's.
PROBE_DEPTH = re.compile(r"(?i)([1-9]?\d|[12]\d\d|300) ?mm|(\d|1[0-2]) ?(in\w*|\")")
# A bare depth from this value up is more likely in millimetres.
MIN_MILLIMETRES = 25
SETTLED_BY = {
    "zone": 'Give its "zone" as the specification names it, or add a [[zone]] of its own name.',
    "material": 'Give its "material", as the specification names it.',
    "depth": 'Give its "depth" below the finished level, in m or ft.',
}


@lru_cache(maxsize=4096)
def _letters(name: str | None) -> str:
    return re.sub(r"[\W_]+", "", (name or "").casefold())[:200]


def _is_short_for(short: str, long: str) -> bool:
    remaining = iter(long)
    return len(short) > 1 and short[0] == long[0] and all(letter in remaining for letter in short)


@lru_cache(maxsize=4096)
def _may_be_called(name: str, text: str) -> bool:
    """Whether the text is the name with more words or fewer, shortened or misspelt."""
    wanted, written = set(words_in(name)) - COMMON_WORDS, set(words_in(text)) - COMMON_WORDS
    marks = [{word for word in words if len(word) == 1 or word[0].isdecimal()} for words in (wanted, written)]
    # "Zone 1" is no slip for "Zone 2".
    if marks[0] and marks[1] and marks[0] != marks[1]:
        return False
    short, long = sorted((_letters(name), _letters(text)), key=len)
    return bool(wanted & written) or _is_short_for(short, long) or SequenceMatcher(None, short, long).ratio() >= ALIKE


def _zone_as_written(r: FieldReading, spec: Specification) -> str | None:
    """A log with no zones may name one as a material, a lift, a lot or a location."""
    if r.zone:
        return r.zone
    # A lot called "A" is not in the zone "A".
    names = {_letters(zone.name) for zone in spec.zones if len(_letters(zone.name)) > 2}
    return next((text for text in (r.soil, r.lift, r.lot, r.location) if _letters(text) in names), None)


def _is_in_named_zone(name: str, written: str | None, context: Context) -> Answer:
    if not written:
        return "perhaps"
    if _letters(written) == _letters(name):
        return "yes"
    if any(_letters(written) == _letters(zone.name) for zone in context.spec.zones):
        return "no"
    if _may_be_called(name, written):
        return "perhaps"
    # A log that has the specification's name for a zone means another by another name.
    is_general = not GENERAL_FILL.isdisjoint(words_in(written)) or _letters(written) == "fill"
    return "no" if is_general or _letters(name) in context.zones_in_log else "perhaps"


def _is_of_material(material: str, written: str | None) -> Answer:
    if _letters(written) == _letters(material):
        return "yes"
    return "perhaps" if not written or _may_be_called(material, written) else "no"


def _is_at_depth(zone: Zone, depth: str | None, is_us: bool) -> Answer:
    if not depth or not lengths_in(depth) or PROBE_DEPTH.fullmatch(depth):
        return "perhaps"
    depths = lengths_in(depth)
    if is_us:
        depths += lengths_in(depth, FOOT) + lengths_in(depth, INCH)
    if max(depths) >= MIN_MILLIMETRES:
        depths += lengths_in(depth, 0.001)
    top, bottom = zone.from_depth_m or 0, zone.to_depth_m or float("inf")
    if top - 1e-6 <= min(depths) and max(depths) <= bottom + 1e-6:
        return "yes"
    return "no" if max(depths) < top or min(depths) > bottom else "perhaps"


def _is_in(zone: Zone, r: FieldReading, context: Context) -> tuple[Answer, str]:
    """Return the answer, and the column that would make it sure. Beside a depth or a material, a name is a title."""
    answers: list[tuple[Answer, str]] = []
    if zone.material:
        answers.append((_is_of_material(zone.material, r.soil), "material"))
    if zone.from_depth_m is not None or zone.to_depth_m is not None:
        answers.append((_is_at_depth(zone, r.depth, context.is_in_feet), "depth"))
    if zone.name and (not answers or _letters(zone.name) == _letters(r.zone)):
        return _is_in_named_zone(zone.name, _zone_as_written(r, context.spec), context), "zone"
    for wanted in ("no", "perhaps"):
        for answer, column in answers:
            if answer == wanted:
                return answer, column
    return "yes", ""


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


def zones_of(r: FieldReading, context: Context) -> tuple[Zone, ...]:
    """Return those that the test is known to be in."""
    return tuple(zone for zone in context.spec.zones if _is_in(zone, r, context)[0] == "yes")


def spec_for_test(context: Context, work: Examination) -> Specification:
    """Each zone that the test may be in, and is not known to be in, is a doubt."""
    case, spec = work.case, context.spec
    if not spec.zones:
        return spec
    if case.zones is not None:
        return _within(spec, case.zones)
    answers = [(zone, *_is_in(zone, case.reading, context)) for zone in spec.zones]
    sure = tuple(zone for zone, answer, _ in answers if answer == "yes")
    possible = {zone: column for zone, answer, column in answers if answer == "perhaps"}
    for zone, column in possible.items():
        message = f"The log does not show whether the limits of {quoted(zone_title(zone))} apply."
        work.add_doubt("zone-unknown", message, SETTLED_BY[column], case._replace(zones=(*sure, zone)))
    if possible and not has_limit(_within(spec, sure)):
        # With no general limit to start from, the strictest that may apply is taken.
        return _within(spec, (*sure, max(possible, key=lambda zone: zone.min_compaction_pct or 0)))
    for zone in sure:
        work.say("zone", "whose limits replace the general ones", zone_title(zone))
    return _within(spec, sure)


def with_zones_from_materials(readings: Sequence[FieldReading], spec: Specification) -> list[FieldReading]:
    """A log with no zones, whose materials have the names of the specification's zones, gives them as materials."""
    names = {_letters(zone.name) for zone in spec.zones if zone.name}
    if not names or any(r.zone for r in readings) or names.isdisjoint(_letters(r.soil) for r in readings):
        return list(readings)
    return [r._replace(zone=r.soil) for r in readings]


def with_zones_in_log(context: Context, readings: Sequence[FieldReading]) -> Context:
    if not context.spec.zones:
        return context
    return replace(context, zones_in_log=frozenset(_letters(r.zone) for r in readings))
