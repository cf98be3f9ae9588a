"""A test's figures against its limits."""

from decimal import Decimal

from soilcompact.core.findings import Code, has_code
from soilcompact.core.rounding import exact
from soilcompact.core.steps import Working, pct
from soilcompact.core.wording import by_face
from soilcompact.field.case import Examination
from soilcompact.field.figures import Figures
from soilcompact.field.readings import Stated
from soilcompact.field.specs import Specification, as_judged, has_window, to_tenth, window_offsets
from soilcompact.field.stated import NO_LIMIT

BORDERLINE = Decimal("0.5")
# Below this compaction, or wetter than both of these, fill has little air because it is full of water.
LOOSE_BELOW_PCT, WET_ABOVE_POINTS, WET_ABOVE_SHARE = 90, 0.05, 1.3
# With no curve, the same is feared of fill outside the usual range of maxima and optima.
USUAL_MIN_DENSITY, USUAL_MAX_WATER = 1400.0, 0.30


def _check_limit(title: str, value: Decimal, limit: float, is_minimum: bool, code: Code, work: Working) -> None:
    if is_minimum:
        margin, needed, side = value - exact(limit), "at least", "below"
    else:
        margin, needed, side = exact(limit) - value, "at most", "above"
    if work.explain:
        work.say(f"{title} as judged", f"{value:f} % against {needed} {limit:g} %", "met" if margin >= 0 else "not met")
    if margin < 0:
        work.find(code, "error", f"{title} of {value:f} % is {side} the limit of {limit:g} %.")
    if abs(margin) <= BORDERLINE:
        work.find("borderline", "note", f"{title} of {value:f} % is within 0.5 of the limit of {limit:g} %.")


def _check_compaction(figures: Figures, spec: Specification, work: Working) -> str | None:
    if not spec.min_compaction_pct and not spec.max_compaction_pct:
        return None
    if figures.compaction_pct is None:
        return "a maximum dry density that holds for it"
    judged = as_judged(spec, figures.compaction_pct)
    if spec.min_compaction_pct:
        _check_limit("compaction", judged, spec.min_compaction_pct, True, "low-compaction", work)
    if spec.max_compaction_pct:
        _check_limit("compaction", judged, spec.max_compaction_pct, False, "high-compaction", work)
    return None


def _window_text(low: Decimal, high: Decimal) -> str:
    if low == -NO_LIMIT:
        return f"at most {float(high):+z.4g}"
    if high == NO_LIMIT:
        return f"at least {float(low):+z.4g}"
    return f"{float(low):+z.4g} to {float(high):+z.4g}"


def _check_moisture(figures: Figures, spec: Specification, work: Working) -> str | None:
    omc, unrounded = figures.soil.omc if figures.soil else None, figures.w_offset_pct
    window = window_offsets(spec, (omc or 0) * 100)
    if not window:
        return None
    if unrounded is None or (omc is None and spec.moisture_window_of_optimum_pct):
        return "a water content" if figures.w is None else "an optimum water content"
    low, high, offset = exact(window[0]), exact(window[1]), to_tenth(spec, unrounded)
    # Limits are never rounded. Where they are finer than 0.1, rounding does not push out a value that is inside.
    is_met = low <= offset <= high or low <= exact(unrounded) <= high
    if work.explain:
        work.say(
            "water as judged",
            f"{offset:+f} percentage points against {_window_text(low, high)}",
            "met" if is_met else "not met",
        )
    if not is_met:
        optimum = "the optimum" if omc is None else f"the optimum of {pct(omc)}"
        message = f"Water is {offset:+f} percentage points from {optimum}; the window is {_window_text(low, high)}."
        work.find("too-dry" if exact(unrounded) < low else "too-wet", "error", message)
    return None


def _check_voids(figures: Figures, spec: Specification, work: Working) -> str | None:
    if spec.max_air_voids_pct is None and not spec.min_saturation_pct:
        return None
    if figures.air_voids_pct is None or figures.saturation_pct is None:
        return "a water content" if figures.w is None else by_face(command="Gs (--gs)", form="Gs")
    if spec.max_air_voids_pct is not None:
        air = to_tenth(spec, figures.air_voids_pct)
        _check_limit("air-void content", air, spec.max_air_voids_pct, False, "high-air-voids", work)
    if spec.min_saturation_pct:
        saturation = to_tenth(spec, figures.saturation_pct)
        _check_limit("saturation", saturation, spec.min_saturation_pct, True, "low-saturation", work)
    return None


def _check_relative_density(figures: Figures, spec: Specification, work: Working) -> str | None:
    if not spec.min_relative_density_pct:
        return None
    if figures.relative_density_pct is None:
        return by_face(
            command="the loosest and densest states (--dry-min, --dry-max)",
            form="the loosest and densest dry densities",
        )
    judged = as_judged(spec, figures.relative_density_pct)
    _check_limit("relative density", judged, spec.min_relative_density_pct, True, "low-relative-density", work)
    return None


def _check_own_density(figures: Figures, stated: Stated, work: Working) -> str | None:
    """A log's required density counts where the log has no required compaction that it may be rounded from."""
    if not stated.required_density or stated.required_pct:
        return None
    if not figures.soil:
        return "a water content"
    has_failed = has_code(work.findings, "low-compaction")
    if figures.soil.dry < stated.required_density * (1 - 5e-4) and not has_failed:
        dry, needed = work.density(figures.soil.dry), work.density(stated.required_density)
        work.find("low-compaction", "error", f"The dry density of {dry} is below the log's own {needed}.")
    return None


def _check_own_water_contents(figures: Figures, stated: Stated, work: Working) -> str | None:
    """A log's limits that could not be put as a window, for want of an optimum."""
    if figures.soil and figures.soil.omc is not None:
        return None
    sides: tuple[tuple[Code, int], ...] = (("too-dry", -1), ("too-wet", 1))
    for limit, (code, sign) in zip((stated.water_low, stated.water_high), sides, strict=True):
        if limit is None or limit.basis == "offset":
            continue
        if figures.w is None:
            return "a water content"
        if limit.basis == "share":
            return "an optimum water content"
        if sign * round(figures.w * 100 - limit.value, 1) > 0:
            work.find(code, "error", f"Water of {pct(figures.w)} is outside the log's own limit of {limit.value:g} %.")
    return None


def check_limits(figures: Figures, spec: Specification, stated: Stated | None, work: Working) -> list[str]:
    """Record a finding for each limit that is missed, and return the readings that others are waiting for."""
    if figures.soil is None and figures.compaction_pct is None:
        return ["a water content" if figures.bulk else "a density"]
    lacking = [
        _check_compaction(figures, spec, work),
        _check_moisture(figures, spec, work),
        _check_voids(figures, spec, work),
        _check_relative_density(figures, spec, work),
    ]
    if stated:
        lacking += [_check_own_density(figures, stated, work), _check_own_water_contents(figures, stated, work)]
    return list(dict.fromkeys(filter(None, lacking)))


def _why_loose_or_wet(figures: Figures, spec: Specification, work: Working) -> str | None:
    soil = figures.soil
    if not soil or soil.w is None:
        return None
    if figures.compaction_pct is not None and figures.compaction_pct < LOOSE_BELOW_PCT:
        return f"has only {figures.compaction_pct:.1f} % compaction"
    if figures.compaction_pct is None and soil.dry < USUAL_MIN_DENSITY:
        return f"has a dry density of only {work.density(soil.dry)}"
    if soil.omc is None:
        return f"holds {pct(soil.w)} of water" if soil.w > USUAL_MAX_WATER else None
    if not has_window(spec) and soil.w > max(soil.omc + WET_ABOVE_POINTS, soil.omc * WET_ABOVE_SHARE):
        return f"is {(soil.w - soil.omc) * 100:.1f} percentage points wet of its optimum"
    return None


def check_voids_mean_something(figures: Figures, spec: Specification, work: Examination) -> None:
    """Slurry has no air in it either. That matters where nothing but the air is limited."""
    limits_the_air = spec.max_air_voids_pct is not None or spec.min_saturation_pct
    if not limits_the_air or spec.min_compaction_pct or spec.min_relative_density_pct:
        return
    if why := _why_loose_or_wet(figures, spec, work):
        message = f"The fill {why}, so having little air does not show that it is compacted."
        settled_by = "Give this soil's curve, and a limit on its compaction or its water."
        work.add_doubt("loose-or-wet", message, settled_by, None)
