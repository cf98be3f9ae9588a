"""Hilf results get verdicts and join lots."""

import pytest
from pytest import approx

from soilcompact import field_control, hilf, save

# Converted: 2000, 2050 and 2000, so the peak is 2050 with 2 % added. 95 % of it is 1947.5.
POINTS = ["0:2000 kg/m3", "2:2091 kg/m3", "4:2080 kg/m3"]
BULK, PEAK = "field wet density (kg/m3)", "peak converted wet density (kg/m3)"
NO_CURVE = {"mdd": None, "omc": None}


@pytest.mark.parametrize(("bulk", "verdict", "status"), [(1948, "pass", 0), (1945, "fail", 1)])
def test_a_ratio_is_judged_alike_alone_and_from_its_csv(cli, bulk, verdict, status):
    arguments = ["hilf", *(f"--point={point}" for point in POINTS), "--field-bulk", f"{bulk} kg/m3"]
    alone = cli(*arguments, "--min-compaction", 95, "--format", "json")
    assert (alone.status, alone.json["verdict"]) == (status, verdict)
    cli(*arguments, "--name", "H1", "--lot", "A", "-o", "h.csv")
    (test,) = field_control("h.csv", min_compaction=95).tests
    assert (test.id, test.lot, test.verdict) == ("H1", "A", verdict)
    assert test.compaction_pct == approx(bulk / 20.5, abs=0.01)


@pytest.mark.parametrize(("bulk", "mean", "verdict"), [(1927, 95, "pass"), (1886, 94, "fail")])
def test_results_join_a_lot(bulk, mean, verdict):
    # 1968, 1927 and 1886 are 96, 94 and 92 % of 2050.
    results = [hilf(point=POINTS, field_bulk=f"{one} kg/m3") for one in (1968, bulk)]
    result = field_control(*results, min_compaction=95, lot_rule="mean")
    assert [test.id for test in result.tests] == ["1", "2"]
    assert (result.lots[0].mean_pct, result.lots[0].verdict) == (approx(mean), verdict)


@pytest.mark.parametrize(
    ("field_w", "driest", "verdict"),
    [(10, -2.2, "pass"), (10, -2.1, "fail"), (None, -1.9, "fail"), (None, -2.7, "suspect"), (None, -2.8, "pass")],
)
def test_without_an_oven_the_distance_from_the_optimum_is_a_range(tmp_path, field_w, driest, verdict):
    # It is 2 × (1 + w) points dry: 2.2 at 10 %, and from 2 to 2.8 for any soil.
    limits = {"min_compaction": 95, "moisture_window": (driest, 2)}
    result = hilf(point=POINTS, field_bulk="1968 kg/m3", field_w=field_w, **limits)
    assert (result.verdict, field_control(result, **limits).tests[0].verdict) == (verdict, verdict)
    save(result, tmp_path / "h.csv")
    assert verdict == "pass" or field_control(tmp_path / "h.csv", **limits).lots[0].verdict != "pass"


def test_specimens_with_no_peak_pass_nothing():
    result = hilf(point=["0:2000 kg/m3", "2:2080 kg/m3", "4:2150 kg/m3"], field_bulk="2050 kg/m3", min_compaction=95)
    lot = field_control(result, hilf(point=POINTS, field_bulk="1968 kg/m3"), min_compaction=95).lots[0]
    assert (result.verdict, lot.verdict) == ("incomplete", "incomplete")


@pytest.mark.parametrize(("bulk", "verdict"), [(1950, "suspect"), (1957, "pass")])
def test_a_specimen_above_the_parabola_may_be_the_peak(bulk, verdict):
    # The two at 2 % convert to 2040 and 2060, about a top of 2050. 95 % of 2060 is 1957.
    points = [POINTS[0], "2:2080.8 kg/m3", "2:2101.2 kg/m3", POINTS[2]]
    assert hilf(point=points, field_bulk=f"{bulk} kg/m3", min_compaction=95).verdict == verdict


def test_specimens_far_off_the_parabola_pass_only_if_accepted():
    # 2025 and 2075 are each 25 from the top.
    asked = {"point": [POINTS[0], "2:2065.5 kg/m3", "2:2116.5 kg/m3", POINTS[2]], "field_bulk": "2050 kg/m3"}
    assert hilf(**asked, min_compaction=95).verdict == "suspect"
    assert hilf(**asked, min_compaction=95, accept="readings-differ=Checked").verdict == "pass"


@pytest.mark.parametrize(("bulk", "verdict"), [(1900, "pass"), (1898, "fail")])
def test_a_logs_converted_density_stands_for_a_curve(one, bulk, verdict):
    test = one({BULK: bulk, PEAK: 2000}, **NO_CURVE)
    assert (test.compaction_pct, test.verdict) == (approx(bulk / 20), verdict)


def test_with_a_water_content_it_gives_the_maximum_and_the_optimum(one):
    # 2200 / 1.10 = 2000, and 10 + 1.5 = 11.5.
    test = one({BULK: 2134, PEAK: 2200, "water content (%)": 10, "moisture variation (%)": "1.5 dry"}, **NO_CURVE)
    assert (test.compaction_pct, test.mdd_kg_m3, test.omc_pct, test.w_offset_pct) == approx((97, 2000, 11.5, -1.5))


def test_stones_raise_the_converted_density_once(one):
    # 1 / (0.8 / 2000 + 0.2 / (2500 × 1.02)) = 2090.2.
    row = {BULK: 1980, PEAK: 2000, "oversize (%)": 20, "oversize gs": 2.5, "oversize water content (%)": 2}
    assert one(row, **NO_CURVE).compaction_pct == approx(94.73, abs=0.005)
    assert one({**row, f"adjusted {PEAK}": 2062.5}, **NO_CURVE).compaction_pct == approx(96)
    assert one({**row, "oversize (%)": 45}, **NO_CURVE).verdict == "incomplete"


@pytest.mark.parametrize(("mdd", "verdict"), [(2040, "pass"), (2050, "suspect")])
def test_a_maximum_beside_the_converted_density_stays_open(one, mdd, verdict):
    # 2134 / 1.10 = 1940, which is 95.1 % of 2040 and 94.6 % of 2050.
    assert one({BULK: 2134, PEAK: 2200, "water content (%)": 10, "mdd (kg/m3)": mdd}, **NO_CURVE).verdict == verdict


@pytest.mark.parametrize(
    ("bulk", "variation", "remedy"), [(1950, "3 dry", "Too dry"), (1950, "3 wet", "Too wet"), (1850, "1 dry", "Roll")]
)
def test_a_remedy_needs_no_oven(one, bulk, variation, remedy):
    test = one({BULK: bulk, PEAK: 2000, "moisture variation (%)": variation}, moisture_window=(-2, 2), **NO_CURVE)
    assert (test.verdict, test.remedy.startswith(remedy)) == ("fail", True)


@pytest.mark.parametrize(("bulk", "verdict"), [(1880, "suspect"), (1900, "pass")])
def test_a_retest_of_the_old_reading_keeps_the_old_peak(judge, bulk, verdict):
    # 1880 is 94 % of 2000, and 96.4 % of 1950.
    assert judge(f"test,retest of,{BULK},{PEAK}\n1,,1880,2000\n2,1,{bulk},1950", **NO_CURVE).tests[1].verdict == verdict


def test_a_logs_optimum_gives_the_distance_from_it(one):
    assert one({BULK: 2134, PEAK: 2200, "water content (%)": 10, "omc (%)": 12}, **NO_CURVE).w_offset_pct == approx(-2)


def test_a_result_keeps_its_water_content_and_has_a_remedy():
    # 1870 / 2050 = 91.2 %, and 1870 / 1.10 = 1700.
    result = hilf(point=POINTS, field_bulk="1870 kg/m3", field_w=10, min_compaction=95)
    assert result.remedy.startswith("Too dry")
    assert field_control(result, min_compaction=95).tests[0].dry_density_kg_m3 == approx(1700)
