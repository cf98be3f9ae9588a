"""What it takes to make some fill from one borrow pit. Dry mass is what the pit, the truck and the fill share."""

from dataclasses import dataclass
from typing import Any

from soilcompact.core.errors import InputError
from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.rounding import round_up
from soilcompact.core.steps import Working, sentence

# Two statements of a pit's density may differ by this share through rounding.
AGREEMENT = 0.01
# A bulking of 1.25 % was probably meant as a factor of 1.25.
BULKING_FACTORS = (0.01, 0.02)


@dataclass(frozen=True, slots=True)
class PitReading:
    """SI and fractions. Prices are for a bank m³, a loose m³ carried one metre, and a m³ of water."""

    name: str
    place: str
    dry_density: float | None = None
    bulk_density: float | None = None
    void_ratio: float | None = None
    water_content: float | None = None
    gs: float | None = None
    available: float | None = None
    bulking: float | None = None
    waste: float | None = None
    price: float | None = None
    haul_distance: float | None = None
    haul_price: float | None = None
    water_price: float | None = None
    # The price of haulage is for a loose m³, however far.
    is_haul_flat: bool = False

    def error(self, message: str) -> InputError:
        return InputError(self.place + message if self.place else sentence(message))


@dataclass(frozen=True, slots=True)
class Fill:
    """The fill's state, and the truck that brings it: a loose volume or a mass."""

    dry_density: float | None
    void_ratio: float | None
    water_content: float | None
    truck_volume: float | None
    truck_mass: float | None
    water: float


def _dry_density(
    what: str, dry: float | None, e: float | None, gs: float | None, water: float, work: Working
) -> float | None:
    if dry is None and e is not None and gs:
        formula = "{ρd:density} = {Gs} × {ρw:density} / (1 + {e})"
        return work.step(f"dry density {what}", formula, gs * water / (1 + e), gs, water, e)
    return dry


def _check_surplus(pit: PitReading, dry: float, water: float, work: Working) -> None:
    others = {
        "bulk density": pit.bulk_density
        and pit.water_content is not None
        and pit.bulk_density / (1 + pit.water_content),
        "void ratio": pit.void_ratio and pit.gs and pit.gs * water / (1 + pit.void_ratio),
    }
    for name, other in others.items():
        if other and abs(other - dry) > AGREEMENT * dry:
            message = (
                f"{work.prefix}its {name} gives a dry density of {work.density(other)}, but the stated "
                f"{work.density(dry)} is used. Check both."
            )
            work.find("readings-differ", "warning", message)


def states(pit: PitReading, fill: Fill, work: Working) -> tuple[float, float | None]:
    """Bank volume for a unit of fill, before waste, and the dry density in the pit where it can be known."""
    dry, w = pit.dry_density, pit.water_content
    if dry is None and pit.bulk_density is not None:
        if w is None:
            raise pit.error("a bulk density needs the pit's water content. Give --pit-w.")
        formula = "{ρd:density} = {ρ:density} / (1 + {w})"
        dry = work.step("dry density in the pit", formula, pit.bulk_density / (1 + w), pit.bulk_density, w)
    elif dry is not None:
        _check_surplus(pit, dry, fill.water, work)
    dry = _dry_density("in the pit", dry, pit.void_ratio, pit.gs, fill.water, work)
    fill_dry = _dry_density("of the fill", fill.dry_density, fill.void_ratio, pit.gs, fill.water, work)
    for what, density, water_content in (("pit", dry, w), ("fill", fill_dry, fill.water_content)):
        if fault := why_implausible(density, water_content, work):
            raise pit.error(f"the {what} cannot be right: {fault}. Check the values and their units.")
        if density and pit.gs and density >= pit.gs * fill.water:
            raise pit.error(f"the {what} is as dense as solids of Gs {pit.gs:.2f}. Check it and Gs.")
        if (
            density
            and water_content
            and (above := why_above_saturation(density, water_content, pit.gs, fill.water, work))
        ):
            work.find("above-saturation", "warning", f"{work.prefix}in the {what}, {above}. Check the values and Gs.")
    title = "bank volume for a unit of fill"
    if dry and fill_dry:
        return work.step(title, "{k} = {ρd,fill:density} / {ρd,pit:density}", fill_dry / dry, fill_dry, dry), dry
    if pit.void_ratio is None or fill.void_ratio is None:
        raise pit.error("a void ratio and a density cannot be compared without Gs. Give --gs.")
    ratio = (1 + pit.void_ratio) / (1 + fill.void_ratio)
    return work.step(title, "{k} = (1 + {e,pit}) / (1 + {e,fill})", ratio, pit.void_ratio, fill.void_ratio), None


def _trucks(pit: PitReading, fill: Fill, loose: float, dry_mass: float | None, work: Working) -> dict[str, Any]:
    w = pit.water_content
    if fill.truck_volume:
        formula = "{N} = {V,loose:volume} / {truck:volume}"
        loads = work.step("truck loads", formula, loose / fill.truck_volume, loose, fill.truck_volume)
    elif not fill.truck_mass:
        return {}
    elif dry_mass is None or w is None:
        wanted = " and ".join(["--gs"] * (dry_mass is None) + ["--pit-w"] * (w is None))
        raise pit.error(f"a truck's capacity by mass needs the pit's density and water content. Give {wanted}.")
    else:
        formula = "{N} = {Ms:mass} × (1 + {w}) / {truck:mass}"
        loads = work.step("truck loads", formula, dry_mass * (1 + w) / fill.truck_mass, dry_mass, w, fill.truck_mass)
    found: dict[str, Any] = {"truck_loads": round_up(loads)}
    if dry_mass:
        soil = found["truck_dry_mass_kg"] = work.step(
            "dry soil in a full truck", "{m:mass} = {Ms:mass} / {N}", dry_mass / loads, dry_mass, loads
        )
        if w is not None:
            found["truck_water_kg"] = work.step(
                "water in a full truck", "{mw:mass} = {w} × {m:mass}", w * soil, w, soil
            )
    return found


def _costs(pit: PitReading, bank: float, loose: float, water: float | None, work: Working) -> dict[str, Any]:
    if pit.is_haul_flat:
        if pit.haul_price and pit.haul_distance is not None:
            message = (
                'The price of haulage names no distance, so it is for the whole haul. Otherwise add "/km" or "/mi".'
            )
            work.find("unit-assumed", "warning", message)
    elif (pit.haul_price is None) != (pit.haul_distance is None):
        if pit.haul_price is not None:
            raise pit.error("a price of haulage needs its distance. Give --haul-distance, or the column.")
        work.find("cost-left-out", "warning", "Haulage is not in the cost. Give --haul-price.")
    if pit.water_price is not None and water is None:
        raise pit.error("a price of water needs both water contents. Give --fill-w and --pit-w.")
    symbol, size, _ = work.display.scale("volume", 1e6)
    mile_or_km, far, _ = work.display.scale("length", 1e6)
    costs: dict[str, float] = {}
    if pit.price is not None:
        formula = "{C:money} = {V,bank:volume} × {price}/" + symbol
        costs["soil_cost"] = work.step("cost of soil", formula, bank * pit.price, bank, pit.price * size)
    if pit.haul_price is not None and pit.is_haul_flat:
        formula = "{C:money} = {V,loose:volume} × {price}/" + symbol
        costs["haul_cost"] = work.step("cost of haulage", formula, loose * pit.haul_price, loose, pit.haul_price * size)
    elif pit.haul_price is not None and pit.haul_distance is not None:
        formula = "{C:money} = {V,loose:volume} × {L:length} × {price}/" + f"({symbol}·{mile_or_km})"
        haul = loose * pit.haul_distance * pit.haul_price
        costs["haul_cost"] = work.step(
            "cost of haulage", formula, haul, loose, pit.haul_distance, pit.haul_price * size * far
        )
    if pit.water_price is not None and water is not None:
        added = max(water, 0)
        symbol, size, _ = work.display.scale("water", added or 1e6)
        formula = "{C:money} = {Vw:water} × {price}/" + symbol
        costs["water_cost"] = work.step(
            "cost of water", formula, added * pit.water_price, added, pit.water_price * size
        )
    if len(costs) > 1:
        work.say("total cost", "the sum of these", work.display.show(sum(costs.values()), "money"))
    return {**costs, "cost": sum(costs.values())} if costs else {}


def quantities(pit: PitReading, fill: Fill, volume: float, work: Working) -> dict[str, Any]:
    """The figures for `volume` of compacted fill, under their JSON keys."""
    ratio, dry = states(pit, fill, work)
    waste, bulking = pit.waste or 0.0, pit.bulking or 0.0
    formula = "{V,bank:volume} = {V,fill:volume} × {k} × (1 + {waste})"
    bank = work.step("bank volume to dig", formula, volume * ratio * (1 + waste), volume, ratio, waste)
    loose = bank * (1 + bulking)
    if BULKING_FACTORS[0] < bulking < BULKING_FACTORS[1]:
        typed = bulking * 100
        message = f"Bulking is in percent, and was read as {typed:g} %. For a factor, write {typed * 100 - 100:.4g}."
        work.find("unit-assumed", "warning", message)
    if pit.bulking is not None:
        work.step("loose volume to haul", "{V,loose:volume} = {V,bank:volume} × (1 + {bulking})", loose, bank, bulking)
    elif fill.truck_volume or pit.haul_price is not None:
        work.find(
            "value-assumed", "note", f"{work.prefix}with no --bulking, the soil is taken to travel at its bank volume."
        )
    dry_mass = (
        work.step("dry mass dug", "{Ms:mass} = {V,bank:volume} × {ρd,pit:density}", bank * dry, bank, dry)
        if dry
        else None
    )
    water = None
    if dry_mass and fill.water_content is not None and pit.water_content is not None:
        placed, gain = dry_mass / (1 + waste), fill.water_content - pit.water_content
        if waste:
            work.step("dry mass placed", "{Ms,fill:mass} = {Ms:mass} / (1 + {waste})", placed, dry_mass, waste)
        formula = "{Vw:water} = {Ms,fill:mass} × ({w,fill} − {w,pit}) / {ρw:density}"
        water = work.step(
            "water to add",
            formula,
            placed * gain / fill.water,
            placed,
            fill.water_content,
            pit.water_content,
            fill.water,
        )
        if water < 0:
            message = (
                f"{work.prefix}the pit is wetter than the fill may be: "
                f"dry out {work.display.show(-water, 'water')} of water."
            )
            work.find("too-wet", "note", message)
    elif fill.water_content is not None or (pit.water_content is not None and not dry_mass):
        work.find(
            "not-determined", "note", f"{work.prefix}the water to add needs --fill-w, --pit-w, and a density or --gs."
        )
    found = {"borrow_volume_m3": bank, "loose_volume_m3": loose, "dry_mass_kg": dry_mass, "water_to_add_m3": water}
    return (
        {"fill_volume_m3": volume}
        | found
        | _trucks(pit, fill, loose, dry_mass, work)
        | _costs(pit, bank, loose, water, work)
    )
