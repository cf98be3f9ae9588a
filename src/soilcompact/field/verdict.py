"""One field test, from its readings to its verdict."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from soilcompact.core.display import Display
from soilcompact.core.errors import listed, quoted
from soilcompact.core.plausibility import why_above_saturation, why_implausible
from soilcompact.core.rounding import exact, percent, percent_or_none
from soilcompact.core.state import voids
from soilcompact.core.steps import Working
from soilcompact.core.weighings import ImpossibleReading
from soilcompact.field.comparison import Comparison, compare, solids, stones_in, whole_gs
from soilcompact.field.density import bulk_density, method_of
from soilcompact.field.moisture import water_and_densities
from soilcompact.field.readings import FieldReading
from soilcompact.field.reference import Reference, References
from soilcompact.field.remedy import better_curve, remedy_for_failure
from soilcompact.field.results import FieldTest, Verdict
from soilcompact.field.specs import Specification, as_judged, has_requirement, has_window, to_tenth, window_offsets
from soilcompact.lab.relative_density import from_densities

BORDERLINE = Decimal("0.5")
# Heavy rollers beat a laboratory maximum by a few percent; past this the curve is in question.
WELL_ABOVE_PCT = 103
FAILURES = frozenset(
    ("low-compaction", "high-compaction", "too-dry", "too-wet", "high-air-voids", "low-relative-density")
)
READING_DOUBTS = frozenset(("implausible-value", "gauge-repeats", "standard-count", "marked-suspect"))


@dataclass(frozen=True, slots=True)
class Context:
    """What every test of a run is judged with."""

    spec: Specification
    references: References
    display: Display
    water: float
    explain: bool


def _limit(title: str, value: Decimal, limit: float | None, is_least: bool, code: str, work: Working) -> None:
    if limit is None:
        return
    margin = value - exact(limit) if is_least else exact(limit) - value
    sides = ("least", "below") if is_least else ("most", "above")
    if work.explain:
        work.say(
            f"{title} as judged", f"{value:f} % against at {sides[0]} {limit:g} %", "met" if margin >= 0 else "not met"
        )
    if margin < 0:
        work.find(code, "error", f"{title} of {value:f} % is {sides[1]} the limit of {limit:g} %.")
    if abs(margin) <= BORDERLINE:
        work.find("borderline", "note", f"{title} of {value:f} % is within 0.5 of the limit of {limit:g} %.")


def _check_moisture(w: float, omc: float, spec: Specification, work: Working) -> None:
    if window := window_offsets(spec, omc * 100):
        offset, low, high = (to_tenth(spec, value) for value in (percent(w - omc), *window))
        if work.explain:
            work.say(
                "water as judged",
                f"{offset:+f} points against {low:+f} to {high:+f}",
                "met" if low <= offset <= high else "not met",
            )
        if not low <= offset <= high:
            message = (
                f"Water is {offset:+f} points from the optimum of {omc * 100:.1f} %; "
                f"the window is {low:+f} to {high:+f}."
            )
            work.find("too-dry" if offset < low else "too-wet", "error", message)


def _figures(r: FieldReading, soil: Comparison, dry: float, work: Working) -> dict[str, Any]:
    found: dict[str, Any] = {"mdd_kg_m3": soil.mdd, "omc_pct": percent_or_none(soil.omc)}
    if soil.mdd:
        formula = "{R:percent} = {ρd:density} / {MDD:density}"
        found["compaction_pct"] = percent(
            work.step("relative compaction", formula, soil.dry / soil.mdd, soil.dry, soil.mdd)
        )
    if soil.w is not None and soil.omc is not None:
        formula = "{Δw:points} = {w:percent} − {OMC:percent}"
        found["w_offset_pct"] = percent(
            work.step("water against the optimum", formula, soil.w - soil.omc, soil.w, soil.omc)
        )
    densest = r.dry_max or (r.mdd if r.dry_min else None)
    if r.dry_min and densest:
        if densest <= r.dry_min:
            raise ImpossibleReading("the densest state is not above the loosest")
        found["relative_density_pct"] = percent(from_densities(dry, r.dry_min, densest, work))
    return found


def _measure(
    r: FieldReading, reference: Reference | None, context: Context, found: dict[str, Any], work: Working
) -> Comparison | None:
    """Fills `found` as far as the readings go."""
    curve = reference.curve if reference else None
    found["hole_volume_m3"], bulk = bulk_density(r, work)
    is_gauge = found["hole_volume_m3"] is None
    w, bulk, dry = water_and_densities(r, bulk, is_gauge, curve, work)
    found.update(w_pct=percent_or_none(w), bulk_density_kg_m3=bulk, dry_density_kg_m3=dry)
    fault = why_implausible(dry, w, work) or (
        bulk is not None and not 400 <= bulk <= 3600 and f"no fill has a bulk density of {work.density(bulk)}"
    )
    if reference and not curve and (stated := why_implausible(reference.mdd, reference.omc, work)):
        fault = f"the maximum and optimum cannot be right: {stated}"
    if fault:
        raise ImpossibleReading(fault)
    if dry is None:
        return None
    gs, stones = solids(r, reference), stones_in(r, reference, context.water, work)
    if w is not None:
        if whole := whole_gs(gs, stones):
            _, saturation, air = voids(dry, w, whole, context.water, work)
            found.update(saturation_pct=percent_or_none(saturation), air_voids_pct=percent(air))
        if above := why_above_saturation(dry, w, whole, context.water, work):
            work.find("above-saturation", "error", f"{above}. Check the readings and Gs.", r.place)
    soil = compare(dry, w, gs, stones, reference, context.spec, work)
    found.update(_figures(r, soil, dry, work))
    return soil


def _check_reference(reference: Reference | None, compaction: float | None, spec: Specification, work: Working) -> None:
    curve = reference.curve if reference else None
    standard = curve._readings.standard if curve else None
    if curve and curve.status != "ok":
        work.find("no-reference", "error", f"The curve {quoted(curve.id)} has no result ({curve.status}).")
    if curve and standard and spec.effort and standard.effort not in (spec.effort, None):
        message = (
            f"The curve {quoted(curve.id)} was made with {standard.effort} effort, "
            f"and the specification needs {spec.effort}."
        )
        work.find("wrong-effort", "warning", message)
    if compaction is not None and compaction > min(WELL_ABOVE_PCT, spec.suspect_above_pct):
        message = (
            f"{compaction:.1f} % is well above the maximum. Check the reading, "
            "and that the curve is for this soil and effort."
        )
        work.find("above-maximum", "error" if compaction > spec.suspect_above_pct else "warning", message)


def _check_requirements(
    found: dict[str, Any], soil: Comparison | None, spec: Specification, work: Working
) -> list[str]:
    """Records a finding for each failure, and returns what could not be checked."""
    lacking = []
    compaction, air, relative = (found.get(key) for key in ("compaction_pct", "air_voids_pct", "relative_density_pct"))
    if soil is None:
        return ["a water content" if found["bulk_density_kg_m3"] else "a density"]
    if compaction is not None:
        judged = as_judged(spec, compaction)
        _limit("compaction", judged, spec.min_compaction_pct, True, "low-compaction", work)
        _limit("compaction", judged, spec.max_compaction_pct, False, "high-compaction", work)
    elif spec.min_compaction_pct or spec.max_compaction_pct:
        lacking.append("a maximum dry density that holds for it")
    if soil.w is not None and soil.omc is not None:
        _check_moisture(soil.w, soil.omc, spec, work)
    elif has_window(spec):
        lacking.append("a water content" if soil.w is None else "an optimum water content")
    if air is not None:
        _limit("air voids", to_tenth(spec, air), spec.max_air_voids_pct, False, "high-air-voids", work)
    elif spec.max_air_voids_pct is not None:
        lacking.append("a water content" if soil.w is None else "Gs (--gs)")
    if relative is not None:
        _limit(
            "relative density",
            as_judged(spec, relative),
            spec.min_relative_density_pct,
            True,
            "low-relative-density",
            work,
        )
    elif spec.min_relative_density_pct:
        lacking.append("the loosest and densest states (--dry-min, --dry-max)")
    return list(dict.fromkeys(lacking))


def _decide(
    found: dict[str, Any], soil: Comparison | None, reference: Reference | None, context: Context, work: Working
) -> tuple[Verdict | None, str | None]:
    spec = context.spec
    errors = {finding.code for finding in work.findings if finding.severity == "error"}
    is_judged = has_requirement(spec)
    is_above = any(finding.code == "above-maximum" for finding in work.findings)
    is_suspect = bool(errors & READING_DOUBTS or errors & {"above-saturation", "above-maximum"})
    lacking = [] if is_suspect else _check_requirements(found, soil, spec, work)
    if is_suspect or (is_above and not lacking and not any(f.code in FAILURES for f in work.findings)):
        hint = better_curve(soil.dry, soil.w, reference, context.references.curves.values()) if soil else None
        what = (
            "the reading and the curve"
            if is_above
            else "the reading, the units and Gs"
            if "above-saturation" in errors
            else "the readings and the instrument"
        )
        remedy = " ".join(filter(None, (f"Check {what}{', then retest' if is_suspect else ''}.", hint)))
        return ("suspect" if is_suspect else "pass") if is_judged else None, remedy
    if lacking and (is_judged or "missing-reading" not in errors):
        work.find("missing-reading", "error", f"The test needs {listed(lacking)}.")
    failed = {finding.code for finding in work.findings} & FAILURES
    if failed and soil:
        return "fail", remedy_for_failure(failed, soil, spec, context.water, work)
    if lacking:
        return "incomplete" if is_judged else None, f"Supply {listed(lacking)}, or retest."
    return "pass" if is_judged else None, None


def judge(r: FieldReading, context: Context) -> FieldTest:
    work, reference = Working(context.display, context.explain), context.references.pick(r)
    work.findings += r.findings
    found: dict[str, Any] = dict.fromkeys(("hole_volume_m3", "bulk_density_kg_m3", "dry_density_kg_m3", "w_pct"))
    soil = None
    try:
        soil = _measure(r, reference, context, found, work)
    except ImpossibleReading as error:
        work.find("implausible-value", "error", f"{error}. Check the readings and their units.", r.place)
    if r.suspect and not any(finding.code == "implausible-value" for finding in work.findings):
        work.find("marked-suspect", "error", f"Marked as suspect: {r.suspect}", r.place)
    doubt = next((f.message for f in work.findings if f.code in READING_DOUBTS and f.severity == "error"), None)
    _check_reference(reference, found.get("compaction_pct"), context.spec, work)
    verdict, remedy = _decide(found, soil, reference, context, work)
    return FieldTest(
        id=r.test,
        lot=r.lot,
        proctor=reference.name if reference and reference.name else r.proctor,
        date=r.date,
        location=r.location,
        lift=r.lift,
        retest_of=r.retest_of,
        method=method_of(r),
        verdict=verdict,
        remedy=remedy,
        findings=tuple(work.findings),
        steps=tuple(work.steps),
        _reading=r,
        _reference=reference,
        _doubt=r.suspect or doubt,
        **found,
    )
