"""What to do about a test that did not pass."""

from collections.abc import Collection, Iterable, Set

from soilcompact.core.errors import quoted
from soilcompact.core.relations import void_ratio, water_at_air_voids
from soilcompact.core.steps import Working, pct
from soilcompact.field.comparison import Comparison
from soilcompact.field.reference import Reference
from soilcompact.field.specs import Specification, window_offsets
from soilcompact.field.stated import NO_LIMIT

# Rolling leaves at least this much air, so soil wetter than that line at the target cannot reach it.
MIN_AIR_VOIDS = 0.02
# Where there is no window, water this far from the optimum is taken to be what holds the density back.
USUAL_WINDOW = (-2.0, 2.0)
TOO_DENSE = "Denser than the specification allows: loosen the lift, roll it less, and retest."
ROLL = "The water is right: roll more, or thin the lift, and retest."


def better_curve(dry: float, w: float | None, own: Reference | None, others: Iterable[Reference]) -> str | None:
    """The curve whose peak is nearest to the reading, if it is clearly nearer than the test's own."""

    def distance(reference: Reference | None) -> float:
        if not reference or not reference.mdd:
            return 99
        water = abs(w - reference.omc) / 0.03 if w is not None and reference.omc is not None else 0
        return max(abs(dry / reference.mdd - 0.975) / 0.05, water)

    best = min(others, key=distance, default=None)
    if not best or not best.mdd or distance(best) > 1 or distance(best) > distance(own) - 0.25:
        return None
    return f"The curve {quoted(best.name)} fits better: against it this is {pct(dry / best.mdd)}."


def _aim(spec: Specification, omc: float) -> float:
    """The optimum, or the middle of a window that does not have it well inside."""
    low, high = window_offsets(spec, omc * 100) or USUAL_WINDOW
    if max(-low, high) == NO_LIMIT:
        low, high = (high - 4, high) if low == -NO_LIMIT else (low, low + 4)
    return omc if low < 0 < high else omc + (low + high) / 200


def _add_water(soil: Comparison, w: float, aim: float, work: Working) -> str:
    dry = soil.fines_kg_m3 or soil.dry
    dose = work.step("water to add", "{Δρ:dose} = {ρd:density} × ({w_aim} − {w})", dry * (aim - w), dry, aim, w)
    amount = f"{dose:.0f} litres a cubic metre"
    if work.display.system == "us":
        amount = f"{dose * 0.764554858 / 3.785411784:.1f} US gallons a cubic yard"
    return f"Too dry: add about {amount} to reach {pct(aim)}, mix it in, roll again and retest."


def _dry_back(w: float, aim: float, hopeless: bool) -> str:
    why = "Too wet: no rolling can reach the target at this water content" if hopeless else "Too wet"
    return (
        f"{why}. Dry it back by about {(w - aim) * 100:.1f} percentage points, to {pct(aim)}, by aerating or "
        "with lime; then roll and retest."
    )


def _wettest_workable(soil: Comparison, spec: Specification, water: float) -> float | None:
    """The water content past which the target density is out of reach."""
    if not soil.mdd or not spec.min_compaction_pct:
        return None
    target = soil.mdd * spec.min_compaction_pct / 100
    # With no Gs, solids heavier than most give a limit that errs towards "roll more".
    return water_at_air_voids(target, soil.gs or 2.8, MIN_AIR_VOIDS, water)


def _saturate(soil: Comparison, spec: Specification, water: float) -> str:
    assert soil.gs and spec.min_saturation_pct
    aim = spec.min_saturation_pct / 100 * void_ratio(soil.dry, soil.gs, water) / soil.gs
    return f"Too much air for its water: roll more, or wet it to {pct(aim)} and roll again, and retest."


def remedy_without_an_oven(failed: Collection[str]) -> str:
    """For a Hilf test, whose water content is known only against the optimum."""
    if "too-dry" in failed:
        return "Too dry: add water, mix it in, roll again and retest."
    if "too-wet" in failed:
        return "Too wet: dry it back, by aerating or with lime; then roll and retest."
    if "high-compaction" in failed:
        return TOO_DENSE
    return "Roll more, or thin the lift, and retest."


def remedy_for_failure(failed: Set[str], soil: Comparison, spec: Specification, water: float, work: Working) -> str:
    w, omc = soil.w, soil.omc
    if failed == {"low-saturation"}:
        return _saturate(soil, spec, water)
    if "high-compaction" in failed and not {"too-dry", "too-wet"} & set(failed):
        return TOO_DENSE
    if w is None:
        return "Roll more, or thin the lift, and retest. Measure the water content first: it may be the cause."
    wettest = _wettest_workable(soil, spec, water)
    hopeless = "low-compaction" in failed and wettest is not None and w > wettest
    if hopeless and wettest is not None:
        return _dry_back(w, wettest if omc is None else min(_aim(spec, omc), wettest), True)
    if omc is None:
        if "high-air-voids" in failed:
            return "Too much air: roll more or thin the lift, add water if the soil is dry, and retest."
        return "Roll more, with vibration for a sand, or thin the lift, and retest."
    offset, is_open = (w - omc) * 100, window_offsets(spec, omc * 100) is None
    if "too-dry" in failed or (is_open and offset < USUAL_WINDOW[0]):
        return _add_water(soil, w, _aim(spec, omc), work)
    if "too-wet" in failed or (is_open and offset > USUAL_WINDOW[1]):
        return _dry_back(w, _aim(spec, omc), False)
    return ROLL
