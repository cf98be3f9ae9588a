"""A table's rows as borrow pits."""

import math
import re
from typing import Any

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.findings import Finding
from soilcompact.core.measures import split_measure
from soilcompact.core.relations import GS_RANGE
from soilcompact.core.steps import pct
from soilcompact.core.units import unit_named
from soilcompact.planning.pit import PitReading
from soilcompact.planning.prices import KILOMETRE, Basis, Price
from soilcompact.readers.evidence.kinds import kind_named
from soilcompact.readers.evidence.labels import proposals_for_text
from soilcompact.readers.files.cells import is_number
from soilcompact.readers.form.mends import Mend, by_means_of, proposing
from soilcompact.readers.records.columns import Columns
from soilcompact.readers.series.words import words_of

# Each column of the soil's state, and its phase quantity.
SOIL = {
    "water_content": "water_content",
    "gs": "gs",
    "dry_density": "dry",
    "bulk_density": "bulk",
    "void_ratio": "void_ratio",
    "porosity": "porosity",
}
FIGURES = ("available", "shrinkage", "bulking", "waste", "haul_distance")
# Each column of prices, the pit's price that it gives, and what it is for unless its header names a measure.
PRICES: dict[str, tuple[str, Basis]] = {
    "price": ("price", "bank"),
    "mass_price": ("price", "mass"),
    "haul_price": ("haul_price", "loose"),
    "mass_haul_price": ("haul_price", "mass"),
    "load_price": ("load_price", "load"),
    "water_price": ("water_price", "water"),
}
MAY_BE_MONEY = re.compile(r"(?i)\bper\b|[$€£₹¥]|\b[a-z]{1,3} ?/ ?(truck|load|trip|ton)")
MIN_FACTOR, MAX_FACTOR = 0.5, 2
# What each of these must lie within. Every other figure must not be negative.
RANGES = {"gs": GS_RANGE, "porosity": (0, 0.98), "shrinkage": (-0.6, 0.5)}


def _check_costs(table: Columns) -> None:
    """A cost that is left out would change which pit is the cheapest."""
    for label in (label for label in table.unused if label not in table.ignored):
        is_price = "price" in words_of(label).ideas
        if not is_price and MAY_BE_MONEY.search(label):
            message = f'{quoted(label)} is not in the cost. If it is a price, head it "price (/m3)" or "load price".'
            table.findings.append(Finding("column-unused", "warning", message, table.name))
        if not is_price:
            continue
        cell = next((text for text in table.unused[label] if text and not is_number(text)), None)
        if cell and proposals_for_text(label, kind_named("pits")):
            raise InputError(
                f"{table.name}: {quoted(cell)} under {quoted(label)} is not a number. Write the figure alone."
            )
        if "price" not in table and "mass_price" not in table:
            mend = Mend(label)
            message = (
                f"{table.name}: {quoted(label)} is not a price for a volume or a mass of soil. Give one, as in "
                f'"price (/m3)", or leave the column out {by_means_of(mend.way)}.'
            )
            raise InputError(proposing(message, mend))
        message = f"{quoted(label)} is not in the cost. If it should be, add it to the price."
        table.findings.append(Finding("column-unused", "warning", message, table.name))


def _check_measures(table: Columns) -> None:
    for name, unit in table.units.items():
        if unit.kind == "volume" and unit.symbol == "cm³":
            raise InputError(f'{table.name}: {quoted(table.labels[name])} is in cm³. Write "m3", or "compacted m3".')
    if split_measure(label := table.labels.get("available", ""))[1] not in (None, "bank"):
        raise InputError(
            f"{table.name}: {quoted(label)} is not in bank measure. Give what each pit holds in the ground."
        )


def _distance_named(label: str) -> float | None:
    """In metres."""
    named = re.search(r"(?i)(km)\b|(?<![a-z])mi(le)?\b", label)
    return unit_named("km" if named[1] else "mi").size if named else None


def _prices(table: Columns, name: str) -> list[Price | None]:
    """A price of haulage that names a volume and no distance is for the whole haul."""
    (gives, basis), label = PRICES[name], table.labels[name]
    distance = _distance_named(label) or (KILOMETRE if gives == "haul_price" and name not in table.units else None)
    is_bare = name not in table.units and basis != "load"
    if is_bare and (distance or any(unit.system == "us" for unit in table.units.values())):
        read = "a m³ and a km" if distance else "a m³"
        message = f"{quoted(label)} has no unit, and was read as a price for {read}. Add its unit."
        table.findings.append(Finding("unit-assumed", "warning", message, table.name))
    if basis in ("bank", "loose"):
        basis = split_measure(label)[1] or basis
    return [
        None if amount is None else Price(amount / (distance or 1), basis, bool(distance), is_bare)
        for amount in table.values(name)
    ]


def _price_columns(table: Columns) -> dict[str, list[Price | None]]:
    columns = {}
    for name in (name for name in PRICES if name in table):
        label = table.labels[name]
        gives = "haul_price" if _distance_named(label) else PRICES[name][0]
        if gives in columns:
            message = f"{quoted(label)} is not in the cost, since another column gives the {gives.replace('_', ' ')}."
            table.findings.append(Finding("column-unused", "warning", message, table.name))
        else:
            columns[gives] = _prices(table, name)
    return columns


def _share_meant(figure: float, name: str, is_factor: bool) -> float | None:
    """Return what a small bare figure stands for, or None where it may be either a share or a factor."""
    if figure < MIN_FACTOR:
        return figure
    if name == "bulking" and figure >= 1:
        return figure - 1
    if not is_factor:
        return None
    return 1 - figure if name == "shrinkage" else 1 / figure - 1


def _volume_changes(table: Columns, name: str) -> list[float | None]:
    """Return a shrinkage or a swell. With no % sign, figures up to 2 are fractions or factors."""
    shares, label = table.values(name), table.labels.get(name, "")
    figures = [None if share is None else round(share * 100, 9) for share in shares]
    if "%" in label or not 0 < max((abs(figure or 0) for figure in figures), default=0) <= MAX_FACTOR:
        return shares
    is_factor = "offset" in words_of(label).ideas
    meant = [figure and _share_meant(figure, name, is_factor) for figure in figures]
    if meant.count(None) > figures.count(None):
        raise InputError(f'{table.name}: {quoted(label)} may be a share or a factor. Add "(%)" or "factor" to it.')
    figure, share = next(pair for pair in zip(figures, meant, strict=True) if pair[0])
    message = f"{quoted(label)} has no unit, and {figure:g} was read as a change in volume of {pct(share or 0)}."
    table.findings.append(Finding("unit-assumed", "warning", message, table.name))
    return meant


def _check_row(table: Columns, row: int) -> None:
    place = table.places[row]
    for fault in table.faults.get(row, ()):
        raise InputError(f"{place}: {fault.message}")
    figures = {name: table.values(name)[row] for name in (*SOIL, *FIGURES, *PRICES) if name in table}
    for name, value in figures.items():
        low, high = RANGES.get(name, (0, math.inf))
        if value is not None and not low <= value <= high:
            raise InputError(f"{place}: the {name.replace('_', ' ')} cannot be right. Correct it.")
    has_state = any(figures.get(name) for name in ("dry_density", "bulk_density", "void_ratio", "porosity"))
    if not has_state and figures.get("shrinkage") is None:
        raise InputError(f"{place}: this pit has no density, void ratio or shrinkage. Fill one in, or delete the row.")


def pits_of(table: Columns) -> list[PitReading]:
    _check_costs(table)
    _check_measures(table)
    columns: dict[str, list[Any]] = {name: table.values(name) for name in FIGURES}
    columns |= {name: _volume_changes(table, name) for name in ("shrinkage", "bulking")} | _price_columns(table)
    states = {quantity: table.values(name) for name, quantity in SOIL.items()}
    pits = []
    for row, (name, place) in enumerate(zip(table.values("pit"), table.places, strict=True)):
        _check_row(table, row)
        # A zero is a blank, except for the water.
        soil = {key: one[row] for key, one in states.items() if one[row] or (key == "water_content" and one[row] == 0)}
        values = {key: column[row] for key, column in columns.items()}
        pits.append(PitReading(name or str(row + 1), f"{place}: ", soil, **values))
    return pits
