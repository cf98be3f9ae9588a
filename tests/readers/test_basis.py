"""Every input says on what basis it was read, and a completed form is read by its arithmetic."""

import pytest
from pytest import approx

from soilcompact import field_control, proctor

# By hand, for point 1: (5836 - 4000) g in 1000 cm³ is 1.836; 9.6 g of water on 120 g is 8 %; 1.836 / 1.08 = 1.7.
CURVE = {
    "Mould + wet soil (g)": "5836 5980 6072 6052 5972",
    "Mould (g)": "4000 4000 4000 4000 4000",
    "Wet soil (g)": "1836 1980 2072 2052 1972",
    "Mould volume (cm3)": "1000 1000 1000 1000 1000",
    "Wet density (g/cm3)": "1.836 1.980 2.072 2.052 1.972",
    "Tin (g)": "20.5 22.1 19.7 21.3 23.4",
    "Tin + wet soil (g)": "150.1 121.1 142.9 112.5 174.2",
    "Tin + dry soil (g)": "140.5 112.1 129.7 101.3 153.4",
    "Water content (%)": "8.0 10.0 12.0 14.0 16.0",
    "Dry density (g/cm3)": "1.700 1.800 1.850 1.800 1.700",
}
POINTS = [[(8, 1700), (10, 1800), (12, 1850), (14, 1800), (16, 1700)]]
# By hand: dry = wet / (1 + w), and compaction = dry / 2000.
LOG = {
    "Wet density (kg/m3)": "2145 2072 2071 2131 2138 2192",
    "Water content (%)": "10.0 12.0 9.0 11.0 8.0 13.0",
    "Dry density (kg/m3)": "1950 1850 1900 1920 1980 1940",
    "Maximum dry density (kg/m3)": "2000 2000 2000 2000 2000 2000",
    "Compaction (%)": "97.5 92.5 95.0 96.0 99.0 97.0",
}
COMPACTION = [97.5, 92.5, 95, 96, 99, 97]
NONSENSE = ("Qwrt", "Zxcv", "Plmk", "Hjkl", "Vbnm", "Wrtp", "Xcvb", "Mnbv", "Lkjh", "Trwq")
both_ways = pytest.mark.parametrize("across", [False, True], ids=["down", "across"])


def sheet(series, across=False, labels=None):
    lines = [[label, *cells.split()] for label, cells in zip(labels or series, series.values(), strict=False)]
    return "\n".join(",".join(line) for line in (lines if across else zip(*lines, strict=True)))


def only(series, *labels):
    return {label: series[label] for label in labels}


def doubts(owner):
    return [finding for finding in owner.findings if finding.severity != "note"]


def test_a_sheet_whose_working_is_reproduced_is_proved(write):
    assert proctor(write(sheet(CURVE))).inputs[0].basis == "proved"


def test_plain_labels_with_nothing_to_check_are_named(write):
    result = proctor(write(sheet(only(CURVE, "Water content (%)", "Dry density (g/cm3)"))))
    assert result.inputs[0].basis == "named"


def test_a_density_that_may_be_wet_or_dry_is_assumed(write):
    series = only(CURVE, "Water content (%)", "Dry density (g/cm3)")
    result = proctor(write(sheet(series, labels=["Water content (%)", "Density (g/cm3)"])))
    assert result.inputs[0].basis == "assumed"


def test_arithmetic_settles_a_density_that_may_be_wet_or_dry(write, points):
    series = only(CURVE, "Water content (%)", "Wet density (g/cm3)", "Dry density (g/cm3)")
    result = proctor(write(sheet(series, labels=["Water content (%)", "Wet density (g/cm3)", "Density (g/cm3)"])))
    assert (result.inputs[0].basis, points(result)) == ("proved", POINTS)


def test_each_file_has_its_own_basis_in_json(cli, write):
    plain = write(sheet(only(CURVE, "Water content (%)", "Dry density (g/cm3)")), "plain.csv")
    ran = cli("proctor", write(sheet(CURVE)), plain, "--format", "json")
    assert [record["basis"] for record in ran.json["inputs"]] == ["proved", "named"]
    assert [column["cells"] for column in ran.json["inputs"][1]["columns"]] == ["A2:A6", "B2:B6"]


@both_ways
def test_a_curve_with_nonsense_labels_and_no_units_is_proved(write, points, across):
    result = proctor(write(sheet(CURVE, across, NONSENSE)))
    assert (result.inputs[0].basis, points(result)) == ("proved", POINTS)


@both_ways
def test_a_log_with_nonsense_labels_and_no_units_is_proved(write, across):
    result = field_control(write(sheet(LOG, across, NONSENSE)), min_compaction=95)
    assert [test.compaction_pct for test in result.tests] == approx(COMPACTION, abs=0.05)
    assert result.inputs[0].basis == "proved"


@both_ways
@pytest.mark.parametrize("labels", [None, NONSENSE], ids=["known labels", "nonsense labels"])
def test_one_slipped_cell_of_a_curve_is_a_finding_and_leaves_the_proof(write, points, across, labels):
    slipped = CURVE | {"Dry density (g/cm3)": "1.700 1.880 1.850 1.800 1.700"}
    result = proctor(write(sheet(slipped, across, labels)))
    assert (result.inputs[0].basis, points(result)) == ("proved", POINTS)
    assert any("1.88" in finding.message for finding in doubts(result.tests[0]))


@both_ways
@pytest.mark.parametrize("labels", [None, NONSENSE], ids=["known labels", "nonsense labels"])
def test_one_slipped_cell_of_a_log_is_a_finding_on_its_test_alone(write, across, labels):
    slipped = LOG | {"Dry density (kg/m3)": "1950 1850 1900 1290 1980 1940"}
    result = field_control(write(sheet(slipped, across, labels)), min_compaction=90)
    assert [test.compaction_pct for test in result.tests] == approx(COMPACTION, abs=0.05)
    assert [bool(doubts(test)) for test in result.tests] == [False, False, False, True, False, False]
    assert result.inputs[0].basis == "proved"


def test_a_column_that_never_follows_from_its_readings_is_no_slip(write):
    wrong = CURVE | {"Dry density (g/cm3)": "1.760 1.870 1.930 1.890 1.750"}
    assert proctor(write(sheet(wrong))).inputs[0].basis == "assumed"


def test_an_elevation_over_a_row_of_units_is_not_the_water_content(write):
    log = "Test,Elevation,Wet density,Moisture\n,m,kg/m3,%\nT1,5.2,2046,10.0\nT2,5.5,2083,12.0\n"
    result = field_control(write(log), mdd="2000 kg/m3", omc=10, min_compaction=95)
    # By hand: 2046 / 1.10 and 2083 / 1.12 are both 1860, or 93 %. At 5.2 % and 5.5 % both would pass.
    assert [test.compaction_pct for test in result.tests] == approx([93, 93], abs=0.05)
    assert result.lots[0].verdict == "fail"
    assert result.tests[0].elevation == "5.2"
