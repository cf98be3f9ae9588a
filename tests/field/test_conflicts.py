"""Two statements of one thing that disagree. The maximum is 2000 kg/m³ at 10 %, and 95 % is required."""

import pytest

from soilcompact import field_control, hilf, save

TINS = {"tin (g)": 20, "tin + wet soil (g)": 130, "tin + dry soil (g)": 120}
CUTTER = {"cutter (g)": 1000, "cutter + wet soil (g)": 3100, "cutter volume (cm3)": 1000, "water content (%)": 10}
HOLE = {"hole volume (cm3)": 2000, "wet soil (g)": 4290, "water content (%)": 10}


@pytest.mark.parametrize(
    ("readings", "verdict"),
    [
        # 3700 g in 2000 cm³ is 92.5 %, and 3860 g is 96.5 %.
        (HOLE | {"dry soil (g)": 3700}, "suspect"),
        (HOLE | {"dry soil (g)": 3860}, "pass"),
        # The tins give 10 %. At 14 %, 2145 is 94.1 %, and at 12 % it is 95.8 %.
        (TINS | {"bulk density (kg/m3)": 2145, "oven water content (%)": 14}, "suspect"),
        (TINS | {"bulk density (kg/m3)": 2145, "oven water content (%)": 12}, "pass"),
        # 2100 g is 95.5 % in 1000 cm³, and 93.5 % in the 1021 cm³ of this size.
        (CUTTER | {"cutter diameter (mm)": 100, "cutter height (mm)": 130}, "suspect"),
        (CUTTER | {"cutter diameter (mm)": 100, "cutter height (mm)": 127.3}, "pass"),
    ],
)
def test_a_test_must_pass_by_both(one, readings, verdict):
    assert one(readings).verdict == verdict


def test_a_conflict_that_passes_whichever_figure_is_wrong_is_only_a_warning(one):
    # 1952 at 10 %, 1905 at 10 %, or 1905 at 12.7 %.
    readings = {"bulk density (kg/m3)": 2147, "dry density (kg/m3)": 1905, "water content (%)": 10}
    assert [one(readings, moisture_window=window).verdict for window in ("-2:3", "-2:2")] == ["pass", "suspect"]


def test_a_correction_for_stones_cannot_lower_the_maximum(one):
    # 1850 is 97.4 % of 1900, and 92.5 % of 2000.
    readings = {"dry density (kg/m3)": 1850, "mdd (kg/m3)": 2000, "corrected mdd (kg/m3)": 1900}
    assert one(readings, mdd=None, omc=None).verdict == "suspect"


@pytest.mark.parametrize(("method", "verdict"), [("Speedy", "suspect"), ("Oven", "pass")])
def test_water_that_is_said_to_be_by_carbide_may_be_of_the_fines(one, method, verdict):
    # With 30 % of stones at 2 % the optimum is 7.6 %. If 6.5 % is of the fines, the whole has 5.15 %.
    readings = {"bulk density (kg/m3)": 2230, "water content (%)": 6.5, "oversize (%)": 30, "moisture by": method}
    assert one(readings, moisture_window="-2:2", oversize_gs=2.65, oversize_water_content=2).verdict == verdict


@pytest.mark.parametrize(
    ("label", "verdict"), [("Modified Proctor MDD", "pass"), ("Max dry density ASTM D698", "suspect")]
)
def test_the_label_of_a_maximum_may_name_its_effort(one, label, verdict):
    readings = {"dry density (kg/m3)": 1950, "water content (%)": 10, f"{label} (kg/m3)": 2000, "omc (%)": 10}
    assert one(readings, mdd=None, omc=None, spec="ufc-structural").verdict == verdict


def test_a_remark_on_the_whole_log_holds_only_the_test_that_it_names(write):
    log = "Test,Dry density (kg/m3)\nT1,1950\nT2,1960\nT3,1970\n\nNote: test T2 failed\n"
    result = field_control(write(log), mdd="2000 kg/m3", min_compaction=95)
    assert [test.verdict for test in result.tests] == ["pass", "suspect", "pass"]


def test_accepting_another_doubt_does_not_hide_that_the_log_rejects_the_lot(judge, write):
    spec = write('min_compaction_pct = 95\nvolume_per_test = "500 m3"', "spec.toml")
    result = judge("test,dry density (kg/m3),lot result\nT1,1950,Rejected", spec=spec, accept="not-determined=Small")
    assert result.lots[0].verdict == "incomplete"


def test_a_hilf_test_with_no_peak_leaves_its_lot_incomplete():
    rising = hilf(point=["0:2000 kg/m3", "2:2100 kg/m3", "4:2200 kg/m3"], field_bulk="2100 kg/m3")
    assert field_control(rising, min_compaction=95).lots[0].verdict == "incomplete"


def test_an_ags_file_declares_the_unit_of_a_lots_volume(judge, tmp_path):
    save(judge("test,dry density (kg/m3),lot volume (m3)\nT1,1950,900"), tmp_path / "out.ags")
    assert '"DATA","m3","cubic metre"' in (tmp_path / "out.ags").read_text()
