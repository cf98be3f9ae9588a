"""The limits that a log sets for its own tests. They apply where they are the stricter."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from soilcompact.field.readings import Stated, WaterLimit, without_own_figures
from soilcompact.field.specs import Specification, has_requirement, window_offsets

# The open end of a window that has only one limit, in points of water.
NO_LIMIT = 99


@lru_cache(maxsize=256)
def with_own_requirement(spec: Specification, required_pct: float | None) -> Specification:
    if required_pct is None or not has_requirement(spec) or required_pct <= (spec.min_compaction_pct or 0):
        return spec
    return replace(spec, min_compaction_pct=required_pct)


def with_limits_of(retest: Stated | None, first: Stated | None) -> Stated | None:
    """A test takes over the limits that were set for the test that it repeats, or for its curve."""
    if not first:
        return retest
    own = retest or Stated()
    return own._replace(
        required_pct=max(own.required_pct or 0, first.required_pct or 0) or None,
        required_density=own.required_density or first.required_density,
        required_effort=own.required_effort or first.required_effort,
        water_low=own.water_low or first.water_low,
        water_high=own.water_high or first.water_high,
        max_air_voids_pct=own.max_air_voids_pct or first.max_air_voids_pct,
        min_saturation_pct=own.min_saturation_pct or first.min_saturation_pct,
    )


def _tighter(
    own: WaterLimit | None, first: WaterLimit | None, pick: Callable[[float, float], float]
) -> WaterLimit | None:
    if own and first and own.basis == first.basis:
        return WaterLimit(pick(own.value, first.value), own.basis)
    return first or own


def no_looser_than(retest: Stated | None, first: Stated | None) -> Stated | None:
    """On one soil a retest must meet the first test's limits, whatever others the log now gives it."""
    if not retest or not first:
        return retest
    return retest._replace(
        required_density=max(retest.required_density or 0, first.required_density or 0) or None,
        water_low=_tighter(retest.water_low, first.water_low, max),
        water_high=_tighter(retest.water_high, first.water_high, min),
        max_air_voids_pct=min(filter(None, (retest.max_air_voids_pct, first.max_air_voids_pct)), default=None),
        min_saturation_pct=max(retest.min_saturation_pct or 0, first.min_saturation_pct or 0) or None,
    )


def water_content_pct(limit: WaterLimit | None, omc: float | None) -> float | None:
    """Return the limit as a water content, where that can be known."""
    if limit is None:
        return None
    if limit.basis == "content":
        return limit.value
    if omc is None:
        return None
    if limit.basis == "offset":
        return round(omc * 100 + limit.value, 6)
    return round(limit.value * omc, 6)


def _offset_pct(limit: WaterLimit | None, omc: float | None) -> float | None:
    """Return the limit in points from the optimum, where that can be known."""
    if limit and limit.basis == "offset":
        return limit.value
    content = water_content_pct(limit, omc)
    if content is None or omc is None:
        return None
    return round(content - omc * 100, 6)


def _with_own_window(spec: Specification, stated: Stated, omc: float | None) -> Specification:
    """Allow only the water contents that both the log and the specification allow."""
    own_low, own_high = _offset_pct(stated.water_low, omc), _offset_pct(stated.water_high, omc)
    if (own_low is None and own_high is None) or (omc is None and spec.moisture_window_of_optimum_pct):
        return spec
    low, high = window_offsets(spec, (omc or 0) * 100) or (-NO_LIMIT, NO_LIMIT)
    if own_low is not None:
        low = max(low, own_low)
    if own_high is not None:
        high = min(high, own_high)
    return replace(spec, moisture_window_pct=(low, high), moisture_window_of_optimum_pct=None)


@lru_cache(maxsize=256)
def _with_limits(spec: Specification, stated: Stated, omc: float | None) -> Specification:
    spec = _with_own_window(with_own_requirement(spec, stated.required_pct), stated, omc)
    if stated.max_air_voids_pct and (
        spec.max_air_voids_pct is None or stated.max_air_voids_pct < spec.max_air_voids_pct
    ):
        spec = replace(spec, max_air_voids_pct=stated.max_air_voids_pct)
    if stated.min_saturation_pct and stated.min_saturation_pct > (spec.min_saturation_pct or 0):
        spec = replace(spec, min_saturation_pct=stated.min_saturation_pct)
    if stated.required_effort and spec.effort in (None, "standard") and stated.required_effort != spec.effort:
        spec = replace(spec, effort=stated.required_effort, standard=None)
    return spec


def with_own_limits(spec: Specification, stated: Stated | None, omc: float | None) -> Specification:
    if not stated or not has_requirement(spec):
        return spec
    return _with_limits(spec, without_own_figures(stated), omc)
