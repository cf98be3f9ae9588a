"""Compactive effort, and the rammer passes that deliver it on site."""

from dataclasses import dataclass

from soilcompact.core.errors import InputError
from soilcompact.core.given import Calculation, Given
from soilcompact.core.rounding import round_up
from soilcompact.core.units import G
from soilcompact.core.wording import by_face
from soilcompact.lab.standards import Standard, effort_of

APPARATUS = {"layers": "layers", "blows": "blows", "rammer": "rammer_kg", "drop": "drop_m", "volume": "mould_volume_m3"}

# Far outside the standards' 600 to 2,700 kJ/m³, and any site's patience: a slip in a unit is likelier.
USUAL_EFFORT, MOST_PASSES = (50e3, 15000e3), 300


@dataclass(frozen=True, kw_only=True, repr=False)
class Energy(Calculation):
    energy_kj_m3: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Passes(Calculation):
    passes: int
    passes_exact: float
    energy_kj_m3: float


def _effort(given: Given, standard: Standard | None) -> float:
    """A figure that is given replaces the standard's."""
    figures = {name: given.get(name) or getattr(standard, field, None) for name, field in APPARATUS.items()}
    missing = [name for name, value in figures.items() if not value]
    if missing and standard and standard.effort == "vibrating":
        raise InputError(f"{standard.name} has no energy figure. Choose a standard with a falling rammer.")
    otherwise = by_face(command="a --standard", form="pick a standard")
    given.need(*missing, why=f"for the apparatus, or {otherwise}")
    layers, blows, rammer, drop, volume = (float(value or 0) for value in figures.values())
    # The other systems show the rammer by its weight, which already has g in it.
    gravity = f" × {G} m/s²" if given.work.display.system == "metric" else ""
    formula = "{Eb:energy} = {m:mass}" + gravity + " × {h:length}"
    blow = given.work.step("energy of one blow", formula, rammer * G * drop, rammer, drop)
    formula = "{E:effort} = {layers:count} × {blows:count} × {Eb:energy} / {V:volume}"
    effort = effort_of(layers, blows, rammer, drop, volume)
    if not USUAL_EFFORT[0] <= effort <= USUAL_EFFORT[1]:
        message = "This effort is far from that of any laboratory method. Check the apparatus and its units."
        given.work.find("unusual-value", "warning", message)
    return given.work.step("compactive effort", formula, effort, layers, blows, blow, volume)


def solve_energy(given: Given, standard: Standard | None) -> Energy:
    return Energy(energy_kj_m3=_effort(given, standard) / 1000, **given.record())


def solve_passes(given: Given, standard: Standard | None) -> Passes:
    given.need("standard", "layer", "foot_area", "blow_energy")
    effort, overlap = _effort(given, standard), given.get("overlap") or 0.0
    area, layer, blow = given["foot_area"], given["layer"], given["blow_energy"]
    formula = "{N} = {E:effort} × {A:area} × {H:length} / ({Er:energy} × (1 + {overlap}))"
    exact = given.work.step(
        "passes", formula, effort * area * layer / (blow * (1 + overlap)), effort, area, layer, blow, overlap
    )
    given.work.say("passes to make", "rounded up", str(round_up(exact)))
    if exact > MOST_PASSES:
        message = "No site makes this many passes. Check the units, or use a thinner layer or a heavier rammer."
        given.work.find("unusual-value", "warning", message)
    return Passes(passes=round_up(exact), passes_exact=exact, energy_kj_m3=effort / 1000, **given.record())
