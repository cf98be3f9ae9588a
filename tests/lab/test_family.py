"""One-point tests on families of straight-sided curves, whose answers can be worked by hand."""

import pytest

from soilcompact import InputError, one_point, proctor
from soilcompact.lab.family import family_of


def raised(result):
    return [(finding.code, finding.severity) for finding in result.findings]


def optimum(mdd, saturation=85):
    """w = S·(ρw / ρd − 1 / Gs), for Gs 2.7."""
    return saturation * (1000 / mdd - 1 / 2.7)


def curve(mdd, omc=None, fall=0.25, shares=(0.5, 1, 1.2)):
    """Density falls by `fall` of the maximum for each whole share of the optimum."""
    return [((omc or optimum(mdd)) * share, mdd * (1 - fall * abs(1 - share))) for share in shares]


def family(*curves, standards=None, **arguments):
    rows = [
        {"test": f"C{number}", "water content (%)": w, "dry density (kg/m3)": dry}
        | ({"standard": standards[number]} if standards else {})
        for number, points in enumerate(curves)
        for w, dry in points
    ]
    return proctor(rows, fit="highest", **arguments)


def placed(curves, w, dry, **arguments):
    return one_point(proctor=curves, water_content=w, dry=f"{dry} kg/m3", **arguments)


@pytest.fixture(scope="module")
def tidy():
    return family(curve(1800), curve(1900), curve(1700))


@pytest.mark.parametrize(
    ("mdd", "share", "status"),
    [
        (1750, 0.799, "too-dry"),
        (1750, 0.801, "ok"),
        (1837, 0.91, "ok"),
        (1750, 0.999, "ok"),
        # A peak may lie 8 kg/m³ past the family's 1700 to 1900.
        (1690.5, 0.9, "outside-family"),
        (1692.5, 0.9, "ok"),
        (1907.5, 0.9, "ok"),
        (1907.5, 0.999, "ok"),
        (1908.5, 0.9, "outside-family"),
    ],
)
def test_a_specimen_is_placed_from_80_percent_of_its_optimum_and_within_the_family(tidy, mdd, share, status):
    result = placed(tidy, *curve(mdd, shares=[share])[0])
    assert (result.status, raised(result)) == (status, [] if status == "ok" else [(status, "error")])
    if status == "ok":
        assert (result.mdd_kg_m3, result.omc_pct) == pytest.approx((mdd, optimum(mdd)), abs=0.002)


@pytest.mark.parametrize("mdd", [1693, 1800, 1907])
def test_a_specimen_may_be_a_tenth_of_a_point_wet_and_is_then_its_own_peak(tidy, mdd):
    result = placed(tidy, optimum(mdd) + 0.09, mdd)
    assert (result.mdd_kg_m3, result.omc_pct) == pytest.approx((mdd, optimum(mdd) + 0.09), abs=0.002)
    assert placed(tidy, optimum(mdd) + 0.11, mdd).status == "too-wet"


def test_a_curve_runs_on_straight_past_its_driest_point():
    curves = family(*(curve(mdd, shares=(0.92, 0.96, 1, 1.2)) for mdd in (1700, 1800, 1900)))
    # 1800 × (1 − 0.25 × 0.18) = 1719
    assert placed(curves, 0.82 * optimum(1800), 1719).mdd_kg_m3 == pytest.approx(1800, abs=0.01)


def test_the_line_of_optimums_takes_its_slope_from_the_peaks():
    curves = family(*(curve(mdd, optimum(mdd, 70)) for mdd in (1400, 1700, 2000)))
    # 70 × (1000 / 1450 − 1 / 2.7) = 22.35, where a slope of 85 from the curve at 1400 would give 21.98.
    result = placed(curves, 0.9 * 22.35, 1450 * 0.975)
    assert result.omc_pct == pytest.approx(22.35, abs=0.05)


def test_the_nearest_curves_weigh_most_in_the_shape():
    # At 1800 the outer curves weigh exp(−2 × (100 / 101)²) = 0.1408 each, so the fall is
    # (0.3 + 0.2816 × 0.1) / 1.2816 = 0.2561, and 90 % of the optimum gives 1800 × (1 − 0.02561) = 1753.9.
    curves = family(curve(1700, fall=0.1), curve(1800, fall=0.3), curve(1900, fall=0.1))
    assert placed(curves, 0.9 * optimum(1800), 1753.9).mdd_kg_m3 == pytest.approx(1800, abs=0.3)


def test_the_nearest_third_of_a_larger_family_sets_the_weights():
    # Of six, the reach at 1800 is to the third nearest, 100 away. The weights are exp(−2 × (d / 101)²): 1, 0.6125,
    # 0.1408, 0.0121 and 0.0004 twice. The fall is (0.3 + 0.7662 × 0.1) / 1.7662 = 0.2132, and 1800 × 0.97868 = 1761.6.
    curves = family(curve(1800, fall=0.3), *(curve(mdd, fall=0.1) for mdd in (1600, 1700, 1850, 1950, 2000)))
    assert placed(curves, 0.9 * optimum(1800), 1761.6).mdd_kg_m3 == pytest.approx(1800, abs=0.3)


@pytest.mark.parametrize(("wettest", "error", "is_loose"), [(17.8, 1.9, False), (18.2, 2.1, True)])
def test_an_error_over_2_points_of_water_is_a_warning(wettest, error, is_loose):
    # The dry sides are level. Each curve at 14 % is found at the mean of the others, (14 + 17.8) / 2, or 1.9 too wet.
    # Every other point is too wet or too dry for the others' line, and is refused.
    curves = family(*([(omc / 2, 1700), (omc, 1700), (omc + 6, 1650)] for omc in (14, 14, wettest)))
    result = placed(curves, 14, 1700)
    assert (result.omc_error_pct, result.mdd_error_kg_m3) == pytest.approx((error, 20), abs=1e-3)
    assert raised(result) == [("soft-peak", "warning")] * is_loose


def test_a_curve_with_no_peak_is_left_out_with_a_note():
    rising = [(8, 1700), (10, 1750), (12, 1800)]
    result = placed(family(curve(1700), rising, curve(1800), curve(1900)), 15, 1780)
    assert (result.curves, raised(result)) == (3, [("no-peak", "note")])
    with pytest.raises(InputError, match="needs 3 curves with a peak, and --proctor has 2"):
        placed(family(curve(1700), rising, curve(1800)), 15, 1780)


def test_mixed_efforts_are_a_warning_and_one_effort_is_not():
    curves = curve(1700), curve(1800), curve(1900)
    light = family(*curves, standards=["aashto-t99-a", "is-light", "is-light"])
    mixed = family(*curves, standards=["is-light", "is-light", "is-heavy"])
    assert raised(placed(light, 15, 1780)) == []
    assert raised(placed(mixed, 15, 1780)) == [("wrong-effort", "warning")]


def test_a_specimen_above_zero_air_voids_is_a_warning(tidy):
    # 1000 / (1 / 2.4 + 0.15) = 1765
    assert raised(placed(tidy, 15, 1780, gs=2.4)) == [("above-saturation", "warning")]


@pytest.mark.parametrize("specimen", [{"bulk": "2047 kg/m3"}, {"mass": "4094 g", "mould_volume": "2000 cm3"}])
def test_a_specimen_may_be_given_wet(tidy, specimen):
    # 2047 / 1.15
    assert one_point(proctor=tidy, water_content=15, **specimen).dry_density_kg_m3 == pytest.approx(1780)


def level(omc):
    return [(omc / 2, 1700), (omc, 1700), (omc + 7, 1600)]


def test_the_error_is_the_root_mean_square_over_every_curve():
    # 14 is found at (15 + 19) / 2 and 15 at (14 + 19) / 2, and 19 is too wet: √((3² + 1.5²) / 2)
    assert placed(family(level(14), level(15), level(19)), 15, 1700).omc_error_pct == pytest.approx(2.3717, abs=1e-3)


@pytest.mark.parametrize(("low", "exclude", "error"), [(98, (), 49), (101, (), 50.5), (101, "C2:2", 20)])
def test_an_error_over_50_in_the_maximum_is_a_warning(low, exclude, error):
    # On the level curves of the others, the point at 19 % passes for a peak. The three true peaks are found exactly,
    # so the error is √(98² / 4). With that point left out, only the floor of 20 remains.
    steep = [(10, 1500), (19, 1700 - low), (20, 1700), (26, 1600)]
    result = placed(family(level(20), level(20), steep, exclude=exclude), 20, 1700)
    assert result.mdd_error_kg_m3 == pytest.approx(error, abs=0.01)
    assert raised(result) == [("soft-peak", "warning")] * (error > 50)


def test_a_sand_with_no_peak_joins_the_family_only_once_its_peak_is_stated():
    rows = [
        {"test": f"C{number}", "water content (%)": w, "dry density (kg/m3)": dry}
        for number, points in enumerate([[(8, 1700), (10, 1750), (12, 1800)], curve(1700), curve(1800), curve(1900)])
        for w, dry in points
    ]
    assert placed(proctor(rows, free_draining=True), 13, 1780).curves == 3
    rows[0] |= {"stated mdd (kg/m3)": 1800, "stated omc (%)": 12}
    assert placed(proctor(rows), 13, 1780).curves == 4


def test_the_familys_curve_runs_from_60_percent_of_its_optimum_to_its_peak(tidy):
    # 85 × (1000 / 1750 − 1 / 2.7) = 17.09 %, and 1750 × (1 − 0.25 × 0.4) = 1575
    w, dry = family_of(tidy.tests)[0].curve(1750)
    assert (w[0], dry[0], w[-1], dry[-1]) == pytest.approx((0.6 * 0.1709, 1575, 0.1709, 1750), rel=1e-4)
