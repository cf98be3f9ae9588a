"""MDD and OMC from one specimen and a family of curves (AASHTO T 272)."""

from collections.abc import Sequence
from dataclasses import dataclass

from soilcompact.core.errors import InputError, listed
from soilcompact.core.given import Calculation, Given
from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.rounding import percent
from soilcompact.core.steps import pct
from soilcompact.lab.family import DRIEST, Family
from soilcompact.lab.results import ProctorTest

LEAST_CURVES = 3
# A small family can agree with itself by luck, so no smaller error is claimed: (water content, kg/m³).
LEAST_ERROR = (0.005, 10.0)
REFUSALS = {
    "too-wet": (
        "The specimen is wetter than the line of optimums, where the curves run together. "
        "Dry it by 2 points or more and repeat."
    ),
    "too-dry": (
        f"The specimen is drier than {DRIEST:.0%} of the optimum that it points to. "
        "Add about 2 points of water and repeat."
    ),
    "outside-family": "The specimen lies outside the family of curves. Run a full test on this soil.",
}


@dataclass(frozen=True, slots=True, kw_only=True)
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
    _family: tuple[ProctorTest, ...]


def _members(tests: Sequence[ProctorTest], given: Given) -> list[ProctorTest]:
    members = [test for test in tests if test.status == "ok" and test._curve and test.omc_pct]
    if len(members) < LEAST_CURVES:
        raise InputError(
            f"A family needs {LEAST_CURVES} curves with a peak, and there are {len(members)}. Give more with --proctor."
        )
    if len(members) < len(tests):
        left = listed(test.id for test in tests if test.status != "ok" or not test._curve)
        given.work.find("no-peak", "note", f"Left out of the family, having no peak: {left}.")
    efforts = {test._readings.standard.effort for test in members if test._readings.standard} - {None}
    if len(efforts) > 1:
        message = (
            f"The family mixes {listed(sorted(map(str, efforts)))} effort, and should be made by one method. "
            "Pick one with --standard."
        )
        given.work.find("wrong-effort", "warning", message)
    return members


def _dry_density(given: Given, w: float) -> float:
    way, work = given.one_of("dry", "bulk", "mass"), given.work
    if way == "dry":
        return given["dry"]
    if way == "mass":
        mass, volume = given["mass"], given["mould_volume"]
        bulk = work.step("bulk density", "{ρ:density} = {m:mass} / {V:volume}", mass / volume, mass, volume)
    else:
        bulk = given["bulk"]
    return work.step("dry density", "{ρd:density} = {ρ:density} / (1 + {w})", bulk / (1 + w), bulk, w)


def solve_one_point(given: Given, tests: Sequence[ProctorTest]) -> OnePoint:
    w, work = given["water_content"], given.work
    dry = _dry_density(given, w)
    if fault := why_implausible(dry, w, work):
        raise InputError(f"The specimen cannot be right: {fault}. Check its readings and their units.")
    if above := why_above_saturation(dry, w, given.get("gs"), given.water, work):
        work.find("above-saturation", "warning", f"{above}. Check the readings.")
    members = _members(tests, given)
    family = Family.of(members)
    peak = family.peak_through(w, dry)
    if isinstance(peak, str):
        work.find(peak, "error", REFUSALS[peak])
        return OnePoint(
            status=peak,
            w_pct=percent(w),
            dry_density_kg_m3=dry,
            curves=len(members),
            _family=tuple(members),
            **given.record(),
        )
    (omc, mdd), (omc_error, mdd_error) = peak, map(max, family.scatter(), LEAST_ERROR)
    how = f"where a curve of the family's shape through the specimen meets the line through its {len(members)} peaks"
    work.say("peak", how, f"{work.density(mdd)} at {pct(omc)}")
    work.step(
        "share of the optimum, which must be 80 to 100 %",
        "{share:percent} = {w:percent} / {OMC:percent}",
        w / omc,
        w,
        omc,
    )
    work.say(
        "error",
        "finding each of the family's curves from the others",
        f"± {work.density(mdd_error)}, ± {omc_error * 100:.1f} points",
    )
    return OnePoint(
        status="ok",
        mdd_kg_m3=mdd,
        omc_pct=percent(omc),
        mdd_error_kg_m3=mdd_error,
        omc_error_pct=percent(omc_error),
        w_pct=percent(w),
        dry_density_kg_m3=dry,
        curves=len(members),
        _family=tuple(members),
        **given.record(),
    )
