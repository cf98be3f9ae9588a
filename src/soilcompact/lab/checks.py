"""Checks on a curve's shape, and on how the test was run."""

from bisect import bisect_left, bisect_right
from itertools import pairwise

from soilcompact.core.plausibility import why_denser_than_solids, why_far_above_saturation
from soilcompact.core.relations import WATER_DENSITY, saturation
from soilcompact.core.steps import Working, pct
from soilcompact.core.units import G
from soilcompact.core.wording import by_face
from soilcompact.lab.curve import FIT_NAMES, Curve, Knots, repeats
from soilcompact.lab.results import Spread
from soilcompact.lab.standards import Standard

USUAL_STEP, NEARLY_DRY = 0.02, 0.01
# kg/m³. Densities are often reported to 10, so a smaller wobble is rounding.
LEAST_DIP, LEAST_SECOND_PEAK, REPEAT_AGREEMENT = 5.0, 25.0, 25.0
DRIEST_OPTIMUM, LIGHTEST_ORDINARY_GS = 0.45, 2.5
USUAL_MDD, USUAL_OMC = (13_000 / G, 24_000 / G), (0.05, 0.30)
# Wet of the peak a curve follows the saturation line. Few real ones gain even 6 points of air in one step.
MOST_AIR_GAINED, ORDINARY_SOLIDS = 0.08, 2700.0
SOFT_PEAK = Spread(mdd_kg_m3=50.0, omc_pct=3.0)
# With fewer points a sharp peak cannot be told from a stray one. The height is in kg/m³.
MIN_POINTS_FOR_OUTLIER, MIN_OUTLIER_HEIGHT = 7, 25.0


def check_repeats(points: list[tuple[float, float]], work: Working) -> None:
    for group in repeats(points):
        densities = [dry for _, dry in group]
        if len(group) > 1:
            apart = max(densities) - min(densities)
            message = (
                f"{len(group)} specimens at about {pct(group[0][0])} water, {work.density(apart)} apart, count as one "
                "point: their mean, or the densest where that is the test's highest."
            )
            work.find("repeated-point", "warning" if apart > REPEAT_AGREEMENT else "note", message)


def check_wet_side(knots: Knots, work: Working) -> None:
    """A slip that lowers the last point makes a peak where there is none."""
    w, dry = knots
    for i in range(dry.index(max(dry)) + 1, len(dry)):
        gained = (dry[i - 1] - dry[i]) / ORDINARY_SOLIDS + (dry[i - 1] * w[i - 1] - dry[i] * w[i]) / WATER_DENSITY
        if gained > MOST_AIR_GAINED:
            message = (
                f"Density falls to {work.density(dry[i])} at {pct(w[i])} water, far more than the added water "
                "explains. Check that point: the peak may rest on a slip."
            )
            work.find("irregular-curve", "warning", message)
            return


def _slope_carried_on(knots: Knots, top: int, step: int) -> float:
    """The density that the points on one side of the top lead up to. `step` is -1 for the dry side, or 1."""
    w, dry = knots
    near, far = top + step, top + 2 * step
    if not 0 <= far < len(w):
        return dry[near]
    slope = (dry[near] - dry[far]) / (w[near] - w[far])
    return max(dry[near], dry[near] + slope * (w[top] - w[near]))


def check_outlier(knots: Knots, work: Working) -> None:
    """A curve flattens towards its peak, so a true top is no higher than the slopes on either side lead up to."""
    w, dry = knots
    top = dry.index(max(dry))
    if len(w) < MIN_POINTS_FOR_OUTLIER or top in (0, len(w) - 1):
        return
    height = dry[top] - max(_slope_carried_on(knots, top, -1), _slope_carried_on(knots, top, 1))
    if height >= MIN_OUTLIER_HEIGHT:
        message = (
            f"The peak rests on the point at {pct(w[top])} water, which stands {work.density(height)} above the curve "
            "of the others. Check that point, and leave it out if it is a slip."
        )
        work.find("peak-on-outlier", "warning", message)


def check_possible(
    points: list[tuple[float, float]], mdd: float | None, gs: float | None, water: float, work: Working
) -> bool:
    """Report a test that no soil could give. Returns whether the test is possible."""
    fault = None
    if mdd is not None and (too_dense := why_denser_than_solids(mdd, gs, water, work)):
        fault = f"a maximum of {too_dense}"
    elif points:
        fault = why_far_above_saturation(points, gs, water)
    if fault:
        message = (
            f"No soil can give this test: {fault}. Check the mould's mass and volume, that the densities are dry "
            "ones, and Gs."
        )
        work.find("impossible-result", "error", message)
    return fault is None


def check_shape(knots: Knots, work: Working) -> bool:
    """Report a bulking dip or a second peak. Returns whether there is a dip."""
    w, dry = knots
    dips = []
    for i in range(1, len(dry) - 1):
        if dry[i - 1] > dry[i] <= dry[i + 1]:
            depth = min(max(dry[:i]), max(dry[i + 1 :])) - dry[i]
            if depth >= LEAST_DIP:
                dips.append((i, depth))
    if not dips:
        return False
    top = dry.index(max(dry))
    # With the driest point highest, a trough is bulking only where the soil is still fairly dry.
    bulking = next((i for i, _ in dips if i < top or (top == 0 and i <= len(dry) // 2)), None)
    if bulking is not None:
        message = (
            f"Density falls to {work.density(dry[bulking])} at {pct(w[bulking])} water and then rises. Damp sand bulks "
            "like this; in a clay, check the points on either side."
        )
        work.find("dry-side-dip", "note", message)
    for i, depth in dips:
        if i != bulking and depth >= LEAST_SECOND_PEAK:
            message = (
                f"The curve has a trough at {pct(w[i])} water between two peaks. Check the points around it, and "
                "that the rows are all from one test."
            )
            work.find("irregular-curve", "warning", message)
    return bulking is not None


def wetter_specimen(w: list[float]) -> float:
    return w[-1] + USUAL_STEP


def drier_specimen(w: list[float]) -> float:
    """Soil that is nearly dry already cannot be tested drier."""
    return max(w[0] - USUAL_STEP, w[0] / 2) if w[0] >= NEARLY_DRY else wetter_specimen(w)


def report_too_few(knots: Knots, work: Working) -> float | None:
    """Returns the water content of the next specimen."""
    w, dry = knots
    message = f"A curve needs at least three points at different water contents, and this test has {len(w)}."
    following = None if not w else drier_specimen(w) if dry[-1] < dry[0] else wetter_specimen(w)
    advice = "" if following is None else f" Compact the next specimen at about {pct(following)}."
    work.find("too-few-points", "error", message + advice)
    return following


def report_no_peak(curve: Curve, fit: str, has_dip: bool, work: Working) -> float | None:
    """Returns the water content of the next specimen."""
    following: float | None
    if curve.peaks:
        message = (
            f"The {fit} fit has no top inside the tested range, although the points have one. Use the default fit."
        )
        following = None
    elif curve.dry[-1] >= curve.dry[0]:
        following = wetter_specimen(curve.w)
        message = (
            "The wettest point is the highest, so the wet side of the curve is missing. "
            f"Compact the next specimen at about {pct(following)}."
        )
    elif has_dip or curve.w[0] < NEARLY_DRY:
        following = None
        message = "The driest point is the highest. If the soil has a true peak further on, leave that point out."
    else:
        following = drier_specimen(curve.w)
        message = (
            "The driest point is the highest, so the dry side of the curve is missing. "
            f"Compact the next specimen at about {pct(following)}."
        )
    if not curve.peaks and (has_dip or following is None):
        mend = by_face(command="declare it with --free-draining", form="mark it as “Free-draining”")
        message += f" A clean sand has no ordinary peak: {mend}, or use relative density."
    work.find("no-peak", "error", message)
    return following


def _further_specimen(w: list[float], omc: float, is_drier: bool) -> float:
    """In the wide gap nearest to the peak on that side, or else past the end."""
    middles = [(low + high) / 2 for low, high in pairwise(w) if high - low > 2.25 * USUAL_STEP]
    beyond = drier_specimen(w) if is_drier else wetter_specimen(w)
    return min((at for at in middles if (at < omc) == is_drier), key=lambda at: abs(at - omc), default=beyond)


def check_points(curve: Curve, omc: float, standard: Standard | None, work: Working) -> float | None:
    """Check the points about a peak. Returns the water content of a further specimen, where one is needed."""
    w, dry = curve.w, curve.dry
    if max(dry) in (dry[0], dry[-1]):
        following = wetter_specimen(w) if dry[-1] == max(dry) else drier_specimen(w)
        message = f"An end point is as high as any, so the peak is barely bracketed. Add one at about {pct(following)}."
        work.find("too-few-points", "warning", message)
        return following
    if not standard:
        return None
    if standard.max_gap_pct:
        low, high = max(pairwise(w), key=lambda pair: pair[1] - pair[0])
        if (high - low) * 100 > standard.max_gap_pct + 0.05:
            message = (
                f"The points at {pct(low)} and {pct(high)} are further apart than the {standard.max_gap_pct:g} % "
                f"of water that {standard.name} allows."
            )
            work.find("wide-gap", "note", message)
    drier, wetter = bisect_left(w, omc - 1e-9), len(w) - bisect_right(w, omc + 1e-9)
    following = _further_specimen(w, omc, is_drier=drier < wetter)
    if len(w) < (standard.min_points or 3):
        shortfall = f"{standard.min_points} points, and this test has {len(w)}"
    elif min(drier, wetter) < (standard.min_points_each_side or 1):
        side = "dry" if drier < wetter else "wet"
        shortfall = f"{standard.min_points_each_side} points on each side, and the {side} side has {min(drier, wetter)}"
    else:
        return None
    work.find("too-few-points", "warning", f"{standard.name} asks for {shortfall}. Add one at about {pct(following)}.")
    return following


def check_wetness(mdd: float, omc: float, gs: float | None, water: float, work: Working) -> None:
    """A mould mass or volume that is too large lowers the whole curve, and nothing in its shape shows it."""
    s = saturation(mdd, omc, gs or LIGHTEST_ORDINARY_GS, water)
    if s is not None and s < DRIEST_OPTIMUM:
        solids = "" if gs else f" even for Gs {LIGHTEST_ORDINARY_GS}"
        message = (
            f"The voids are only {pct(s)} full at the optimum{solids}, where 63 to 98 % is usual. Unless this is a "
            "clean sand or a light fill, check the mould's mass and volume, the water contents and Gs."
        )
        work.find("unusual-value", "warning", message)


def check_usual_peak(mdd: float, omc: float, work: Working) -> None:
    """Such soils exist, but a slip in a unit or a weighing is as likely."""
    unusual = []
    if not USUAL_MDD[0] <= mdd <= USUAL_MDD[1]:
        usual = f"{work.display.number(USUAL_MDD[0], 'density')} to {work.density(USUAL_MDD[1])}"
        unusual.append(f"a maximum of {work.density(mdd)} is outside the usual {usual}")
    if not USUAL_OMC[0] <= omc <= USUAL_OMC[1]:
        unusual.append(
            f"an optimum of {pct(omc)} is outside the usual {USUAL_OMC[0] * 100:g} to {USUAL_OMC[1] * 100:g} %"
        )
    if unusual:
        work.find("unusual-peak", "note", f"{', and '.join(unusual)}. Check that this suits the soil.")


def spread_of(curve: Curve, work: Working) -> Spread | None:
    if not curve.peaks:
        return None
    omcs, mdds = zip(*curve.peaks.values(), strict=True)
    spread = Spread(max(mdds) - min(mdds), (max(omcs) - min(omcs)) * 100)
    if work.explain:
        for name, (omc, mdd) in curve.peaks.items():
            work.say("for comparison", FIT_NAMES[name], f"{work.density(mdd)} at {pct(omc)}")
    if spread.mdd_kg_m3 > SOFT_PEAK.mdd_kg_m3 or spread.omc_pct > SOFT_PEAK.omc_pct:
        message = (
            f"The fits differ by {work.density(spread.mdd_kg_m3)} and {spread.omc_pct:.1f} % of water, so the "
            "peak is not firm. Another specimen near the optimum would settle it."
        )
        work.find("soft-peak", "note", message)
    return spread
