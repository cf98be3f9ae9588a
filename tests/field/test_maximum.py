"""Doubts about the maximum that a test is judged against."""

import pytest
from pytest import approx

from soilcompact import InputError

DRY, W, MDD, OMC = "dry density (kg/m3)", "water content (%)", "mdd (kg/m3)", "omc (%)"
POINTS = "water content (%),dry density (kg/m3)\n6,1880\n8,1960\n10,2000\n12,1960\n14,1880"


@pytest.fixture
def certified(write):
    """An AGS4 curve whose points peak at 2000 and 10 %, with the laboratory's own result."""

    def curve(mdd, omc=10):
        rows = [
            *(("GROUP", "CMPG"), ("HEADING", "LOCA_ID", "CMPG_TESN", "CMPG_MAXD", "CMPG_MCOP")),
            *(("UNIT", "", "", "kg/m3", "%"), ("DATA", "TP1", 1, mdd, omc), ()),
            *(("GROUP", "CMPT"), ("HEADING", "LOCA_ID", "CMPG_TESN", "CMPT_TESN", "CMPT_MC", "CMPT_DDEN")),
            ("UNIT", "", "", "", "%", "kg/m3"),
            *(("DATA", "TP1", 1, n, *line.split(",")) for n, line in enumerate(POINTS.splitlines()[1:], 1)),
        ]
        return write("".join(",".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows), "curve.ags")

    return curve


@pytest.mark.parametrize(("dry", "verdict"), [(1890, "fail"), (1945, "suspect"), (1948, "pass")])
def test_the_rows_own_maximum_stays_open_beside_the_given_one(one, dry, verdict):
    # 95 % of 2050 is 1947.5.
    test = one({DRY: dry, MDD: 2050})
    assert (test.verdict, test.mdd_kg_m3) == (verdict, 2000)


@pytest.mark.parametrize(("own", "is_told"), [(2020, False), (2021, True), (1980, False), (1979, True)])
def test_another_maximum_is_told_beyond_20_kg_a_cubic_metre(one, codes, own, is_told):
    assert ("readings-differ" in codes(one({DRY: 1980, MDD: own}), "warning")) == is_told


@pytest.mark.parametrize(("given", "verdict"), [(2005, "pass"), (2004, "suspect")])
def test_a_maximum_that_is_the_given_one_rounded_is_no_other(one, given, verdict):
    # 2010 stands for 2005 to 2015. 1905 is 95.0 % of 2005, and 94.8 % of 2010.
    assert one({DRY: 1905, MDD: 2010}, mdd=f"{given} kg/m3").verdict == verdict


@pytest.mark.parametrize(("w", "verdict"), [(10.9, "suspect"), (11, "pass")])
def test_the_rows_own_optimum_stays_open(one, w, verdict):
    assert one({DRY: 1950, W: w, MDD: 2000, OMC: 13}, moisture_window=(-2, 2)).verdict == verdict


def test_the_certified_result_governs_unless_the_fitted_one_is_asked_for(one, certified):
    # 1920 is 94.1 % of 2040 and 96 % of 2000.
    theirs, ours = (one({DRY: 1920}, proctor=certified(2040), maximum=way) for way in (None, "fitted"))
    assert (theirs.verdict, ours.verdict) == ("fail", "pass")
    assert (theirs.mdd_kg_m3, ours.mdd_kg_m3) == approx((2040, 2000))


def test_a_test_at_the_certified_optimum_is_not_too_wet(one, certified):
    test = one({DRY: 1950, W: 12}, proctor=certified(2000, 12), moisture_window=(-1, 1))
    assert (test.verdict, test.w_offset_pct) == ("pass", approx(0))


@pytest.mark.parametrize(("dry", "errors"), [(1890, {"lab-below-measured"}), (1900, set())])
def test_a_certified_maximum_below_its_own_point_is_an_open_reading(one, codes, certified, dry, errors):
    # 1890 is 96.4 % of 1960, and 94.5 % of the point at 2000.
    test = one({DRY: dry}, proctor=certified(1960))
    assert (test.verdict, codes(test, "error", "warning")) == ("suspect" if errors else "pass", errors)


@pytest.mark.parametrize(
    ("made", "needed", "limits", "verdict", "is_told"),
    [
        ("astm-d698", "modified", "min_compaction_pct = 95", "suspect", True),
        ("astm-d1557", "modified", "min_compaction_pct = 95", "pass", False),
        ("astm-d1557", "standard", "min_compaction_pct = 95", "pass", True),
        ("astm-d1557", "standard", "min_compaction_pct = 95\nmoisture_window_pct = [-2, 2]", "suspect", True),
        ("astm-d1557", "standard", "max_compaction_pct = 100", "suspect", True),
        ("astm-d698", "modified", "moisture_window_pct = [-2, 2]", "suspect", True),
        ("astm-d698", "modified", "max_air_voids_pct = 10", "pass", False),
    ],
)
def test_another_effort_holds_a_test_unless_it_is_the_harder_one(
    one, codes, write, made, needed, limits, verdict, is_told
):
    # 1950 is 97.5 % at the optimum, with 1 − 1.95 × (1 / 2.7 + 0.1) = 8.3 % of air.
    curve, spec = write(f"Standard,{made}\n{POINTS}"), write(f'effort = "{needed}"\n{limits}', "spec.toml")
    test = one({DRY: 1950, W: 10}, proctor=curve, spec=spec, gs=2.7)
    assert (test.verdict, "wrong-effort" in codes(test)) == (verdict, is_told)


@pytest.mark.parametrize(("own", "verdict"), [(1980, "suspect"), (1979, "pass")])
def test_a_logs_effort_says_nothing_of_a_clearly_higher_maximum(one, own, verdict):
    row = {DRY: 1950, W: 10, MDD: own, "standard": "ASTM D698"}
    assert one(row, spec="ufc-structural").verdict == verdict


@pytest.mark.parametrize(("dry", "verdict"), [(1980, "pass"), (1990, "suspect")])
def test_a_sand_far_above_its_densest_state_is_suspect(one, dry, verdict):
    # 110 % of 1800 is 1980.
    states = {"dry_min": "1500 kg/m3", "dry_max": "1800 kg/m3", "min_relative_density": 70}
    assert one({DRY: dry}, mdd=None, omc=None, min_compaction=None, **states).verdict == verdict


@pytest.mark.parametrize(("corrected", "mdd", "verdict"), [(2100, 2100, "fail"), (1950, 2000, "pass")])
def test_a_logs_corrected_maximum_can_only_make_a_given_one_stricter(one, corrected, mdd, verdict):
    # 1950 is 92.9 % of 2100.
    test = one({DRY: 1950, MDD: 1900, "corrected maximum dry density (kg/m3)": corrected})
    assert (test.mdd_kg_m3, test.verdict) == (mdd, verdict)


@pytest.mark.parametrize(("dry", "verdict"), [(1980, "suspect"), (1992, "pass")])
def test_a_logs_corrected_maximum_is_used_and_ours_stays_open(one, dry, verdict):
    # Our own correction would give 1 / (0.8 / 2000 + 0.2 / 2600) = 2097, of which 1992 is 95 %.
    row = {DRY: dry, MDD: 2000, "corrected maximum dry density (kg/m3)": 2080, "oversize (%)": 20}
    test = one(row, mdd=None, omc=None)
    assert (test.mdd_kg_m3, test.verdict) == (2080, verdict)


@pytest.mark.parametrize(("remark", "verdict"), [("Brown sand", "pass"), ("Superseded", "suspect")])
def test_a_curve_that_is_marked_void_passes_nothing(one, write, remark, verdict):
    register = write(f"curve,{MDD},{OMC},remarks\nC1,2000,10,{remark}\nC2,1800,15,Clay")
    assert one({DRY: 1950, "proctor": "C1"}, proctor=register).verdict == verdict


def test_a_fitted_curve_gives_its_optimum_and_its_gs(one, curves):
    # 1 − 1.95 × (1 / 2.7 + 0.11) = 6.33 %.
    test = one({DRY: 1950, W: 11, "proctor": "Sand"}, proctor=curves)
    assert (test.omc_pct, test.w_offset_pct, test.air_voids_pct) == approx((10, 1, 6.328), abs=1e-3)


def test_a_given_maximum_stands_for_one_curve_only(judge):
    assert judge(f"test,curve,{DRY}\n1,C1,1950\n2,c1,1950").lots[0].verdict == "pass"
    with pytest.raises(InputError, match="only one"):
        judge(f"test,curve,{DRY}\n1,C1,1950\n2,C2,1950")


def test_a_logs_corrected_optimum_goes_with_its_corrected_maximum(one):
    # 1950 / 2080 = 93.75 %.
    row = {MDD: 2000, "corrected maximum dry density (kg/m3)": 2080}
    test = one({DRY: 1950, W: 8, OMC: 10, "corrected optimum moisture (%)": 8.5, **row}, mdd=None, omc=None)
    assert (test.compaction_pct, test.w_offset_pct) == approx((93.75, -0.5))


def test_a_log_that_used_the_points_beside_a_certified_maximum_is_told_so(one, certified):
    # 1980 is 99 % of the points' 2000, and 97.1 % of 2040.
    test = one({DRY: 1980, "compaction (%)": 99.0}, proctor=certified(2040))
    assert any("the peak of the curve's points" in finding.message for finding in test.findings)


def test_a_tests_own_water_in_its_stones_comes_before_its_curves(one, curves):
    # 0.8 × 10 + 0.2 × 4 = 8.8 %.
    row = {DRY: 2000, W: 9, "proctor": "Sand", "oversize (%)": 20, "oversize water content (%)": 4}
    assert one(row, proctor=curves).omc_pct == approx(8.8)
