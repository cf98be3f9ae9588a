"""What a specification requires of a test and of a lot."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from soilcompact.core.rounding import round_to

# Heavy rollers beat a laboratory maximum by a few percent. Past these the curve, then the test, is in question.
WELL_ABOVE_PCT, SUSPECT_ABOVE_PCT = 103.0, 110.0
LotRule = Literal["each", "morth", "characteristic", "pwl", "mean"]
# The step that compaction is rounded to, and which way a tie goes.
ROUNDINGS = {
    "tenth": (0.1, "even"),
    "tenth-up": (0.1, "up"),
    "whole": (1.0, "even"),
    "whole-up": (1.0, "up"),
    "none": (None, "even"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """What one test must meet. None is no limit."""

    standard: str | None
    effort: str | None
    min_compaction_pct: float | None
    max_compaction_pct: float | None
    moisture_window_pct: tuple[float, ...] | None
    moisture_window_of_optimum_pct: tuple[float, ...] | None
    max_air_voids_pct: float | None
    min_relative_density_pct: float | None
    min_saturation_pct: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Zone(Limits):
    """A part of the works. The limits that it sets replace the specification's own."""

    name: str | None
    material: str | None
    from_depth_m: float | None
    to_depth_m: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Specification(Limits):
    id: str | None
    name: str | None
    rounding: str
    oversize: str
    maximum: str
    lot_rule: LotRule
    min_pwl_pct: float | None
    k: float | None
    sd_divisor: str
    min_single_pct: float | None
    min_tests: int | None
    area_per_test_m2: float | None
    volume_per_test_m3: float | None
    tests_per_lift: int | None
    retest_within_m: float
    suspect_above_pct: float
    limits_from_log: bool
    zones: tuple[Zone, ...]
    unconfirmed: tuple[str, ...]


def has_window(limits: Limits) -> bool:
    return bool(limits.moisture_window_pct or limits.moisture_window_of_optimum_pct)


def limits_the_density(limits: Limits) -> bool:
    by_share = limits.min_compaction_pct or limits.max_compaction_pct or limits.min_relative_density_pct
    return bool(by_share or limits.min_saturation_pct) or limits.max_air_voids_pct is not None


def has_limit(limits: Limits) -> bool:
    return limits_the_density(limits) or has_window(limits)


def has_requirement(spec: Specification) -> bool:
    """Whether it asks for verdicts."""
    return has_limit(spec) or bool(spec.zones) or spec.limits_from_log


def zone_title(zone: Zone) -> str:
    if zone.name:
        return zone.name
    parts = [zone.material]
    if zone.to_depth_m:
        parts.append(f"{zone.from_depth_m or 0:.3g} to {zone.to_depth_m:.3g} m deep")
    elif zone.from_depth_m:
        parts.append(f"over {zone.from_depth_m:.3g} m deep")
    return ", ".join(filter(None, parts))


def window_offsets(limits: Limits, omc_pct: float) -> tuple[float, float] | None:
    """Return the moisture window in points about this optimum."""
    windows = []
    if limits.moisture_window_pct:
        windows.append(limits.moisture_window_pct)
    if limits.moisture_window_of_optimum_pct:
        windows.append(tuple(omc_pct * share / 100 for share in limits.moisture_window_of_optimum_pct))
    if not windows:
        return None
    return max(window[0] for window in windows), min(window[1] for window in windows)


def as_judged(spec: Specification, value_pct: float) -> Decimal:
    """Return a compaction or a relative density, rounded by the specification's rule."""
    return round_to(value_pct, *ROUNDINGS[spec.rounding])


def to_tenth(spec: Specification, value_pct: float) -> Decimal:
    """Water, saturation and air voids go to 0.1 under any rule that rounds."""
    step, ties = ROUNDINGS[spec.rounding]
    return round_to(value_pct, step and 0.1, ties)
