"""Borrow quantities: for a fill or from a pit's volume, and from one pit or the cheapest of several."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, Given
from soilcompact.core.measures import Measure, split_measure
from soilcompact.core.quantities import read_quantity
from soilcompact.core.steps import Working
from soilcompact.core.units import unit_named
from soilcompact.core.wording import argument, by_face
from soilcompact.planning.earth import PACKING, SHRINKAGE_FACTORS, Soil, bulking_of, fill_soil, pit_soil, shrinkage_of
from soilcompact.planning.embankment import SECTION, embankment_volume
from soilcompact.planning.haulage import Haul, Quantities, Truck, Volume, quantities
from soilcompact.planning.pit import PitReading, pit_and_fill
from soilcompact.planning.prices import COST_ITEMS, is_in_yards, price_of, with_short_tons
from soilcompact.planning.ranking import Pit, rank_pits, totals

VOLUMES: dict[Measure, str] = {"compacted": "fill_volume", "bank": "pit_volume", "loose": "loose_volume"}


@dataclass(frozen=True, kw_only=True, repr=False)
class Borrow(Calculation, Quantities):
    """`shortfall_m3` is fill that cannot be supplied. `surplus_m3` is bank volume that the fill does not need."""

    shortfall_m3: float | None = None
    surplus_m3: float | None = None
    surplus_loads: int | None = None
    pits: tuple[Pit, ...] = ()
    # How each price that had no unit was taken, in a job that is not in cubic metres.
    _bare_prices: tuple[str, ...] = ()


def _volumes(given: Given) -> dict[Measure, float]:
    volumes = {measure: given[name] for measure, name in VOLUMES.items() if name in given}
    for measure in volumes:
        typed = given.typed[VOLUMES[measure]].measure
        if typed and typed != measure:
            raise InputError(
                f"{argument(VOLUMES[measure])} is a {measure} volume, "
                f"and {given.text(VOLUMES[measure])} is a {typed} one. "
                f"Give it as {argument(VOLUMES[typed])}."
            )
    if "fill_volume" in given:
        given.refuse(*SECTION, why=f"with {argument('fill_volume')}")
    elif given.has_any(*SECTION):
        volumes["compacted"] = embankment_volume(given)
    if "loose" in volumes and len(volumes) > 1:
        given.refuse("loose_volume", why="with another volume")
    return volumes


def _truck(given: Given) -> Truck | None:
    if "truck" not in given:
        return None
    capacity, measure, example = given.raw["truck"], None, '"10 m3", or by mass "20 t"'
    if isinstance(capacity, str):
        capacity, measure = split_measure(with_short_tons("truck", given))
    try:
        truck = Truck(read_quantity(capacity, "mass", argument("truck")).value, "mass")
    except InputError:
        truck = Truck(read_quantity(capacity, "volume", argument("truck"), example=example).value, measure or "loose")
    if truck.capacity <= 0:
        raise InputError(f"{argument('truck')} must be above zero, such as {example}.")
    return truck


def _with_arguments(pits: Sequence[PitReading], given: Given) -> list[PitReading]:
    """An argument holds for every pit, and wins over its column."""
    soil = pit_soil(given)
    values = {
        "shrinkage": shrinkage_of(given),
        "bulking": bulking_of(given),
        "waste": given.get("waste"),
        "haul_distance": given.get("haul_distance"),
        **{name: price_of(name, given) for name in COST_ITEMS},
    }
    stated = {name: value for name, value in values.items() if value is not None}
    return [replace(pit, soil={**pit.soil, **soil}, **stated) for pit in pits]  # type: ignore[arg-type]


def _bare_prices(pits: Sequence[PitReading], given: Given) -> tuple[str, ...]:
    if not is_in_yards(given):
        return ()
    prices = ((item, getattr(pits[0], name)) for name, item in COST_ITEMS.items())
    return tuple(item.bare for item, price in prices if price and price.is_bare)


def _unit_volume(haul: Haul, given: Given) -> Volume:
    """Return a unit of bank, for a question that asks only for the shrinkage and the swell."""
    reading = haul.reading
    if haul.truck or reading.price or not (haul.soils.bank_for_fill or reading.bulking):
        raise InputError(
            f'Give {argument("fill_volume")}, such as "20000 m3"; or the embankment\'s {argument("length")}, '
            f"{argument('height')}, {argument('top_width')} and {argument('side_slope')}; or the "
            f"{argument('pit_volume')}."
        )
    symbol, size = given.work.display.largest_unit("volume")
    given.work.find("value-assumed", "note", f"With no volume given, the figures are for one bank {symbol}.")
    return Volume(size, "bank")


def _with_surplus(result: Borrow, bank: float, haul: Haul, work: Working) -> Borrow:
    """Return the result with what is left of the pit, or with the fill that it lacks."""
    needed = result.borrow_volume_m3
    formula = "{V,surplus:volume} = {V,pit:volume} − {V,bank:volume}"
    surplus = work.step("bank volume left over", formula, bank - needed, bank, needed)
    if surplus < -1e-9 * needed:
        shortfall = -surplus / needed * (result.fill_volume_m3 or 0)
        lack = f"{work.display.show(shortfall, 'volume')} of compacted fill"
        work.find("not-enough-soil", "error", f"The pit falls short by {lack}.")
        return replace(result, shortfall_m3=shortfall)
    loads = None
    if haul.truck and surplus > 0:
        loads = quantities(Volume(surplus, "bank"), haul, Working(work.display, explain=False)).truck_loads
    return replace(result, surplus_m3=max(surplus, 0), surplus_loads=loads)


def _is_linked(reading: PitReading, fill: Soil, given: Given) -> bool:
    """Whether the two states or a shrinkage already tell how much bank makes a unit of fill."""
    trial = Working(given.work.display, explain=False)
    return bool(pit_and_fill(reading, fill, given.water, trial).bank_for_fill)


def _shrinkage_between(bank: float, placed: float, work: Working) -> float:
    if not SHRINKAGE_FACTORS[0] <= placed / bank <= SHRINKAGE_FACTORS[1]:
        raise InputError(
            f"That pit's volume cannot be what makes that fill. To compare them, give {argument('shrinkage')}."
        )
    formula = "{shrinkage:percent} = 1 − {V,fill:volume} / {V,bank:volume}"
    return work.step("shrinkage", formula, 1 - placed / bank, placed, bank)


def _from_one_pit(reading: PitReading, fill: Soil, volumes: dict[Measure, float], given: Given) -> Borrow:
    work, truck = given.work, _truck(given)
    if len(volumes) > 1 and not _is_linked(reading, fill, given):
        placed = volumes["compacted"] * (1 + (reading.waste or 0))
        reading = replace(reading, shrinkage=_shrinkage_between(volumes.pop("bank"), placed, work))
    haul = Haul(reading, pit_and_fill(reading, fill, given.water, work), truck, given.water)
    if len(volumes) > 1:
        result = Borrow(**vars(quantities(Volume(volumes["compacted"], "compacted"), haul, work)))
        return _with_surplus(result, volumes["bank"], haul, work)
    volume = next((Volume(size, measure) for measure, size in volumes.items()), None) or _unit_volume(haul, given)
    return Borrow(**vars(quantities(volume, haul, work)))


def _from_several(pits: Sequence[PitReading], fill: Soil, volume: float, given: Given) -> Borrow:
    work, truck, hauls = given.work, _truck(given), []
    for reading in pits:
        work.prefix = f"pit {reading.name}: "
        hauls.append(Haul(reading, pit_and_fill(reading, fill, given.water, work), truck, given.water))
    ranked, left = rank_pits(hauls, volume, work)
    if left:
        lack = f"{work.display.show(left, 'volume')} of compacted fill"
        work.find("not-enough-soil", "error", f"The pits fall short by {lack}.")
    return Borrow(**vars(totals(ranked, volume)), shortfall_m3=left, pits=tuple(ranked))


def _keep_to_one_unit(given: Given) -> None:
    """A US job is shown in cubic yards throughout, unless it was typed in cubic feet."""
    if given.work.display.system == "us":
        typed = (given.typed[name].unit for name in VOLUMES.values() if name in given)
        unit = next((unit for unit in typed if unit and unit.symbol == "ft³"), unit_named("yd3"))
        given.work.display = replace(given.work.display, volume=unit)


def solve_borrow(given: Given, pits: Sequence[PitReading] | None) -> Borrow:
    if "mdd" not in given:
        given.refuse("compaction", why=f"without {argument('mdd')}")
    if pits is not None:
        own = (f"pit_{name}" for name in (*PACKING, "saturation", "volume"))
        why = by_face(command="with --pits", form="with a table of pits")
        given.refuse(*own, "loose_volume", "loose_density", "loose_void_ratio", why=why)
    _keep_to_one_unit(given)
    volumes, fill = _volumes(given), fill_soil(given)
    readings = _with_arguments(pits or [PitReading("", "", {})], given)
    if pits is None:
        result = _from_one_pit(readings[0], fill, volumes, given)
    else:
        result = _from_several(readings, fill, volumes.get("compacted") or given["fill_volume"], given)
    return replace(result, _bare_prices=_bare_prices(readings, given), **given.record())
