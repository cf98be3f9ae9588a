"""MDD and OMC from one specimen and a family of curves (AASHTO T 272)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from soilcompact.core.errors import InputError, listed
from soilcompact.core.given import Calculation, Given
from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.rounding import percent
from soilcompact.core.steps import Working, pct
from soilcompact.core.wording import argument, by_face
from soilcompact.lab.family import DRIEST, Family, family_of
from soilcompact.lab.results import ProctorTest

LEAST_CURVES = 3
# Errors past these, in water content and kg/m³, are as wide as a specification's limits.
LOOSE_FAMILY = (0.02, 50.0)
REFUSALS = {
    "too-wet": (
        "The specimen is wetter than the line of optimums, where the curves run together. "
        "Dry it by 2 percentage points or more and repeat."
    ),
    "too-dry": (
        f"The specimen is drier than {DRIEST * 100:.0f} % of the optimum that it points to. "
        "Add about 2 % of water and repeat."
    ),
    "outside-family": "The specimen lies outside the family of curves. Run a full test on this soil.",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class OnePoint(Calculation):
    """`status` is ok, too-wet, too-dry or outside-family. The errors are root-mean-square, from the family itself."""

    status: str
    mdd_kg_m3: float | None = None
    omc_pct: float | None = None
    mdd_error_kg_m3: float | None = None
    omc_error_pct: float | None = None
    w_pct: float
    dry_density_kg_m3: float
    curves: int
    _members: tuple[ProctorTest, ...]
    _family: Family


def _members(tests: Sequence[ProctorTest], given: Given) -> list[ProctorTest]:
    members = [test for test in tests if test._curve and test.omc_pct and (test._curve.peaks or test.fit == "stated")]
    if len(members) < LEAST_CURVES:
        source = by_face(command="--proctor", form="the project")
        standard = by_face(command="--standard", form="that standard")
        kept = f" of the effort of {standard}" if "standard" in given else ""
        raise InputError(
            f"A family needs {LEAST_CURVES} curves with a peak, and {source} has {len(members)}{kept}. Give more."
        )
    if len(members) < len(tests):
        taken = set(map(id, members))
        left = listed(test.id for test in tests if id(test) not in taken)
        given.work.find("no-peak", "note", f"Left out of the family, having no peak: {left}.")
    efforts = {test._readings.standard.effort for test in members if test._readings.standard} - {None}
    if len(efforts) > 1:
        message = (
            f"The family mixes {listed(sorted(map(str, efforts)))} effort, and should be made by one method. "
            f"Pick one with {argument('standard')}."
        )
        given.work.find("wrong-effort", "warning", message)
    return members


def _dry_density(given: Given, w: float) -> float:
    way, work = given.one_of("dry", "bulk", "mass"), given.work
    if way == "mass":
        given.need("mould_volume", why=f"with {argument('mass')}")
        mass, volume = given["mass"], given["mould_volume"]
        bulk = work.step("bulk density", "{ρ:density} = {m:mass} / {V:volume}", mass / volume, mass, volume)
    else:
        given.refuse("mould_volume", why=f"without {argument('mass')}")
        if way == "dry":
            return given["dry"]
        bulk = given["bulk"]
    return work.step("dry density", "{ρd:density} = {ρ:density} / (1 + {w})", bulk / (1 + w), bulk, w)


def _answer(w: float, peak: tuple[float, float], errors: tuple[float, float], work: Working) -> dict[str, Any]:
    (omc, mdd), (omc_error, mdd_error) = peak, errors
    how = "where the family's curve through the specimen meets the line of optimums"
    work.say("peak", how, f"{work.density(mdd)} at {pct(omc)}")
    formula = "{share:percent} = {w:percent} / {OMC:percent}"
    work.step("share of the optimum, which must be 80 to 100 %", formula, w / omc, w, omc)
    error = f"± {work.density(mdd_error)} and ± {omc_error * 100:.1f} % of water"
    work.say("error", "finding each of the family's curves from the others", error)
    if omc_error > LOOSE_FAMILY[0] or mdd_error > LOOSE_FAMILY[1]:
        message = (
            f"The family's curves foretell each other only to {error}. Make a family of soils that are more alike."
        )
        work.find("soft-peak", "warning", message)
    return {
        "mdd_kg_m3": mdd,
        "omc_pct": percent(omc),
        "mdd_error_kg_m3": mdd_error,
        "omc_error_pct": percent(omc_error),
    }


def solve_one_point(given: Given, tests: Sequence[ProctorTest]) -> OnePoint:
    w, work = given["water_content"], given.work
    dry = _dry_density(given, w)
    if fault := why_implausible(dry, w, work):
        raise InputError(f"The specimen cannot be right: {fault}. Check its readings and their units.")
    if above := why_above_saturation(dry, w, given.get("gs"), given.water, work):
        work.find("above-saturation", "warning", f"{above}. Check the readings.")
    members = _members(tests, given)
    family, errors = family_of(members)
    peak = family.peak_through(w, dry)
    if isinstance(peak, str):
        work.find(peak, "error", REFUSALS[peak])
    answer = {} if isinstance(peak, str) else _answer(w, peak, errors, work)
    return OnePoint(
        status=peak if isinstance(peak, str) else "ok",
        w_pct=percent(w),
        dry_density_kg_m3=dry,
        curves=len(members),
        _members=tuple(members),
        _family=family,
        **answer,
        **given.record(),
    )
