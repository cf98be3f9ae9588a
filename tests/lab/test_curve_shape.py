"""Where each doubt about a curve's shape begins, and how grave it is."""

import pytest

from soilcompact import fit_peaks

SEVEN = (9, 10, 11, 12, 13, 14, 15)


def severities(test, code):
    return [finding.severity for finding in test.findings if finding.code == code]


@pytest.mark.parametrize(("second", "severity"), [(1700, "note"), (1725, "note"), (1725.5, "warning")])
def test_repeats_more_than_25_apart_are_a_warning(reduce, second, severity):
    test = reduce((8, 8, 10, 12, 14, 16), (1700, second, 1800, 1850, 1800, 1700))
    assert severities(test, "repeated-point") == [severity]


@pytest.mark.parametrize(("w", "status"), [(10.14, "too-few-points"), (10.15, "ok")])
def test_specimens_under_015_points_apart_are_one_point(reduce, w, status):
    points = (10, w, 12), (1790, 1800, 1700)
    assert reduce(*points).status == status
    assert fit_peaks(*points).has_peak.tolist() == [status == "ok"]


def test_a_repeat_stands_at_the_mean_of_its_water_contents(reduce):
    # (11.95 + 12.05) / 2 = 12 is the middle of a symmetric curve, and 8.15 stays a point of its own.
    w, dry = (8, 8.15, 11.95, 12.05, 15.85, 16), (1700, 1710, 1840, 1850, 1710, 1700)
    test, batch = reduce(w, dry, at=8.15), fit_peaks(w, dry)
    assert (test.omc_pct, test.mdd_kg_m3, test.at.dry_density_kg_m3) == pytest.approx((12, 1850, 1710))
    assert (batch.omc_pct[0], batch.mdd_kg_m3[0]) == pytest.approx((12, 1850))
    assert severities(test, "repeated-point") == ["note"]


@pytest.mark.parametrize(
    ("dry", "is_irregular"),
    [
        # The air gained is 218 / 2700 + 1.8 × 0.14 − 1.582 × 0.16 = 7.96 points, and 8.01 for 1581.
        ((1700, 1800, 1850, 1800, 1582), False),
        ((1700, 1800, 1850, 1800, 1581), True),
        # 229 / 2700 + 1.85 × 0.12 − 1.621 × 0.14 = 7.99 points, and 8.04 for 1620.
        ((1700, 1800, 1850, 1621, 1600), False),
        ((1700, 1800, 1850, 1620, 1600), True),
        # Two such falls, of 9.1 and 13.4 points, are told once.
        ((1700, 1800, 1850, 1600, 1280), True),
    ],
)
def test_a_fall_that_gains_over_8_points_of_air_is_irregular(reduce, dry, is_irregular):
    assert severities(reduce(dry=dry), "irregular-curve") == ["warning"] * is_irregular


@pytest.mark.parametrize("is_mirrored", [False, True])
@pytest.mark.parametrize(("height", "is_stray"), [(24.5, False), (25.5, True)])
@pytest.mark.parametrize(
    ("before", "after", "led_to"),
    [
        ((1690, 1740, 1770), (1750, 1730, 1680), 1800),  # 1770 + 30
        ((1740, 1770), (1760, 1750, 1730, 1700), 1800),  # the same from the end of the range
        ((1790,), (1760, 1750, 1730, 1700, 1660), 1790),  # one point has no slope
        ((1700, 1783, 1780), (1750, 1740, 1700), 1780),  # a falling slope is not carried on
    ],
)
def test_a_top_25_above_both_slopes_is_a_stray(reduce, before, after, led_to, height, is_stray, is_mirrored):
    dry = (*before, led_to + height, *after)
    test = reduce(SEVEN, dry[::-1] if is_mirrored else dry)
    assert severities(test, "peak-on-outlier") == ["warning"] * is_stray


def test_a_slope_is_carried_over_the_whole_gap_to_the_top(reduce, said):
    # 20 kg/m³ a point, over the 3 points from 9 to 12 %, leads from 1740 to 1800.
    test = reduce((7, 8, 9, 12, 13, 14, 15), (1680, 1720, 1740, 1840, 1760, 1750, 1700))
    assert "stands 40 kg/m³ above" in said(test)["peak-on-outlier"]


def test_a_stray_needs_seven_points_and_may_be_exactly_25_high(reduce):
    dry = (1700, 1780, 1780, 1805, 1750, 1740, 1700)
    assert severities(reduce(SEVEN, dry), "peak-on-outlier") == ["warning"]
    assert severities(reduce(SEVEN[:6], dry[:6]), "peak-on-outlier") == []


@pytest.mark.parametrize(
    ("dry", "dips", "troughs"),
    [
        # A dip counts from 5 kg/m³ below the lower of its two rims, and a trough from 25.
        ((1750, 1745.5, 1850, 1800, 1700), 0, 0),
        ((1750, 1745, 1850, 1800, 1700), 1, 0),
        ((1750, 1700, 1700, 1850, 1800), 1, 0),
        ((1750, 1748, 1745, 1850, 1800), 1, 0),
        ((1700, 1850, 1755.5, 1780, 1700), 0, 0),
        ((1700, 1850, 1755, 1780, 1700), 0, 1),
        ((1700, 1850, 1755, 1765, 1780), 0, 1),
        ((1700, 1850, 1750, 1750, 1780), 0, 1),
        ((1700, 1800, 1850, 1750, 1780), 0, 1),
        ((1750, 1700, 1850, 1750, 1780), 1, 1),
        # With the driest point highest, only a dip in the drier half is bulking.
        ((1800, 1750, 1700, 1740, 1760), 1, 0),
        ((1800, 1780, 1750, 1700, 1740), 0, 1),
    ],
)
def test_a_dip_before_the_peak_is_a_note_and_a_trough_after_it_a_warning(reduce, dry, dips, troughs):
    test = reduce(dry=dry)
    assert severities(test, "dry-side-dip") == ["note"] * dips
    assert severities(test, "irregular-curve") == ["warning"] * troughs


@pytest.mark.parametrize(
    ("gs", "top", "is_unusual"),
    [
        # S = w·Gs / (Gs·ρw / ρd − 1): 0.324 / (2700 / 1569 − 1) = 44.95 %, and 45.02 % for 1570.
        (2.7, 1569, True),
        (2.7, 1570, False),
        # With no Gs the lightest ordinary one is tried: 0.3 / (2500 / 1500 − 1) = 45 %.
        (None, 1499, True),
        (None, 1501, False),
    ],
)
def test_voids_under_45_percent_full_at_the_optimum_are_unusual_but_in_a_sand(reduce, gs, top, is_unusual):
    points = (10, 12, 14), (top - 50, top, top - 50)
    assert severities(reduce(*points, gs=gs), "unusual-value") == ["warning"] * is_unusual
    assert severities(reduce(*points, gs=gs, free_draining=True), "unusual-value") == []


@pytest.mark.parametrize(("spike", "is_soft"), [(97, False), (98, True)])
def test_fits_more_than_50_apart_make_a_soft_peak(reduce, spike, is_soft):
    # A least-squares parabola through five points keeps 17/35 of a spike in the middle one: 18/35 × 97 = 49.9.
    test = reduce(dry=(1750, 1750, 1750 + spike, 1750, 1750))
    assert test.spread.mdd_kg_m3 == pytest.approx(18 / 35 * spike)
    assert severities(test, "soft-peak") == ["note"] * is_soft


@pytest.mark.parametrize(("wettest", "apart", "is_soft"), [(15.8, 2.9, False), (16.2, 3.1, True)])
def test_optimums_more_than_3_points_apart_make_a_soft_peak(reduce, wettest, apart, is_soft):
    # Between equal ends the parabola peaks halfway, at (6 + 15.8) / 2 = 10.9, and the highest point is at 8.
    test = reduce((6, 8, wettest), (1790, 1800, 1790))
    assert test.spread.omc_pct == pytest.approx(apart)
    assert severities(test, "soft-peak") == ["note"] * is_soft


def test_a_test_that_no_soil_can_give_is_an_error(reduce):
    # Air voids are 1 − 2.4 × (1 / 2.9 + 0.10) = −7 % at the driest point, and fewer at the others.
    assert severities(reduce((10, 11, 12), (2400, 2420, 2380)), "impossible-result") == ["error"]
