import pytest

from soilcompact import InputError, proctor

WEIGHED = """test,point,mould (g),mould + wet soil (g),mould volume (cm3),tin (g),tin + wet soil (g),tin + dry soil (g)
A,1,4000,5870,1000,20,130,120
A,2,4000,6016,1000,20,131,120
A,2,,,,10,123,110
A,3,4000,5938,1000,20,134,120
"""
SAND = ((0.5, 4, 8, 12, 15), (1680, 1590, 1620, 1670, 1710))


def test_weighings_become_points(write):
    # Point 2: the tins give 11 and 13 %, and 2016 g / 1000 cm³ / 1.12 = 1.8.
    test = proctor(write(WEIGHED), gs=2.7).tests[0]
    assert [point.w_pct for point in test.points] == pytest.approx([10, 12, 14])
    assert [point.dry_density_kg_m3 for point in test.points] == pytest.approx([1700, 1800, 1700])
    # e = 2.7 / 1.8 − 1; S = 0.12 × 2.7 / 0.5; na = (0.5 − 0.324) / 1.5
    for state in (test.points[1], test.at_optimum):
        voids = (state.void_ratio, state.saturation_pct, state.air_voids_pct, state.air_content_pct)
        assert voids == pytest.approx((0.5, 64.8, 11.7333, 35.2), abs=1e-4)


def test_gs_is_never_assumed(reduce):
    test = reduce()
    assert (test.mdd_kg_m3, test.omc_pct, test.findings) == (pytest.approx(1850), pytest.approx(12), ())
    assert (test.at_optimum.saturation_pct, test.points[0].void_ratio, test.rounded) == (None, None, None)


@pytest.mark.parametrize(
    ("dry", "side", "following"), [((1700, 1750, 1800), "wet side", 14), ((1800, 1750, 1700), "dry side", 6)]
)
def test_with_no_peak_there_is_no_number_but_a_next_specimen(reduce, said, dry, side, following):
    test = reduce((8, 10, 12), dry)
    assert (test.status, test.mdd_kg_m3, test.next_w_pct) == ("no-peak", None, following)
    assert side in said(test)["no-peak"]


def test_a_bulking_sand_has_a_result_only_when_declared_free_draining(reduce, said):
    plain, declared = reduce(*SAND), reduce(*SAND, free_draining=True)
    assert (plain.status, set(said(plain))) == ("no-peak", {"dry-side-dip", "no-peak"})
    assert (declared.mdd_kg_m3, declared.omc_pct, declared.fit) == (1710, 15, "highest")
    assert "free-draining" in said(declared)


def test_repeats_are_averaged_but_the_top_takes_the_densest(reduce, said):
    test = reduce((8, 8, 12, 12, 16), (1690, 1710, 1840, 1850, 1700), at=8)
    assert (test.at.dry_density_kg_m3, test.mdd_kg_m3) == pytest.approx((1700, 1850))
    assert "repeated-point" in said(test)


def test_the_window_and_a_reading_on_a_parabola(reduce):
    # ρd = 2000 − 25 (w − 10)², which is 1900 at 10 ± 2 and 1975 at 9.
    test = reduce((7, 10, 13), (1775, 2000, 1775), fit="parabola", compaction=95, at=9)
    window = test.window
    assert (window.dry_density_kg_m3, window.w_min_pct, window.w_max_pct) == pytest.approx((1900, 8, 12))
    assert test.at.dry_density_kg_m3 == pytest.approx(1975)


def test_a_window_is_never_extrapolated(reduce):
    window = reduce((10, 12, 14, 16), (1840, 1850, 1800, 1700), compaction=95).window
    assert window.w_min_pct is None
    assert 14 < window.w_max_pct < 16


def test_the_window_of_a_stated_peak_comes_from_the_curve(reduce):
    # The curve is under 1900 at the stated 12.9 %, but above it from 8 to 12.
    test = reduce((7, 10, 13), (1775, 2000, 1775), fit="parabola", compaction=95, mdd="2 g/cc", omc=12.9)
    assert (test.window.w_min_pct, test.window.w_max_pct) == pytest.approx((8, 12))


def test_a_point_left_out_stays_on_record(reduce, said):
    test = reduce((8, 10, 11, 12, 14, 16), (1700, 1800, 1950, 1850, 1800, 1700), exclude=3, reason="stone")
    assert (test.mdd_kg_m3, test.points[2].used) == (pytest.approx(1850), False)
    assert "stone" in said(test)["point-excluded"]


def test_a_stated_peak_is_used_and_the_curves_is_told(reduce, said):
    test = reduce(mdd="1860 kg/m3", omc=12.5, reason="by eye")
    assert (test.mdd_kg_m3, test.omc_pct, test.fit) == (1860, 12.5, "stated")
    assert "(by eye). The curve gives 1850 kg/m³ at 12.0 %" in said(test)["peak-stated"]


def test_the_spread_is_the_range_of_the_fits(reduce):
    # The least-squares parabola through the five points is 1770 + 2 × 500 / 14 at its top.
    assert reduce().spread.mdd_kg_m3 == pytest.approx(1850 - (1770 + 2 * 500 / 14))


def test_oversize_raises_the_peak(reduce):
    # 1 / (0.8 / 1850 + 0.2 / 2700) and 0.8 × 12 + 0.2 × 1
    corrected = reduce(oversize=20, oversize_gs=2.7, oversize_water_content=1).corrected
    assert (corrected.mdd_kg_m3, corrected.omc_pct) == pytest.approx((1974.3, 9.8), abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "code", "is_corrected"),
    [
        ({"oversize": 5}, "oversize-small", False),
        ({"oversize": 20}, "value-assumed", True),
        ({"oversize": 35}, "oversize-sieve", True),
        ({"oversize": 40, "standard": "aashto-t99-a"}, "value-assumed", True),
        ({"oversize": 25, "standard": "astm-d698-a"}, "value-assumed", True),
        ({"oversize": 26, "standard": "astm-d1557-b"}, "oversize-limit", False),
        ({"oversize": 26, "standard": "en-standard-a"}, "oversize-limit", False),
        ({"oversize": 21, "standard": "as-standard-a"}, "oversize-limit", False),
        ({"oversize": 41}, "oversize-limit", False),
        ({"oversize": 31, "standard": "astm-d698-c"}, "oversize-limit", False),
        ({"oversize": 20, "oversize_gs": 1.5}, "unusual-value", True),
    ],
)
def test_the_limits_of_the_oversize_correction(reduce, said, arguments, code, is_corrected):
    test = reduce(**arguments)
    assert (code in said(test), test.corrected is not None) == (True, is_corrected)


@pytest.mark.parametrize(
    ("arguments", "status", "code", "says"),
    [
        ({"w": (8, 10), "dry": (1700, 1800)}, "too-few-points", "too-few-points", "at about 12.0 %"),
        ({"w": (8, 10, 12), "dry": (1700, 1800, 1800)}, "ok", "too-few-points", "barely bracketed"),
        ({"w": (8, 10, 12), "dry": (1700, 1800, 1700), "standard": "is-light"}, "ok", "too-few-points", "5 points"),
        ({"dry": (1800, 1850, 1780, 1740, 1700), "standard": "astm-d698"}, "ok", "too-few-points", "dry side has 1"),
        ({"w": (5, 10, 12, 14, 16), "standard": "astm-d698"}, "ok", "wide-gap", "5.0 % and 10.0 %"),
        ({"dry": (1750, 1700, 1850, 1800, 1700)}, "ok", "dry-side-dip", "1700 kg/m³ at 10.0 %"),
        ({"dry": (1700, 1850, 1700, 1780, 1700)}, "ok", "irregular-curve", "trough at 12.0 %"),
        ({"dry": (1600, 1620, 1900, 1620, 1600)}, "ok", "soft-peak", "not firm"),
        ({"fit": "parabola"}, "ok", "below-measured", "measured at 1850 kg/m³"),
        ({"mdd": "1.8 g/cc", "omc": 12}, "ok", "below-measured", "passes bad fill"),
        ({"gs": 2.3}, "ok", "above-saturation", "for Gs 2.30"),
        ({"dry": (2000, 2100, 2200, 2100, 2000)}, "ok", "above-saturation", "even for Gs 2.9"),
        ({"dry": (1300, 1400, 1450, 1400, 1300), "gs": 2.7}, "ok", "unusual-value", "only 37.6 % full"),
        ({"dry": (1700, 18000, 1850, 1800, 1700)}, "ok", "implausible-value", "Point 2"),
        ({"w": (108, 110, 112, 114, 116)}, "invalid", "implausible-value", "no room"),
        ({"mdd": "2.5 g/cc", "omc": 60}, "invalid", "implausible-value", "stated peak"),
        ({"columns": {"stated mdd (kg/m3)": 1860}}, "invalid", "missing-reading", "both its maximum"),
        ({"w": (8, None, 12, 14, 16)}, "ok", "missing-reading", "no water content"),
        ({"columns": {"bulk density (kg/m3)": 2000}}, "no-peak", "readings-differ", "more basic readings"),
        ({"standard": "astm-d698", "mould_volume": "958 cm3"}, "ok", "mould-volume", "943.0 cm³ ± 14.0 cm³"),
        ({"at": 20}, "ok", "outside-range", "outside the tested range"),
        ({"compaction": 101}, "ok", "outside-range", "does not reach"),
        ({"mdd": "1.86 g/cc", "omc": 20}, "ok", "outside-range", "stated optimum"),
    ],
)
def test_each_doubt_is_a_finding(reduce, said, arguments, status, code, says):
    test = reduce(**arguments)
    assert test.status == status
    assert says in said(test)[code]


def test_a_mould_on_its_tolerance_is_right(reduce):
    assert reduce(standard="astm-d698", mould_volume="957 cm3").findings == ()


def test_tins_that_disagree_or_cannot_be(write, said):
    sheet = WEIGHED.replace("10,123,110", "10,126,110").replace("20,134,120", "20,120,134")
    messages = said(proctor(write(sheet)).tests[0])
    assert "11.0 % and 16.0 %" in messages["tins-differ"]
    assert "more with wet soil than with dry" in messages["implausible-value"]


@pytest.mark.parametrize(
    ("mdd", "omc", "more", "codes", "cause"),
    [
        (1870, 13.5, {}, set(), ""),
        (1840, 12, {}, set(), ""),
        (1835, 12, {}, {"lab-below-measured"}, ""),
        (1800, 12, {}, {"lab-below-measured", "lab-differs"}, "below the laboratory's own point"),
        (1850, 18, {}, {"lab-differs"}, "outside the tested range"),
        (1850, 14, {}, {"lab-differs"}, "another way of drawing"),
        (1950, 12, {}, {"lab-differs"}, "well above the points"),
        (1970, 10, {"oversize (%)": 20, "oversize gs": 2.7}, {"lab-differs"}, "20.0 % of stones would give 1974"),
    ],
)
def test_a_second_opinion_on_the_laboratory(reduce, said, mdd, omc, more, codes, cause):
    messages = said(reduce(columns={"lab mdd (kg/m3)": mdd, "lab omc (%)": omc, **more}))
    assert set(messages) - {"value-assumed"} == codes
    assert cause in messages.get("lab-differs", "")


def test_one_test_with_no_mould_does_not_stop_the_others(write, said):
    other = {"water content (%)": [10, 12, 14], "mould + wet soil (g)": [5870, 6016, 5938]}
    first, second = proctor(write(WEIGHED), other).tests
    assert (first.status, second.status) == ("ok", "too-few-points")
    assert "--mould-mass" in said(second)["missing-reading"]


def test_masses_need_a_mould_volume_and_the_standards_stands_in(said):
    readings = {"water content (%)": [10, 12, 14], "wet soil (g)": [1870, 2016, 1938]}
    with pytest.raises(InputError, match="no mould volume"):
        proctor(readings)
    test = proctor(readings, standard="is-light").tests[0]
    assert test.mdd_kg_m3 == pytest.approx(1800)
    assert "nominal 1000.0 cm³" in said(test)["value-assumed"]


@pytest.mark.parametrize("arguments", [{"mould_mass": "4 kg"}, {"oversize_gs": 2.7}, {"reason": "stone"}])
def test_an_argument_that_changes_nothing_is_told(said, arguments):
    readings = {"water content (%)": [10, 12, 14], "dry density (kg/m3)": [1700, 1800, 1700]}
    assert list(said(proctor(readings, **arguments))) == ["value-unused"]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"exclude": 6}, "from 1 to 5"),
        ({"mdd": "1.9 g/cc"}, "Give --omc"),
        ({"test": "other"}, "no test called"),
        ({"fit": "best"}, "Choose from akima"),
    ],
)
def test_unusable_arguments_are_refused(reduce, arguments, says):
    with pytest.raises(InputError, match=says):
        reduce(**arguments)


def test_a_slip_in_the_last_point_does_not_make_a_peak_unremarked():
    # 1.28 for 1.82: air voids would go from 12.7 to 34.7 % in one step.
    sheet = {"w (%)": [6, 8, 10, 12, 14], "dry density (Mg/m3)": [1.55, 1.62, 1.70, 1.78, 1.28]}
    assert "irregular-curve" in [finding.code for finding in proctor(sheet).tests[0].findings]


def test_a_further_specimen_goes_in_the_wide_gap_beside_the_peak():
    sheet = {"w (%)": [4, 7, 10, 20], "dry density (Mg/m3)": [1.70, 1.80, 1.85, 1.65]}
    assert proctor(sheet, standard="bs-light").tests[0].next_w_pct == pytest.approx(15)
