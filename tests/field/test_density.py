import math

import pytest
from pytest import approx

SAND_CONE = {
    "jar before (g)": 7000,
    "jar after (g)": 2500,
    "sand in cone (g)": 1500,
    "sand density (kg/m3)": 1500,
    "wet soil (g)": 4290,
    "water content (%)": 10,
}
CUTTER = {"cutter (g)": 1000, "cutter + wet soil (g)": 3145, "cutter volume (cm3)": 1000, "water content (%)": 10}


def without(readings, *headers):
    return {header: value for header, value in readings.items() if header not in headers}


def test_sand_cone(one):
    # Hole (7000 − 2500 − 1500) / 1.5 = 2000 cm³; bulk 4290 / 2000 = 2.145; dry 2.145 / 1.1 = 1.95.
    test = one(SAND_CONE)
    assert (test.method, test.verdict) == ("sand cone", "pass")
    assert (test.hole_volume_m3, test.dry_density_kg_m3, test.compaction_pct) == approx((0.002, 1950, 97.5))


def test_sand_and_cone_are_calibrated(one):
    # Sand 1800 g in 1200 cm³ is 1.5; the cone takes 6000 − 4500 = 1500 g.
    calibration = {"calibration sand (g)": 1800, "calibration volume (cm3)": 1200}
    cone = {"cone before (g)": 6000, "cone after (g)": 4500}
    test = one(without(SAND_CONE, "sand in cone (g)", "sand density (kg/m3)") | calibration | cone)
    assert test.hole_volume_m3 == approx(0.002)


@pytest.mark.parametrize("sand, warnings", [(1800, 0), (1740, 1)])
def test_a_stated_sand_density_is_checked_against_its_calibration(one, sand, warnings):
    # 1740 g in 1200 cm³ is 1.45, and the log says 1.5.
    test = one(SAND_CONE | {"calibration sand (g)": sand, "calibration volume (cm3)": 1200})
    assert [finding.code for finding in test.findings].count("readings-differ") == warnings


def test_sand_cone_in_us_units(one):
    # (15 − 7 − 3.5) / 90 = 0.05 ft³; 6.6 / 0.05 = 132 pcf; / 1.1 = 120 pcf, which is 96 % of 125.
    headers = ("jar before (lb)", "jar after (lb)", "sand in cone (lb)", "sand density (pcf)", "wet soil (lb)")
    readings = dict(zip(headers, (15, 7, 3.5, 90, 6.6), strict=True)) | {"water content (%)": 10}
    test = one(readings, mdd="125 pcf", explain=True)
    assert test.compaction_pct == approx(96)
    assert "120.0 pcf" in [step.result for step in test.steps]


@pytest.mark.parametrize("before, after", [(2500, 500), (500, 2500)])
def test_balloon_is_graduated_either_way(one, before, after):
    readings = {"volume before (cm3)": before, "volume after (cm3)": after, "wet soil (g)": 4290}
    test = one(readings | {"water content (%)": 10})
    assert (test.method, test.dry_density_kg_m3) == ("rubber balloon", approx(1950))


def test_core_cutter_by_its_size(one):
    size = {"cutter diameter (mm)": 100, "cutter height (mm)": 130}
    test = one(without(CUTTER, "cutter volume (cm3)") | size)
    assert test.bulk_density_kg_m3 == approx(2.145 / (math.pi * 0.05**2 * 0.13))


@pytest.mark.parametrize("missing", list(SAND_CONE))
def test_a_sand_cone_with_a_reading_missing_is_incomplete(judge, missing):
    blank = SAND_CONE | {missing: ""}
    rows = [",".join(SAND_CONE), ",".join(map(str, blank.values())), ",".join(map(str, SAND_CONE.values()))]
    result = judge("\n".join(rows))
    assert [test.verdict for test in result.tests] == ["incomplete", "pass"]
    assert missing.partition(" (")[0] in result.tests[0].findings[-1].message


@pytest.mark.parametrize(
    "readings",
    [
        SAND_CONE | {"jar after (g)": 6000},
        SAND_CONE | {"jar after (g)": -2500},
        SAND_CONE | {"sand density (kg/m3)": 150},
        SAND_CONE | {"wet soil (g)": 42900},
        SAND_CONE | {"wet soil (g)": 0},
        CUTTER | {"cutter (g)": 4000},
        CUTTER | {"cutter (g)": -100},
        CUTTER | {"cutter volume (cm3)": "0." + "0" * 12 + "1"},
    ],
)
def test_impossible_readings_are_suspect(one, codes, readings):
    test = one(readings)
    assert test.verdict == "suspect"
    assert "implausible-value" in codes(test, "error")


@pytest.mark.parametrize("particle, is_small", [("12.5 mm", False), ("25 mm", True)])
def test_least_hole_goes_by_the_largest_particle(one, codes, particle, is_small):
    # 2000 cm³ lies between the 1415 and the 2125 that these need.
    assert ("hole-too-small" in codes(one(SAND_CONE, max_particle=particle))) == is_small


def test_a_sand_cone_without_its_jar_does_not_borrow_the_cutters_volume(one, codes):
    readings = {"wet soil (g)": 2145, "cutter volume (cm3)": 1000, "water content (%)": 10}
    assert one(readings).method == "core cutter"
    assert one(readings | {"method": "sand cone"}).verdict == "incomplete"
    assert "value-assumed" in codes(one(readings | {"sand density (kg/m3)": 1500}), "warning")


def test_weighings_win_over_a_written_density(one, codes):
    test = one(SAND_CONE | {"bulk density (kg/m3)": 2250})
    assert test.bulk_density_kg_m3 == approx(2145)
    assert "readings-differ" in codes(test)


@pytest.mark.parametrize("second, verdict", [(2162, "pass"), (2163, "suspect")])
def test_repeat_gauge_readings_agree_within_32(one, second, verdict):
    test = one({"bulk density 1 (kg/m3)": 2130, "bulk density 2 (kg/m3)": second, "water content (%)": 10})
    assert (test.bulk_density_kg_m3, test.verdict) == ((2130 + second) / 2, verdict)


COUNTS = "test,date,method,bulk density (kg/m3),water content (%),density standard count"


@pytest.mark.parametrize("count, verdict", [(2525, "pass"), (2526, "suspect"), (2474, "suspect")])
def test_the_days_standard_count_holds_for_every_gauge_reading_of_that_day(judge, count, verdict):
    # The four days before average 2500, and 1 % of that is 25.
    days = [f"D{day},2026-03-0{day},,2145,10,{n}" for day, n in enumerate((2490, 2510, 2495, 2505), 1)]
    fifth = [f"A,2026-03-05,,2145,10,{count}", "B,2026-03-05,,2145,10,", "C,2026-03-05,sand cone,2145,10,"]
    tests = judge("\n".join([COUNTS, *days, *fifth])).tests
    assert [test.verdict for test in tests[4:]] == [verdict, verdict, "pass"]


def test_a_drifting_moisture_count_does_not_matter_with_an_oven_value(one):
    gauge = {"bulk density (kg/m3)": 2145, "water content (%)": 10}
    gauge |= {"moisture standard count": 721, "moisture count mean": 700}
    assert one(gauge).verdict == "suspect"
    assert one(gauge | {"oven water content (%)": 10}).verdict == "pass"
