"""A price, what it is for, and the cost that it comes to."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Given
from soilcompact.core.measures import Measure, split_measure
from soilcompact.core.quantities import read_quantity
from soilcompact.core.steps import Working
from soilcompact.core.units import find_unit
from soilcompact.core.wording import argument

Basis = Measure | Literal["mass", "load", "water"]

CURRENCY = re.compile(r"[$€£₹¥]|^Rs\.?")
TON = re.compile(r"(?i)(?<![a-z])(?<!short )tons?\b")
LOAD = re.compile(r"(?i)(truck ?)?loads?|trips?|trucks?")
SEVERAL = re.compile(r"([1-9]\d*(?:,000)*(?:\.\d+)?) ?([^\d.,].*)")
KILOMETRE = 1000.0


@dataclass(frozen=True, slots=True)
class Price:
    """For a m³, a kg as dug or a load; and with `by_distance`, for each metre that it is carried."""

    amount: float
    basis: Basis
    by_distance: bool = False
    # It named no unit of volume, and so is for a m³.
    is_bare: bool = False


@dataclass(frozen=True, slots=True)
class CostItem:
    """What a price is for unless it says otherwise, and how a message speaks of it."""

    basis: Basis
    bare: str
    in_us_units: str
    needs: str


COST_ITEMS = {
    "price": CostItem(
        "bank", "soil priced by the bank m³", "yd3", 'a volume or a mass, such as 1.5, "1.15/yd3" or "8/t"'
    ),
    "haul_price": CostItem(
        "loose", "haulage priced by the loose m³", "yd3/mi", 'a volume or a mass and a distance, such as "0.3/m3/km"'
    ),
    "load_price": CostItem("load", "", "", "a load, such as 40"),
    "water_price": CostItem("water", "water priced by the m³", "gal", 'a volume, such as 2 or "0.01/gal"'),
}
# The symbol of each basis in the working, and the kind of quantity that it is.
SYMBOLS: dict[Basis, tuple[str, str]] = {
    "bank": ("V,bank", "volume"),
    "loose": ("V,loose", "volume"),
    "compacted": ("V,fill", "volume"),
    "mass": ("M", "mass"),
    "load": ("N", "count"),
    "water": ("Vw", "water"),
}


def is_in_yards(given: Given) -> bool:
    """Whether the job is typed or shown in anything but cubic metres."""
    sizes = (unit for unit in given.input_units if unit.kind in ("volume", "length"))
    return given.work.display.system == "us" or any(unit.system == "us" for unit in sizes)


def with_short_tons(name: str, given: Given) -> str:
    """A ton is 2000 lb in a job that is typed in US units. In any other it stays in doubt, and is refused."""
    text = given.text(name) or ""
    systems = {unit.system for unit in given.input_units if unit.system}
    if systems != {"us"} or not TON.search(text):
        return text
    given.work.find("unit-assumed", "note", f"A ton in {argument(name)} is taken as a short ton, 2000 lb.")
    return TON.sub("short ton", text)


def _size_of(spelling: str) -> tuple[str, float] | None:
    """Return the kind and the size of "m3", or of "1000 gal"."""
    match = SEVERAL.fullmatch(spelling)
    count, name = (float(match[1].replace(",", "")), match[2]) if match else (1.0, spelling)
    unit = find_unit(name)
    return (unit.kind, unit.size * count) if unit else None


def _what_it_may_be_for(item: CostItem) -> set[str]:
    if item.basis == "water":
        return {"volume"}
    if item.basis == "load":
        return {"load"}
    return {"volume", "mass", "load"}


def _basis_of(item: CostItem, named: Collection[str], measure: Measure | None) -> Basis:
    if "mass" in named:
        return "mass"
    if "load" in named:
        return "load"
    if measure and item.basis != "water":
        return measure
    return item.basis


def price_of(name: str, given: Given) -> Price | None:
    if name not in given:
        return None
    item = COST_ITEMS[name]
    text, measure = split_measure(with_short_tons(name, given))
    if TON.search(text):
        raise InputError(f'{argument(name)}: a ton may be 1000 kg or 2000 lb. Write "t" or "short ton".')
    figure, *spellings = re.split(r"\s*/\s*|\s+per\s+", text)
    example = given.glossary[name]["example"]
    amount = read_quantity(CURRENCY.sub("", figure), "number", argument(name), example=example).value
    sizes = dict(filter(None, map(_size_of, spellings)))
    if any(map(LOAD.fullmatch, spellings)):
        sizes["load"] = 1.0
    is_readable = amount >= 0 and len(sizes) == len(spellings)
    distance = sizes.pop("length", None) if name == "haul_price" else None
    if not is_readable or len(sizes) > 1 or sizes.keys() - _what_it_may_be_for(item):
        raise InputError(f"{argument(name)} needs a price for {item.needs}, not {quoted(given.text(name))}.")
    basis = _basis_of(item, sizes, measure)
    is_bare = not sizes and basis != "load"
    if is_bare and is_in_yards(given):
        message = f'{argument(name)} is for a m³. For US units, write "{figure}/{item.in_us_units}".'
        given.work.find("unit-assumed", "warning", message)
    if name == "haul_price" and not sizes:
        distance = distance or KILOMETRE
    return Price(amount / next(iter(sizes.values()), 1) / (distance or 1), basis, bool(distance), is_bare)


def cost_of(title: str, price: Price, quantity: float, distance: float | None, work: Working) -> float:
    symbol, kind = SYMBOLS[price.basis]
    if kind == "water" and quantity:
        unit, size, _ = work.display.scale(kind, quantity)
    else:
        unit, size = work.display.largest_unit(kind)
    unit = unit or "load"
    if not price.by_distance or distance is None:
        formula = f"{{C:money}} = {{{symbol}:{kind}}} × {{price}}/{unit}"
        return work.step(title, formula, quantity * price.amount, quantity, price.amount * size)
    mile_or_km, far = work.display.largest_unit("length")
    formula = f"{{C:money}} = {{{symbol}:{kind}}} × {{L:length}} × {{price}}/({unit}·{mile_or_km})"
    return work.step(title, formula, quantity * distance * price.amount, quantity, distance, price.amount * size * far)
