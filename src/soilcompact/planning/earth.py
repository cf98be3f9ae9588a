"""What the arguments say of the earth: its state in the pit and in the fill, and how its volume changes."""

from collections.abc import Mapping
from typing import TypeAlias

from soilcompact.core.errors import InputError, quoted
from soilcompact.core.given import Given, is_bare
from soilcompact.core.phase_system import PhaseSystem, with_independent
from soilcompact.core.phase_working import QUANTITIES, work_through
from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.quantities import read_quantity
from soilcompact.core.steps import Working, pct
from soilcompact.core.wording import argument, by_face

# Phase quantities in SI and fractions, under the names that `PhaseSystem` uses.
Soil: TypeAlias = Mapping[str, float]

# Each argument's ending, and its quantity. Where there are too many, the later ones are checked against the earlier.
FLAGS = {
    "w": "water_content",
    "dry": "dry",
    "bulk": "bulk",
    "void_ratio": "void_ratio",
    "porosity": "porosity",
    "saturation": "saturation",
}
PACKING = ("dry", "bulk", "void_ratio", "porosity")
WORKED = ("dry", "void_ratio", "gs", "water_content", "bulk", "saturation")
# Two statements of a density may differ by this share through rounding.
AGREEMENT = 0.01
# A bulking of 1.25 % was probably meant as a factor of 1.25.
BULKING_FACTORS = (0.01, 0.02)
SHRINKAGE_FACTORS, LOAD_FACTORS = (0.5, 1.6), (0.33, 1.0)


def _stated(given: Given, side: str, *others: str) -> dict[str, float]:
    given.at_most_one_of(*(f"{side}_{name}" for name in PACKING), *others)
    return {name: given[f"{side}_{ending}"] for ending, name in FLAGS.items() if f"{side}_{ending}" in given}


def pit_soil(given: Given) -> Soil:
    stated = _stated(given, "pit")
    if "gs" in given:
        stated["gs"] = given["gs"]
    return stated


def fill_soil(given: Given) -> Soil:
    stated = _stated(given, "fill", "mdd")
    if "mdd" not in given:
        return stated
    given.need("compaction", why=f"with {argument('mdd')}")
    mdd, compaction = given["mdd"], given["compaction"]
    formula = "{ρd:density} = {R} × {MDD:density}"
    return stated | {"dry": given.work.step("dry density of the fill", formula, compaction * mdd, compaction, mdd)}


def factor_of(name: str, low: float, high: float, given: Given) -> float:
    """A factor is written as 0.85 or as 85 %, and its range tells which."""
    typed = read_quantity(given.raw[name], "percent", argument(name), example=given.glossary[name]["example"]).value
    for factor in (typed, round(typed * 100, 12)):
        if low <= factor <= high:
            return factor
    raise InputError(
        f"{argument(name)} must be from {low:g} to {high:g}, or {low * 100:g} to {high * 100:g} %, not "
        f"{quoted(given.raw[name])}."
    )


def _shrinkage_in_percent(given: Given) -> float:
    """Books give the share that is lost and the share that is left, and call both the shrinkage."""
    share, work = given["shrinkage"], given.work
    if share >= SHRINKAGE_FACTORS[0]:
        message = (
            f"No soil loses {pct(share)}, so {argument('shrinkage')} is taken as what is left: "
            f"a loss of {pct(1 - share)}."
        )
        work.find("unit-assumed", "warning", message)
        return 1 - share
    if 0 < share <= 0.01 and is_bare(given.raw["shrinkage"]):
        typed = share * 100
        name, value = ("shrinkage_factor", typed) if typed >= SHRINKAGE_FACTORS[0] else ("shrinkage", typed * 100)
        meant = by_face(command=f"{argument(name)} {value:g}", form=f"A {argument(name)} of {value:g}")
        message = f"{argument('shrinkage')} is in percent, and was read as {typed:g} %. {meant} may be meant."
        work.find("unit-assumed", "warning", message)
    return share


def shrinkage_of(given: Given) -> float | None:
    way = given.at_most_one_of("shrinkage", "shrinkage_factor")
    if way is None:
        return None
    if way == "shrinkage":
        return _shrinkage_in_percent(given)
    factor = factor_of("shrinkage_factor", *SHRINKAGE_FACTORS, given)
    return given.work.step("shrinkage", "{shrinkage:percent} = 1 − {factor}", 1 - factor, factor)


def _swell_by_void_ratio(given: Given) -> float:
    bank = phases_of(pit_soil(given), given.water).value("void_ratio")
    loose = given["loose_void_ratio"]
    if bank is None:
        raise InputError(
            f"{argument('loose_void_ratio')} needs the pit's too. "
            f"Give {argument('pit_void_ratio')}, or a dry density with {argument('gs')}."
        )
    if not 0 < bank <= loose:
        raise InputError(
            f"{argument('loose_void_ratio')} cannot follow from the pit's, which is {bank:.3f}. Check both."
        )
    formula = "{swell:percent} = (1 + {e,loose}) / (1 + {e,pit}) − 1"
    return given.work.step("swell", formula, (1 + loose) / (1 + bank) - 1, loose, bank)


def bulking_of(given: Given) -> float | None:
    way = given.at_most_one_of("bulking", "swell", "load_factor", "loose_density", "loose_void_ratio")
    if way is None:
        return None
    work = given.work
    if way == "load_factor":
        factor = factor_of(way, *LOAD_FACTORS, given)
        return work.step("swell", "{swell:percent} = 1 / {load factor} − 1", 1 / factor - 1, factor)
    if way == "loose_density":
        bank, loose = given[given.one_of("pit_dry", "pit_bulk")], given[way]
        if loose > bank:
            raise InputError(
                f"{argument('loose_density')} is above the pit's, and digging only loosens soil. They may be swapped."
            )
        formula = "{swell:percent} = {ρ,bank:density} / {ρ,loose:density} − 1"
        return work.step("swell", formula, bank / loose - 1, bank, loose)
    return _swell_by_void_ratio(given) if way == "loose_void_ratio" else given[way]


def check_bulking(bulking: float, work: Working) -> None:
    if BULKING_FACTORS[0] < bulking < BULKING_FACTORS[1]:
        typed = bulking * 100
        message = f"Bulking is in percent, and was read as {typed:g} %. For a factor, write {typed * 100 - 100:.4g}."
        work.find("unit-assumed", "warning", message)


def _independent(stated: Soil, water: float) -> dict[str, float]:
    in_order = {name: stated[name] for name in ("gs", *FLAGS.values(), "volume") if name in stated}
    return with_independent({}, in_order, water)


def phases_of(soil: Soil, water: float) -> PhaseSystem:
    return PhaseSystem(_independent(soil, water), water)


def _check_surplus(stated: Soil, basis: Soil, dry: float, water: float, work: Working) -> None:
    solids_and_water = {name: stated[name] for name in ("gs", "water_content") if name in stated}
    for name in (name for name in stated if name not in basis):
        other = PhaseSystem(solids_and_water | {name: stated[name]}, water).value("dry")
        if other and abs(other - dry) > AGREEMENT * dry:
            message = (
                f"{work.prefix}its {QUANTITIES[name][2]} gives a dry density of {work.density(other)}, but "
                f"{work.density(dry)} is used. Check both."
            )
            work.find("readings-differ", "warning", message)


def why_impossible(soil: Soil, water: float, work: Working) -> str | None:
    system = phases_of(soil, water)
    dry, gs, e = system.value("dry"), system.value("gs"), system.value("void_ratio")
    if gs and dry and dry >= gs * water:
        return f"it is as dense as solids of Gs {gs:.2f}"
    if system.is_void() or (e is not None and e <= 0):
        return "it has no voids"
    return why_implausible(dry, system.value("water_content"), work)


def worked_out(stated: Soil, where: str, water: float, work: Working) -> Soil:
    """Return the soil with all that follows of its density, its voids and its water."""
    basis, prefix = _independent(stated, water), work.prefix
    solved = PhaseSystem(basis, water).known()
    work.prefix = f"{prefix}in the {where}, "
    soil = work_through(basis, {name: solved[name] for name in WORKED if name in solved}, water, work)
    if "dry" in soil:
        _check_surplus(stated, basis, soil["dry"], water, work)
        if above := why_above_saturation(soil["dry"], soil.get("water_content", 0), soil.get("gs"), water, work):
            work.find("above-saturation", "warning", f"{work.prefix}{above}. Check the values and Gs.")
    work.prefix = prefix
    return soil
