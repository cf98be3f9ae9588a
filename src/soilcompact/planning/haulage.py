"""The volumes, water, truck loads and cost of moving earth from one pit."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from soilcompact.core.measures import Measure
from soilcompact.core.rounding import percent, percent_or_none, round_up
from soilcompact.core.state import Sample, sample_of
from soilcompact.core.steps import Working
from soilcompact.core.wording import argument, by_face
from soilcompact.planning.earth import Soil, check_bulking, phases_of
from soilcompact.planning.pit import PitAndFill, PitReading, why_not_linked
from soilcompact.planning.prices import SYMBOLS, Basis, Price, cost_of


@dataclass(frozen=True, kw_only=True)
class Quantities:
    """Fill is compacted volume, borrow is bank volume in the pit, and loose is what the trucks carry.

    The masses are of the soil as it is dug. `pit` is that soil, and `fill` the same soil in place.
    """

    fill_volume_m3: float | None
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
    wet_mass_kg: float | None = None
    shrinkage_pct: float | None = None
    swell_pct: float | None = None
    pit: Sample | None = None
    fill: Sample | None = None


class Volume(NamedTuple):
    size: float
    measure: Measure


class Truck(NamedTuple):
    """Its capacity, in m³ of a measure or in kg of soil as dug."""

    capacity: float
    basis: Measure | Literal["mass"]


@dataclass(frozen=True, slots=True)
class Haul:
    """One pit's part in a job."""

    reading: PitReading
    soils: PitAndFill
    truck: Truck | None
    water: float


def _bank_volume(volume: Volume, haul: Haul, work: Working) -> float:
    ratio, waste, bulking = haul.soils.bank_for_fill, haul.reading.waste or 0.0, haul.reading.bulking
    if volume.measure == "bank":
        return volume.size
    if volume.measure == "loose":
        if bulking is None:
            # The form has one field for both names.
            swell = by_face(command="--swell", form=argument("bulking"))
            raise haul.reading.error(f"a loose volume needs its swell. Give {swell}.")
        formula = "{V,bank:volume} = {V,loose:volume} / (1 + {swell})"
        return work.step("bank volume to dig", formula, volume.size / (1 + bulking), volume.size, bulking)
    if ratio is None:
        raise haul.reading.error(why_not_linked(haul.soils))
    formula = "{V,bank:volume} = {V,fill:volume} × {k} × (1 + {waste})"
    return work.step("bank volume to dig", formula, volume.size * ratio * (1 + waste), volume.size, ratio, waste)


def _volumes(volume: Volume, haul: Haul, work: Working) -> Quantities:
    ratio, waste, bulking = haul.soils.bank_for_fill, haul.reading.waste or 0.0, haul.reading.bulking
    bank = loose = _bank_volume(volume, haul, work)
    fill = volume.size if volume.measure == "compacted" else None
    if fill is None and ratio:
        formula = "{V,fill:volume} = {V,bank:volume} / ({k} × (1 + {waste}))"
        fill = work.step("fill that it makes", formula, bank / (ratio * (1 + waste)), bank, ratio, waste)
    elif fill is None and haul.soils.fill.keys() - {"gs", "water_content"}:
        raise haul.reading.error(why_not_linked(haul.soils))
    if bulking is not None:
        check_bulking(bulking, work)
        formula = "{V,loose:volume} = {V,bank:volume} × (1 + {swell})"
        loose = work.step("loose volume to haul", formula, bank * (1 + bulking), bank, bulking)
    elif _needs_loose_volume(haul):
        message = f"{work.prefix}with no {argument('bulking')}, the soil is taken to travel at its bank volume."
        work.find("value-assumed", "note", message)
    return Quantities(
        fill_volume_m3=fill,
        borrow_volume_m3=bank,
        loose_volume_m3=loose,
        shrinkage_pct=percent(1 - 1 / ratio) if ratio else None,
        swell_pct=percent_or_none(bulking),
    )


def _needs_loose_volume(haul: Haul) -> bool:
    measured = (haul.truck, haul.reading.price, haul.reading.haul_price)
    return any(one and one.basis == "loose" for one in measured)


def _sample(soil: Soil, volume: float | None, water: float) -> Sample | None:
    if not volume or not soil.keys() - {"gs"}:
        return None
    return sample_of(phases_of({**soil, "volume": volume}, water).known())


def _with_masses(found: Quantities, haul: Haul, work: Working) -> Quantities:
    pit, bank, dry_mass, wet_mass = haul.soils.pit, found.borrow_volume_m3, None, None
    if dry := pit.get("dry"):
        dry_mass = work.step("dry mass dug", "{Ms:mass} = {V,bank:volume} × {ρd,pit:density}", bank * dry, bank, dry)
    if bulk := pit.get("bulk"):
        wet_mass = work.step("wet mass dug", "{M:mass} = {V,bank:volume} × {ρ,pit:density}", bank * bulk, bank, bulk)
    return replace(
        found,
        dry_mass_kg=dry_mass,
        wet_mass_kg=wet_mass,
        pit=_sample(pit, bank, haul.water),
        fill=_sample(haul.soils.fill, found.fill_volume_m3, haul.water),
    )


def _with_water(found: Quantities, haul: Haul, work: Working) -> Quantities:
    pit_w, fill_w = haul.soils.pit.get("water_content"), haul.soils.fill.get("water_content")
    dry_mass, waste = found.dry_mass_kg, haul.reading.waste or 0.0
    if dry_mass is None or pit_w is None or fill_w is None:
        if fill_w is not None or (pit_w is not None and dry_mass is None):
            message = (
                f"{work.prefix}the water to add needs {argument('fill_w')}, {argument('pit_w')}, "
                f"and a density or {argument('gs')}."
            )
            work.find("not-determined", "note", message)
        return found
    placed = dry_mass / (1 + waste)
    if waste:
        work.step("dry mass placed", "{Ms,fill:mass} = {Ms:mass} / (1 + {waste})", placed, dry_mass, waste)
    formula = "{Vw:water} = {Ms,fill:mass} × ({w,fill} − {w,pit}) / {ρw:density}"
    added = work.step(
        "water to add", formula, placed * (fill_w - pit_w) / haul.water, placed, fill_w, pit_w, haul.water
    )
    if added < 0:
        dried = work.display.show(-added, "water")
        work.find("too-wet", "note", f"{work.prefix}the pit is wetter than the fill may be: dry out {dried} of water.")
    return replace(found, water_to_add_m3=added)


def _quantity(basis: Basis, found: Quantities, haul: Haul) -> float:
    """Return what a truck's capacity or a price is counted against."""
    quantities: dict[Basis, float | None] = {
        "bank": found.borrow_volume_m3,
        "loose": found.loose_volume_m3,
        "compacted": found.fill_volume_m3,
        "mass": found.wet_mass_kg,
        "load": found.truck_loads,
        "water": found.water_to_add_m3 and max(found.water_to_add_m3, 0),
    }
    if (quantity := quantities[basis]) is not None:
        return quantity
    if basis == "compacted":
        raise haul.reading.error(why_not_linked(haul.soils))
    if basis == "load":
        raise haul.reading.error(f"a price for a load needs the truck's capacity. Give {argument('truck')}.")
    if basis == "water":
        raise haul.reading.error(
            f"a price of water needs both water contents. Give {argument('fill_w')} and {argument('pit_w')}."
        )
    wanted = argument("pit_w")
    if "dry" not in haul.soils.pit:
        wanted = f"{argument('pit_bulk')}, or {argument('gs')} and {argument('pit_w')} with a void ratio"
    raise haul.reading.error(f"a capacity or a price by mass needs the pit's density and its water. Give {wanted}.")


def _with_trucks(found: Quantities, haul: Haul, work: Working) -> Quantities:
    if not haul.truck:
        return found
    (capacity, basis), w = haul.truck, haul.soils.pit.get("water_content")
    (symbol, kind), carried = SYMBOLS[basis], _quantity(basis, found, haul)
    if basis == "compacted":
        # What is wasted is carried too.
        carried *= 1 + (haul.reading.waste or 0)
    loads = work.step(
        "truck loads", f"{{N}} = {{{symbol}:{kind}}} / {{truck:{kind}}}", carried / capacity, carried, capacity
    )
    soil = water = None
    if dry_mass := found.dry_mass_kg:
        soil = work.step("dry soil in a full truck", "{m:mass} = {Ms:mass} / {N}", dry_mass / loads, dry_mass, loads)
    if soil and w is not None:
        water = work.step("water in a full truck", "{mw:mass} = {w} × {m:mass}", w * soil, w, soil)
    return replace(found, truck_loads=round_up(loads), truck_dry_mass_kg=soil, truck_water_kg=water)


def _check_distance(reading: PitReading, work: Working) -> None:
    price, has_distance = reading.haul_price, reading.haul_distance is not None
    if price and price.by_distance and not has_distance:
        raise reading.error(f"a price of haulage needs its distance. Give {argument('haul_distance')}, or the column.")
    if price and price.amount and not price.by_distance and has_distance:
        message = 'The price of haulage names no distance, so it is for the whole haul. Otherwise add "/km" or "/mi".'
        work.find("unit-assumed", "warning", message)
    if has_distance and not price and reading.load_price:
        message = f"The price of a load takes no distance. If it should, use {argument('haul_price')}."
        work.find("value-unused", "warning", message)
    elif has_distance and not price:
        work.find("cost-left-out", "warning", f"Haulage is not in the cost. Give {argument('haul_price')}.")


def _with_costs(found: Quantities, haul: Haul, work: Working) -> Quantities:
    reading = haul.reading
    _check_distance(reading, work)

    def cost(title: str, price: Price | None) -> float | None:
        if price is None:
            return None
        return cost_of(title, price, _quantity(price.basis, found, haul), reading.haul_distance, work)

    soil, loads = cost("cost of soil", reading.price), cost("cost of the loads", reading.load_price)
    carriage, water = cost("cost of haulage", reading.haul_price), cost("cost of water", reading.water_price)
    parts = [part for part in (soil, loads, carriage, water) if part is not None]
    if len(parts) > 1:
        work.say("total cost", "the sum of these", work.display.show(sum(parts), "money"))
    haulage = carriage if loads is None else loads + (carriage or 0)
    return replace(found, soil_cost=soil, haul_cost=haulage, water_cost=water, cost=sum(parts) if parts else None)


def quantities(volume: Volume, haul: Haul, work: Working) -> Quantities:
    found = _volumes(volume, haul, work)
    found = _with_masses(found, haul, work)
    found = _with_water(found, haul, work)
    found = _with_trucks(found, haul, work)
    return _with_costs(found, haul, work)
