"""A roller's output, the rollers that a fill needs and its water; and the passes that a control strip shows."""

import re
from dataclasses import dataclass, replace

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Calculation, Given
from soilcompact.core.measures import Measure
from soilcompact.core.quantities import read_quantity
from soilcompact.core.rounding import round_up
from soilcompact.core.wording import argument, by_face
from soilcompact.planning.earth import bulking_of, check_bulking, factor_of, fill_soil, shrinkage_of
from soilcompact.planning.strip import DensityKind, Growth, StripPoint, StripReadings, growth_of

HOUR = 3600.0
ROLLER = ("width", "lap", "speed", "lift", "loose", "efficiency")
EFFICIENCIES = (0.1, 1.0)
HOURS_UNIT = re.compile(r"(?i)\s*h(r|our)?s?\s*$")
MINUTES = re.compile(r"(?i)(\d+(?:\.\d+)?)[ -]*min(?:ute)?s?(?:[ /-]+(?:per |an )?h(?:r|our)?)?")
# Past these a slip in a unit is likelier than such a roller or such a lift.
MAX_WIDTH, MAX_SPEED, MAX_LIFT = 6.0, 30 / 3.6, 2.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Rolling(Calculation):
    """Volumes are compacted, and `output_m3_h` is one roller's. The densities and `points` are a control strip's."""

    output_m3_h: float | None = None
    bank_output_m3_h: float | None = None
    area_m2_h: float | None = None
    fill_rate_m3_h: float | None = None
    rollers: int | None = None
    rollers_exact: float | None = None
    roller_hours: float | None = None
    water_m3_h: float | None = None
    water_m3: float | None = None
    passes: int | None = None
    highest_density_kg_m3: float | None = None
    target_density_kg_m3: float | None = None
    density_kind: DensityKind | None = None
    points: tuple[StripPoint, ...] = ()


@dataclass(frozen=True, slots=True)
class Earth:
    shrinkage: float | None
    bulking: float | None


def _efficiency(given: Given) -> float:
    if "efficiency" not in given:
        message = (
            f"With no {argument('efficiency')} the roller never stops. 75 to 85 % is usual, or 45 to 50 min an hour."
        )
        given.work.find("value-assumed", "note", message)
        return 1.0
    minutes = MINUTES.fullmatch(given.text("efficiency") or "")
    if not minutes:
        return factor_of("efficiency", *EFFICIENCIES, given)
    if not EFFICIENCIES[0] <= float(minutes[1]) / 60 <= EFFICIENCIES[1]:
        raise InputError(
            f"{argument('efficiency')} needs the 6 to 60 minutes worked in an hour, not {quoted(minutes[0])}."
        )
    return float(minutes[1]) / 60


def _compacted(size: float, measure: Measure | None, kind: str, earth: Earth, given: Given) -> float:
    """Return a volume, a rate or a thickness as it is once compacted."""
    if measure in (None, "compacted"):
        return size
    if earth.shrinkage is None:
        raise InputError(
            f"A {measure} measure shrinks when it is rolled. Give {argument('shrinkage')}, or the compacted figure."
        )
    left, formula = 1 - earth.shrinkage, f"{{compacted:{kind}}} = {{{measure}:{kind}}} × (1 − {{shrinkage}})"
    if measure == "bank":
        return given.work.step("once compacted", formula, size * left, size, earth.shrinkage)
    if earth.bulking is None:
        raise InputError(f"A loose measure needs its swell as well as its shrinkage. Give {argument('swell')}.")
    compacted = size * left / (1 + earth.bulking)
    return given.work.step(
        "once compacted", formula + " / (1 + {swell})", compacted, size, earth.shrinkage, earth.bulking
    )


def _with_output(result: Rolling, passes: int, earth: Earth, given: Given) -> Rolling:
    work, lap = given.work, given.get("lap") or 0.0
    width, speed, efficiency = given["width"], given["speed"], _efficiency(given)
    if lap >= width:
        raise InputError(f"{argument('lap')} is as wide as the drum, so the roller would never move over. Check both.")
    formula = "{A:coverage} = ({W:length} − {lap:length}) × {v:speed} × {efficiency} / {N:count}"
    area = (width - lap) * speed * efficiency / passes
    work.step("area rolled in an hour", formula, area, width, lap, speed, efficiency, passes)
    result, lift = replace(result, area_m2_h=area * HOUR), 0.0
    if given.has_any("lift", "loose", "fill_volume", "fill_rate"):
        name = given.one_of("lift", "loose")
        lift = _compacted(given[name], "loose" if name == "loose" else None, "length", earth, given)
        output = work.step("output of one roller", "{Q:flow} = {A:coverage} × {H:length}", area * lift, area, lift)
        result = replace(result, output_m3_h=output * HOUR)
        if (shrinkage := earth.shrinkage) is not None:
            formula = "{Q,bank:flow} = {Q:flow} / (1 − {shrinkage})"
            bank = work.step("output in bank measure", formula, output / (1 - shrinkage), output, shrinkage)
            result = replace(result, bank_output_m3_h=bank * HOUR)
    if width > MAX_WIDTH or speed > MAX_SPEED or lift > MAX_LIFT:
        work.find(
            "unusual-value", "warning", "No roller is this wide or fast, or works so thick a lift. Check the units."
        )
    return result


def _hours(given: Given) -> float | None:
    if "hours" not in given:
        return None
    typed = given.raw["hours"]
    figure = typed.to("hour").magnitude if hasattr(typed, "magnitude") else HOURS_UNIT.sub("", str(typed))
    if (hours := read_quantity(figure, "number", argument("hours"), example="8").value) <= 0:
        raise InputError(f"{argument('hours')} must be above 0, not {quoted(typed)}.")
    return hours


def _fill(earth: Earth, given: Given) -> tuple[float | None, float | None]:
    """Return the compacted volume to place, and its rate in m³/s."""
    work, hours = given.work, _hours(given)
    if not given.has_any("fill_volume", "fill_rate"):
        given.refuse("hours", why=f"without {argument('fill_volume')} or {argument('fill_rate')}")
        return None, None
    name = given.one_of("fill_volume", "fill_rate")
    kind = "flow" if name == "fill_rate" else "volume"
    size = _compacted(given[name], given.typed[name].measure, kind, earth, given)
    if name == "fill_rate":
        return (size * hours * HOUR if hours else None), size
    if not hours:
        return size, None
    time = hours * HOUR
    return size, work.step("fill to place in an hour", "{Q,fill:flow} = {V:volume} / {t:time}", size / time, size, time)


def _with_rollers(result: Rolling, volume: float | None, rate: float | None, given: Given) -> Rolling:
    work, output = given.work, (result.output_m3_h or 0) / HOUR
    if volume and output:
        time = work.step("time for one roller", "{t:time} = {V:volume} / {Q:flow}", volume / output, volume, output)
        result = replace(result, roller_hours=time / HOUR)
    if rate and output:
        needed = work.step("rollers", "{n} = {Q,fill:flow} / {Q:flow}", rate / output, rate, output)
        result = replace(result, rollers=round_up(needed), rollers_exact=needed)
    return replace(result, fill_rate_m3_h=rate and rate * HOUR)


def _with_water(result: Rolling, volume: float | None, rate: float | None, given: Given) -> Rolling:
    """The water an hour is for the fill that is placed, or else for what one roller compacts."""
    given.need("fill_w", "pit_w", why="to find the water")
    work, dry = given.work, fill_soil(given).get("dry")
    if dry is None and result.density_kind == "dry":
        dry = result.target_density_kg_m3
    if dry is None:
        raise InputError(
            "The water needs the fill's dry density. "
            f"Give {argument('fill_dry')}, or {argument('mdd')} with {argument('compaction')}."
        )
    fill_w, pit_w, rate = given["fill_w"], given["pit_w"], rate or (result.output_m3_h or 0) / HOUR
    if not rate and not volume:
        raise InputError(
            "The water needs the fill to wet. "
            f"Give {argument('fill_rate')}, {argument('fill_volume')}, or the roller and its {argument('lift')}."
        )
    formula = "{Δρ:dose} = {ρd:density} × ({w,fill} − {w,pit})"
    dose = work.step("water to add", formula, dry * (fill_w - pit_w), dry, fill_w, pit_w)
    if dose < 0:
        work.find("too-wet", "note", "The soil arrives wetter than the fill may be, so water must be dried out.")
    if rate:
        formula = "{Qw:water_flow} = {Q:flow} × {Δρ:dose} / {ρw:density}"
        flow = work.step("water in an hour", formula, rate * dose / given.water, rate, dose, given.water)
        result = replace(result, water_m3_h=flow * HOUR)
    if volume:
        formula = "{Vw:water} = {V:volume} × {Δρ:dose} / {ρw:density}"
        water = work.step("water for the fill", formula, volume * dose / given.water, volume, dose, given.water)
        result = replace(result, water_m3=water)
    return result


def _check_arguments(strip: StripReadings | None, given: Given) -> None:
    wants_water = given.has_any("fill_w", "pit_w", "fill_dry")
    if "mdd" in given:
        given.need("compaction", why=f"with {argument('mdd')}")
    is_loose = "loose" in given or any(typed.measure == "loose" for typed in given.typed.values())
    if "swell" in given and not is_loose:
        given.work.find(
            "value-unused", "warning", f"{argument('swell')} changes nothing, since no figure is in loose measure."
        )
    if strip:
        return
    a_strip = by_face(command="a control strip's file", form="a control strip")
    given.refuse("least_gain", why=f"without {a_strip}")
    if "mdd" not in given:
        given.refuse("compaction", why=f"without {argument('mdd')} or {a_strip}")
    elif not wants_water:
        given.refuse("mdd", why=f"without {argument('fill_w')} and {argument('pit_w')}, or {a_strip}")
    if given.has_any(*ROLLER) or not wants_water:
        otherwise = by_face(command="name a control strip's file", form="paste a control strip")
        given.need("width", "speed", "passes", why=f"for a roller's output, or {otherwise}")


def solve_rolling(given: Given, strip: StripReadings | None) -> Rolling:
    _check_arguments(strip, given)
    growth = growth_of(strip, given) if strip else Growth()
    passes = int(given["passes"]) if "passes" in given else growth.passes
    if strip and growth.passes and passes != growth.passes:
        given.work.find(
            "readings-differ", "warning", f"The output is for {passes} passes, and the strip shows {growth.passes}."
        )
    result = Rolling(
        passes=growth.passes if strip else passes,
        highest_density_kg_m3=growth.highest_density,
        target_density_kg_m3=growth.target_density,
        density_kind=strip.kind if strip else None,
        points=growth.points,
    )
    earth = Earth(shrinkage_of(given), bulking_of(given))
    check_bulking(earth.bulking or 0, given.work)
    if passes and given.has_any(*ROLLER):
        result = _with_output(result, passes, earth, given)
    volume, rate = _fill(earth, given)
    result = _with_rollers(result, volume, rate, given)
    if given.has_any("fill_w", "pit_w", "fill_dry"):
        result = _with_water(result, volume, rate, given)
    return replace(result, **given.record())
