"""The state of a clean sand, and the edges of its limits."""

import pytest

from soilcompact import InputError, relative_density

RATIOS = {"e_max": 0.8, "e_min": 0.35}
# With Gs 2.7 these are the same limits: 2700 / 1.8 and 2700 / 1.35.
DENSITIES = {"dry_min": "1500 kg/m3", "dry_max": "2000 kg/m3"}


def raised(result):
    return [(finding.code, finding.severity) for finding in result.findings]


@pytest.mark.parametrize("limits", [RATIOS, DENSITIES])
@pytest.mark.parametrize(
    "state", [{"void_ratio": 0.5}, {"porosity": 100 / 3}, {"dry": "1800 kg/m3"}, {"compaction": 90}]
)
def test_with_gs_the_whole_state_is_known(limits, state):
    # Dr = 0.3 / 0.45; n = 0.5 / 1.5; ρd = 2700 / 1.5; ρ = 1800 × 1.1
    result = relative_density(gs=2.7, water_content=10, **limits, **state)
    assert (result.relative_density_pct, result.void_ratio, result.porosity_pct) == pytest.approx(
        (200 / 3, 0.5, 100 / 3)
    )
    assert (result.dry_min_kg_m3, result.dry_density_kg_m3, result.dry_max_kg_m3) == pytest.approx((1500, 1800, 2000))
    assert (result.bulk_density_kg_m3, raised(result)) == (pytest.approx(1980), [])


@pytest.mark.parametrize(("e", "is_outside"), [(0.801, True), (0.8, False), (0.35, False), (0.349, True)])
def test_the_limits_themselves_are_within_range(e, is_outside):
    assert raised(relative_density(void_ratio=e, **RATIOS)) == [("outside-range", "warning")] * is_outside


@pytest.mark.parametrize(("target", "text"), [(49.9, "loose"), (50.1, "medium"), (69.9, "medium"), (70.1, "dense")])
def test_a_description_changes_just_past_its_limit(target, text):
    assert relative_density(target=target, **RATIOS).description == text


@pytest.mark.parametrize(("w", "is_above"), [(18.5, False), (18.6, True)])
def test_more_water_than_the_voids_hold_is_a_warning(w, is_above):
    # They hold 0.5 / 2.7 = 18.52 %.
    result = relative_density(void_ratio=0.5, gs=2.7, water_content=w, **RATIOS)
    assert raised(result) == [("above-saturation", "warning")] * is_above


def test_a_void_ratio_gives_no_density_without_gs():
    result = relative_density(void_ratio=0.5, water_content=10, **RATIOS)
    assert (result.dry_density_kg_m3, result.bulk_density_kg_m3) == (None, None)
    assert raised(result) == [("not-determined", "note")]


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"void_ratio": 0.5}, "in one way"),
        ({"void_ratio": 0.5, "e_max": 0.8}, "Give --e-min"),
        ({"void_ratio": 0.5, "e_min": 0.35}, "Give --e-max"),
        ({"void_ratio": 0.5, "e_max": 0.5, "e_min": 0.5}, "must be above"),
        ({"dry": "2500 kg/m3", "gs": 2.5, **RATIOS}, "as dense as the solids"),
        # e = 1.1 / 1.1 − 1
        ({"compaction": 110, "e_max": 0.8, "e_min": 0.1}, "no voids"),
    ],
)
def test_limits_that_leave_no_room_are_refused(values, says):
    with pytest.raises(InputError, match=says):
        relative_density(**values)
