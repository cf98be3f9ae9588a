"""SI values in the units that a reader uses."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from soilcompact.core.errors import unknown_name
from soilcompact.core.units import Unit, unit_data, unit_named
from soilcompact.core.wording import argument

SYSTEMS = ("metric", "kn", "us")
PLAIN_KINDS = {
    "percent": ("%", 0.01, 1),
    "points": ("%", 0.01, 1),
    "money": ("", 1.0, 2),
    "count": ("", 1.0, 0),
    "time": ("h", 3600.0, 1),
}

WEIGHTS = {"density": "unit weight", "densities": "unit weights", "mass": "weight", "masses": "weights", "ρ": "γ"}
WEIGHTS |= {word.capitalize(): weight.capitalize() for word, weight in WEIGHTS.items() if word != "ρ"}
# Relative density and the density ratio are names, whatever the units.
MASS_WORDS = re.compile(r"(?<![Rr]elative )\b([Dd]ensity(?! ratio)|[Dd]ensities|[Mm]ass(es)?)\b|ρ")


@cache
def _ladder(system: str, kind: str) -> list[tuple[float, str, float, int]]:
    shown = unit_data()["shown"]
    rows = shown[system].get(kind) or shown["metric"][kind]
    return [((row[2:] or [unit_named(row[0]).size])[0], row[0], unit_named(row[0]).size, row[1]) for row in rows]


def _volume_decimals(figure: float) -> int:
    if figure < 100:
        return 2
    return 1 if figure < 1000 else 0


@dataclass(frozen=True, slots=True)
class Display:
    """A system of units. `density` and `volume`, where they are set, replace the system's own units for those."""

    system: str = "metric"
    density: Unit | None = None
    volume: Unit | None = None

    @property
    def is_by_weight(self) -> bool:
        """Pounds and kilonewtons are forces, so their users speak of weights."""
        return self.system != "metric"

    def scale(self, kind: str, value: float = 0) -> tuple[str, float, int]:
        """The symbol, its size in SI and the decimals for a value of this kind."""
        if kind in PLAIN_KINDS:
            return PLAIN_KINDS[kind]
        if kind == "density" and self.density:
            size = self.density.size
            return self.density.symbol, size, 3 if size > 500 else 2 if size > 50 else 1 if size > 5 else 0
        if kind == "volume" and self.volume:
            figure = abs(value) / self.volume.size
            return self.volume.symbol, self.volume.size, _volume_decimals(figure)
        ladder = _ladder(self.system, kind)
        return next((row for row in reversed(ladder) if abs(value) >= row[0]), ladder[0])[1:]

    def largest_unit(self, kind: str) -> tuple[str, float]:
        """The symbol and the size in SI of the unit that earthworks are counted in, such as m³ or miles."""
        symbol, size, _ = self.scale(kind, math.inf)
        return symbol, size

    def number(self, value: float | None, kind: str, extra_decimals: int = 0) -> str:
        if value is None:
            return "–"
        if kind == "ratio":
            return f"{round(value, 3 + extra_decimals) + 0.0:g}"
        _, size, decimals = self.scale(kind, value)
        decimals += extra_decimals if kind != "count" else 0
        grouping = "," if abs(value / size) >= 9999.5 or kind == "money" else ""
        return f"{value / size:z{grouping}.{decimals}f}"

    def show(self, value: float | None, kind: str, extra_decimals: int = 0) -> str:
        """
        >>> Display("us").show(1922.2, "density")
        '120.0 pcf'
        """
        number = self.number(value, kind, extra_decimals)
        return number if value is None or kind == "ratio" else f"{number} {self.scale(kind, value)[0]}".rstrip()

    def worded(self, text: str) -> str:
        """Our own label or formula, in weights where kN or pounds are shown.

        >>> Display("kn").worded("Dry density: ρd = ρ / (1 + w)"), Display("kn").worded("Relative density")
        ('Dry unit weight: γd = γ / (1 + w)', 'Relative density')
        """
        if not self.is_by_weight:
            return text
        return MASS_WORDS.sub(lambda word: WEIGHTS[word[0]], text)


def display_for(chosen: str | None, input_units: Iterable[Unit]) -> Display:
    """The chosen system, or else the one that the input is in."""
    if chosen and chosen.lower() not in SYSTEMS:
        raise unknown_name("system of units", chosen, SYSTEMS, argument("units"))
    units = [unit for unit in input_units if unit.system]
    density = next((unit for unit in units if unit.kind == "density"), None)
    systems = [unit.system for unit in units]
    follows = density.system if density else next((s for s in ("us", "kn") if s in systems), "metric")
    system = chosen.lower() if chosen else follows
    return Display(system, density if density and density.system == system else None)
