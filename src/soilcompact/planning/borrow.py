"""Borrow quantities for a fill, from one pit or from the cheapest of several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from soilcompact.core.errors import InputError, flag, quoted
from soilcompact.core.given import Calculation, Given, glossary
from soilcompact.core.quantities import read_quantity
from soilcompact.core.steps import Working
from soilcompact.core.units import find_unit
from soilcompact.planning.pit import Fill, PitReading, quantities

SECTION = ("length", "height", "top_width", "side_slope")
SUMMED = (
    "borrow_volume_m3",
    "loose_volume_m3",
    "dry_mass_kg",
    "water_to_add_m3",
    "truck_loads",
    "soil_cost",
    "haul_cost",
    "water_cost",
    "cost",
)
CURRENCY = re.compile(r"[$€£₹¥]|^Rs\.?")
KILOMETRE = 1000.0


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """Fill is compacted volume, borrow is bank volume in the pit, and loose is what the trucks carry."""

    fill_volume_m3: float
    borrow_volume_m3: float = 0.0
    loose_volume_m3: float = 0.0
    dry_mass_kg: float | None = None
    water_to_add_m3: float | None = None
    truck_loads: int | None = None
    truck_dry_mass_kg: float | None = None
    truck_water_kg: float | None = None
    soil_cost: float | None = None
    haul_cost: float | None = None
    water_cost: float | None = None
    cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Pit(Quantities):
    """A ranked pit. The quantities are those taken from it; `cost_alone` is for the whole fill, ignoring its limit."""

    id: str
    rank: int
    cost_alone: float
    available_m3: float | None


@dataclass(frozen=True, kw_only=True)
class Borrow(Quantities, Calculation):
    shortfall_m3: float | None = None
    pits: tuple[Pit, ...] = ()


def _price(given: Given, name: str) -> dict[str, Any]:
    """For a m³. Haulage is for a metre too, unless it names a volume and no distance."""
    if (text := given.text(name)) is None:
        return {}
    amount, *spellings = re.split(r"\s*/\s*|\s+per\s+", text)
    value = read_quantity(CURRENCY.sub("", amount), "number", flag(name), example=glossary()[name]["example"]).value
    units = {unit.kind: unit for unit in map(find_unit, spellings) if unit}
    is_haul = name == "haul_price"
    if value < 0 or len(units) < len(spellings) or set(units) - {"volume", "length" if is_haul else "volume"}:
        needed = 'a volume and a distance, such as "0.3/m3/km"' if is_haul else 'a volume, such as 1.5 or "1.15/yd3"'
        raise InputError(f"{flag(name)} needs a price for {needed}, not {quoted(text)}.")
    volume = units.get("volume")
    if not volume and given.work.display.system == "us":
        usual = {"water_price": "gal", "haul_price": "yd3/mi"}.get(name, "yd3")
        given.work.find("unit-assumed", "warning", f'{flag(name)} is for a m³. For US units, write "{amount}/{usual}".')
    distance = units["length"].size if "length" in units else KILOMETRE if is_haul and not volume else 1
    flat = {"is_haul_flat": set(units) == {"volume"}} if is_haul else {}
    return {name: value / (volume.size if volume else 1) / distance, **flat}


def _fill_volume(given: Given) -> float:
    if "fill_volume" in given or not any(name in given for name in SECTION):
        given.need("fill_volume", why="or the embankment's --length, --height, --top-width and --side-slope")
        given.refuse(*SECTION, why="with --fill-volume")
        return given["fill_volume"]
    given.need(*SECTION)
    length, height, top, slope = (given[name] for name in SECTION)
    if not top and not slope:
        raise InputError("With no --top-width and no --side-slope the embankment has no section. Check them.")
    formula = "{A:area} = ({top:length} + {slope} × {H:length}) × {H:length}"
    area = given.work.step("area of the section", formula, (top + slope * height) * height, top, slope, height)
    return given.work.step("fill volume", "{V,fill:volume} = {A:area} × {L:length}", area * length, area, length)


def _truck(given: Given) -> tuple[float | None, float | None]:
    """Its loose volume, or else its mass."""
    if "truck" not in given:
        return None, None
    capacity, example = given.raw["truck"], '"10 m3", or by mass "20 t"'
    try:
        volume, mass = None, read_quantity(capacity, "mass", "--truck").value
    except InputError:
        volume, mass = read_quantity(capacity, "volume", "--truck", example=example).value, None
    if (volume or mass or 0) <= 0:
        raise InputError(f"--truck must be above zero, such as {example}.")
    return volume, mass


def _fill(given: Given) -> Fill:
    dry = given.get("fill_dry")
    if given.one_of("fill_dry", "fill_void_ratio", "mdd") == "mdd":
        given.need("compaction", why="with --mdd")
        mdd, compaction = given["mdd"], given["compaction"]
        dry = given.work.step(
            "dry density of the fill", "{ρd:density} = {R} × {MDD:density}", compaction * mdd, compaction, mdd
        )
    else:
        given.refuse("compaction", why="without --mdd")
    return Fill(dry, given.get("fill_void_ratio"), given.get("fill_w"), *_truck(given), given.water)


def _shared(given: Given) -> dict[str, Any]:
    """What the arguments say of every pit."""
    values = {name: given.get(name) for name in ("gs", "bulking", "waste", "haul_distance")}
    for name in ("price", "haul_price", "water_price"):
        values |= _price(given, name)
    return {
        name: value for name, value in (values | {"water_content": given.get("pit_w")}).items() if value is not None
    }


def _rank(pits: list[PitReading], fill: Fill, volume: float, work: Working) -> tuple[list[Pit], float]:
    """Cost is in proportion to volume, so taking the cheapest first is the cheapest plan."""
    for name in ("price", "haul_distance", "haul_price", "water_price"):
        lacking = [pit for pit in pits if getattr(pit, name) is None]
        if lacking and len(lacking) < len(pits):
            raise InputError(
                f"{lacking[0].place}it has no {name.replace('_', ' ')}, and would rank too well. Fill it in, "
                "with 0 for none."
            )
    alone = []
    for pit in pits:
        work.prefix = f"pit {pit.name}: "
        alone.append((pit, quantities(pit, fill, volume, work)))
    work.prefix = ""
    # The water to dry out is told below, for the share that is taken.
    work.findings[:] = dict.fromkeys(finding for finding in work.findings if finding.code != "too-wet")
    if any("cost" not in whole for _, whole in alone):
        raise InputError('Pits are ranked by cost. Add a "price" column, or give --price or --haul-price.')
    ranked, left = [], volume
    for rank, (pit, whole) in enumerate(sorted(alone, key=lambda pair: pair[1]["cost"]), 1):
        share = left if pit.available is None else min(left, pit.available * volume / whole["borrow_volume_m3"])
        part = Working(work.display, explain=False)
        part.prefix = f"pit {pit.name}: "
        taken = quantities(pit, fill, share, part) if share > 0 else {"fill_volume_m3": 0.0}
        work.findings += [finding for finding in part.findings if finding.code == "too-wet"]
        ranked.append(Pit(id=pit.name, rank=rank, cost_alone=whole["cost"], available_m3=pit.available, **taken))
        work.say(
            f"fill from pit {pit.name}",
            f"ranked {rank} by cost",
            work.display.show(share, "volume") if share else "none",
        )
        left = left - share if left - share > volume * 1e-12 else 0.0
    return ranked, left


def solve_borrow(given: Given, pits: Sequence[PitReading] | None) -> Borrow:
    volume, fill, shared, work = _fill_volume(given), _fill(given), _shared(given), given.work
    if pits is None:
        given.one_of("pit_dry", "pit_bulk", "pit_void_ratio")
        pit = PitReading("", "", given.get("pit_dry"), given.get("pit_bulk"), given.get("pit_void_ratio"), **shared)
        return Borrow(**quantities(pit, fill, volume, work), **given.record())
    given.refuse("pit_dry", "pit_bulk", "pit_void_ratio", why="with --pits")
    ranked, left = _rank([replace(pit, **shared) for pit in pits], fill, volume, work)
    if left:
        work.find(
            "not-enough-soil", "error", f"The pits fall short by {work.display.show(left, 'volume')} of compacted fill."
        )
    used = [pit for pit in ranked if pit.fill_volume_m3]
    columns = {key: [getattr(pit, key) for pit in used] for key in SUMMED}
    # Water dried out of one pit's soil does not wet another's.
    if None not in (water := columns["water_to_add_m3"]) and any(amount > 0 for amount in water):
        columns["water_to_add_m3"] = [max(amount, 0) for amount in water]
    totals = {key: sum(values) for key, values in columns.items() if None not in values}
    return Borrow(fill_volume_m3=volume, shortfall_m3=left, pits=tuple(ranked), **totals, **given.record())
