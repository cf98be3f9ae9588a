"""Doubts about the maximum that a test is judged against. One that is too low passes bad fill."""

from dataclasses import replace

from soilcompact.core.errors import quoted
from soilcompact.core.findings import Code
from soilcompact.core.rounding import percent
from soilcompact.core.steps import pct
from soilcompact.field.case import Examination
from soilcompact.field.figures import Figures
from soilcompact.field.precision import density_rounding, percent_rounding, rounds_to
from soilcompact.field.readings import FieldReading, is_hilf
from soilcompact.field.reference import Reference
from soilcompact.field.specs import WELL_ABOVE_PCT, Specification, has_window
from soilcompact.lab.second_opinion import MDD_DIFFERS

# A curve with one of these findings may be far out, or of another soil.
UNRELIABLE_CURVE: tuple[Code, ...] = ("marked-void", "impossible-result", "ags-keys")


def _has_another_optimum(r: FieldReading, reference: Reference) -> bool:
    if r.omc is None or reference.omc is None:
        return False
    return abs(r.omc - reference.omc) * 100 > percent_rounding(percent(r.omc)) + 1e-9


def _check_own_maximum(r: FieldReading, reference: Reference, work: Examination) -> None:
    """The row's own maximum and optimum are a reading, whatever others were given."""
    if not reference.mdd:
        return
    mdd = r.mdd or reference.mdd
    if not rounds_to(reference.mdd, mdd):
        theirs, ours = f"a maximum of {work.density(mdd)}", work.density(reference.mdd)
    elif _has_another_optimum(r, reference):
        theirs, ours = f"an optimum of {pct(r.omc or 0)}", pct(reference.omc or 0)
    else:
        return
    own = replace(reference, mdd=mdd, omc=reference.omc if r.omc is None else r.omc, highest_point=None)
    other = work.case._replace(reading=r._replace(effort=None), reference=own)
    message = f"The log gives {theirs}, but the test is judged against {ours}."
    is_slight = abs(mdd - reference.mdd) <= MDD_DIFFERS
    work.add_doubt("readings-differ", message, "Check which is this soil's.", other, is_quiet=is_slight)


def _check_corrected_maximum(r: FieldReading, work: Examination) -> None:
    if r.mdd and r.corrected_mdd and r.corrected_mdd < r.mdd - density_rounding(r.mdd):
        message = (
            f"The corrected maximum of {work.density(r.corrected_mdd)} is below the plain one, and stones raise it."
        )
        other = r._replace(corrected_mdd=None, corrected_omc=None)
        work.add_doubt("readings-differ", message, "Correct whichever is wrong.", other)


def _check_curve(r: FieldReading, reference: Reference, work: Examination) -> None:
    curve, name = reference.curve, quoted(reference.name)
    if not curve:
        return
    if not reference.mdd:
        work.find("no-reference", "error", f"The curve {name} has no result ({curve.status}).")
        return
    for finding in curve.findings:
        if finding.code in UNRELIABLE_CURVE:
            work.add_doubt(finding.code, f"Curve {name}: {finding.message}", "Use a sound curve.", None)
    point = reference.highest_point
    if point and point > reference.mdd + density_rounding(reference.mdd) + 1e-6:
        highest = max(point, curve.mdd_kg_m3 or 0)
        message = (
            f"The maximum of the curve {name}, {work.density(reference.mdd)}, is below its own point at "
            f"{work.density(point)}."
        )
        other = work.case._replace(reading=r._replace(mdd=None), reference=replace(reference, mdd=highest))
        code: Code = "lab-below-measured" if reference.is_certified else "below-measured"
        work.add_doubt(code, message, "Ask the laboratory to confirm its maximum.", other, is_quiet=True)


def _effort_of(r: FieldReading, reference: Reference | None) -> str | None:
    """What a log says of its own maximum says nothing of another one."""
    if reference and reference.effort:
        return reference.effort
    if reference and reference.mdd and r.mdd and reference.mdd > r.mdd + MDD_DIFFERS:
        return None
    return r.effort


def _check_effort(r: FieldReading, reference: Reference | None, spec: Specification, work: Examination) -> None:
    effort = _effort_of(r, reference)
    rests_on_the_maximum = spec.min_compaction_pct or spec.max_compaction_pct or has_window(spec)
    if not effort or not spec.effort or effort == spec.effort or not rests_on_the_maximum:
        return
    made = f"The curve {quoted(reference.name)}" if reference and reference.name else "The maximum"
    message = f"{made} was made with {effort} effort, and {spec.effort} effort is required."
    # A heavier effort raises the maximum, but it also lowers the optimum.
    if spec.effort == "standard" and not has_window(spec) and not spec.max_compaction_pct:
        work.find("wrong-effort", "warning", f"{message} That is the harder test, so a pass stands.")
    else:
        work.add_doubt("wrong-effort", message, f"Judge it against a curve of {spec.effort} effort.", None)


def _share_of_maximum(r: FieldReading, figures: Figures) -> float | None:
    """Return the compaction, or for a sand with no curve its share of the densest state."""
    if figures.compaction_pct is None and r.dry_max and figures.dry and figures.relative_density_pct is not None:
        return percent(figures.dry / r.dry_max)
    return figures.compaction_pct


def _check_above_maximum(r: FieldReading, figures: Figures, spec: Specification, work: Examination) -> None:
    share = _share_of_maximum(r, figures)
    if share is None or share <= min(WELL_ABOVE_PCT, spec.suspect_above_pct):
        return
    message = (
        f"{share:.1f} % is well above the maximum. Check the reading, and that the curve is for this soil and effort."
    )
    work.find("above-maximum", "error" if share > spec.suspect_above_pct else "warning", message)


def _check_hilf_beside_a_maximum(r: FieldReading, work: Examination) -> None:
    if r.mdd and (r.dry_density or r.water_content):
        message = f"The Hilf ratio is used, and the log also gives a maximum of {work.density(r.mdd)}."
        by_dry_density = r._replace(converted_density=None, corrected_converted_density=None)
        other = work.case._replace(reading=by_dry_density, reference=Reference(None, r.mdd, r.omc))
        work.add_doubt("readings-differ", message, "Delete the one that does not count.", other, is_quiet=True)


def check_maximum(figures: Figures, spec: Specification, work: Examination) -> None:
    r, reference = work.case.reading, work.case.reference
    if reference:
        _check_own_maximum(r, reference, work)
        _check_corrected_maximum(r, work)
        _check_curve(r, reference, work)
    elif is_hilf(r):
        _check_hilf_beside_a_maximum(r, work)
    _check_effort(r, reference, spec, work)
    _check_above_maximum(r, figures, spec, work)
