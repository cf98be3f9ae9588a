"""Peaks that the engineer chooses, and what is read off the curve."""

import pytest

from soilcompact import proctor

STATED = ("peak-stated", "note")
OUTSIDE = ("outside-range", "warning")
# ρd = 2000 − 25 (w − 10)²
PARABOLA = {"w": (7, 10, 13), "dry": (1775, 2000, 1775), "fit": "parabola"}


def raised(test):
    return [(finding.code, finding.severity) for finding in test.findings]


@pytest.mark.parametrize(("omc", "is_outside"), [(7.9, True), (8, False), (16, False), (16.1, True)])
def test_a_stated_optimum_should_be_within_the_points(reduce, omc, is_outside):
    assert raised(reduce(mdd="1850 kg/m3", omc=omc)) == [STATED] + [OUTSIDE] * is_outside


@pytest.mark.parametrize(("mdd", "is_below"), [(1849.55, False), (1849.4, True)])
def test_a_maximum_below_a_point_by_more_than_rounding_is_a_warning(reduce, mdd, is_below):
    assert raised(reduce(mdd=f"{mdd} kg/m3", omc=12)) == [STATED] + [("below-measured", "warning")] * is_below


def test_a_peak_stated_for_points_that_show_none_is_a_warning(reduce):
    test = reduce((8, 10, 12), (1700, 1750, 1800), mdd="1800 kg/m3", omc=12)
    assert (test.status, raised(test)) == ("ok", [("peak-stated", "warning")])


def test_a_peak_stated_with_no_points_left_is_a_note(reduce):
    test = reduce(exclude="1,2,3,4,5", mdd="1800 kg/m3", omc=12)
    assert (test.mdd_kg_m3, raised(test)) == (1800, [("point-excluded", "note")] * 5 + [STATED])


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"columns": {"stated mdd (kg/m3)": 1860}}, "missing-reading"),
        ({"columns": {"stated omc (%)": 12}}, "missing-reading"),
        # 2.5 / 3.5 + 2.5 × 0.6 is over twice the volume.
        ({"mdd": "2.5 g/cc", "omc": 60}, "implausible-value"),
    ],
)
def test_a_stated_peak_that_cannot_be_used_is_an_error(reduce, arguments, code):
    test = reduce(**arguments)
    assert (test.status, test.mdd_kg_m3, raised(test)) == ("invalid", None, [(code, "error")])


def test_a_peak_above_zero_air_voids_is_a_warning(reduce):
    # 1000 / (1 / 2.7 + 0.16) = 1885
    assert raised(reduce(gs=2.7, mdd="1890 kg/m3", omc=16)) == [STATED, ("above-saturation", "warning")]


@pytest.mark.parametrize("fit", [None, "parabola"])
def test_the_fitted_peak_and_not_the_highest_point_must_be_lighter_than_the_solids(reduce, fit):
    # ρd = 2505 − 40 (w − 2)², whose points are all under 2500. SciPy's modified Akima curve peaks at 2502.5.
    test = reduce((0.5, 1.5, 2.5, 3.5), (2415, 2495, 2495, 2415), gs=2.5, fit=fit)
    assert (test.status, ("impossible-result", "error") in raised(test)) == ("invalid", True)


@pytest.mark.parametrize(("dry", "omc"), [((1800, 1750, 1700), 8), ((1800, 1800, 1800), 12)])
def test_a_free_draining_soil_takes_the_wettest_of_its_highest_points(reduce, dry, omc):
    test = reduce((8, 10, 12), dry, free_draining=True)
    assert (test.mdd_kg_m3, test.omc_pct, raised(test)) == (1800, pytest.approx(omc), [("free-draining", "note")])


@pytest.mark.parametrize(("at", "dry"), [(6.99, None), (7, 1775), (11.5, 1943.75), (13, 1775), (13.01, None)])
def test_the_curve_is_read_up_to_its_ends_and_no_further(reduce, at, dry):
    test = reduce(**PARABOLA, at=at)
    assert (test.at.dry_density_kg_m3, raised(test)) == (pytest.approx(dry), [OUTSIDE] * (dry is None))


def test_the_window_at_full_compaction_is_the_optimum(reduce):
    test = reduce(**PARABOLA, compaction=100)
    assert (test.window.w_min_pct, test.window.w_max_pct) == pytest.approx((10, 10), abs=0.02)
    assert raised(test) == []


def test_a_compaction_that_the_curve_does_not_reach_has_no_window(reduce):
    test = reduce(**PARABOLA, compaction=100.01)
    assert (test.window.w_min_pct, test.window.w_max_pct, raised(test)) == (None, None, [OUTSIDE])


@pytest.mark.parametrize(("omc", "ends"), [(10, (9, 11)), (14, (13.25, 14.75))])
def test_of_two_humps_the_window_is_the_one_about_the_optimum(reduce, omc, ends):
    # 95 % of 2000 is 1900: half of the way up from 1800 to 2000, and five eighths of the way up to 1960.
    test = reduce(dry=(1800, 2000, 1800, 1960, 1800), fit="highest", mdd="2000 kg/m3", omc=omc, compaction=95)
    assert (test.window.w_min_pct, test.window.w_max_pct) == pytest.approx(ends)


def test_each_of_thousands_of_tests_is_reduced_once():
    # Each curve is symmetric about its middle point.
    tops = [1700 + number / 10 for number in range(2002)]
    rows = [
        {"test": f"T{number}", "water content (%)": w, "dry density (kg/m3)": top - fall}
        for number, top in enumerate(tops)
        for w, fall in ((10, 50), (12, 0), (14, 50))
    ]
    assert [test.mdd_kg_m3 for test in proctor(rows).tests] == pytest.approx(tops)


def test_the_other_reading_of_a_sheet_is_told_with_its_oversize(said):
    # Read as dry densities: 1 / (0.8 / 1850 + 0.2 / 2700) = 1974 and 0.8 × 12 + 0.2 × 1 = 9.8
    sheet = {"Water content (%)": [8, 10, 12, 14, 16], "Density (kg/m3)": [1700, 1800, 1850, 1800, 1700]}
    test = proctor(sheet, oversize=20, oversize_gs=2.7, oversize_water_content=1).tests[0]
    assert any("other reading gives 1974 kg/m³ at 9.8 %" in message for message in said(test).values())


def test_a_window_stops_at_the_first_fall_on_each_side(reduce):
    # 1900 is half of the way down from 2000 at 12 % to 1800 at 10 and at 14 %.
    w, dry = (4, 8, 10, 12, 14, 16, 20), (1700, 1960, 1800, 2000, 1800, 1960, 1700)
    window = reduce(w, dry, fit="highest", compaction=95).window
    assert (window.w_min_pct, window.w_max_pct) == pytest.approx((11, 13))


def test_the_default_curve_is_held_to_30_above_its_highest_point(reduce):
    # Left alone, SciPy's modified Akima curve rises past 2000 between the middle points.
    test = reduce((6, 6.5, 17.5, 18), (1700, 1850, 1850, 1700))
    assert (test.mdd_kg_m3, test.omc_pct) == pytest.approx((1880, 12))


def test_with_no_curve_the_highest_point_must_be_lighter_than_the_solids(reduce):
    assert reduce((1, 3), (2300, 2510), gs=2.5).status == "invalid"
