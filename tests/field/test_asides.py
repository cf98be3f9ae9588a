"""What a log says beside its readings holds a pass up only where it could undo it. The maximum is 2000 at 10 %."""

import pytest

from soilcompact import field_control

DRY, WET, WATER = "dry density (kg/m3)", "bulk density (kg/m3)", "water content (%)"


@pytest.mark.parametrize("remark", ["approx 20% rock", "20 % retained on the 19 mm", "Oversize about 20%"])
def test_stones_in_a_remark_are_an_open_reading(one, codes, remark):
    # With Gs 2.65 the maximum is 1 / (0.8/2000 + 0.2/2650) = 2103, and 95 % of that is 1998.
    held = one({DRY: 1950, WATER: 10, "remarks": remark})
    assert (held.verdict, codes(held, "error")) == ("suspect", {"readings-differ"})
    assert one({DRY: 2030, WATER: 10, "remarks": remark}).verdict == "pass"
    assert one({DRY: 1950, WATER: 10, "oversize (%)": 0, "remarks": remark}).verdict == "pass"


@pytest.mark.parametrize("remark", ["No rock. 95% required", "Crushed rock base", "Rock at 0.3 m"])
def test_other_talk_of_stones_is_no_doubt(one, remark):
    assert one({DRY: 1950, WATER: 10, "remarks": remark}).findings == ()


@pytest.mark.parametrize(
    ("variation", "verdict"), [("3.5 dry", "suspect"), ("-3", "suspect"), ("1.5 wet", "pass"), ("0.5", "pass")]
)
def test_the_logs_moisture_variation_must_be_in_the_window_too(one, variation, verdict):
    readings = {DRY: 1950, WATER: 10, "moisture variation (%)": variation}
    assert one(readings, moisture_window="-2:2").verdict == verdict
    assert one(readings).verdict == "pass"


@pytest.mark.parametrize(
    ("label", "sound", "adverse"),
    [("compaction (%)", ">95", "<95"), ("compaction (%)", "n/a", "FAIL"), ("Standard count OK?", "Yes", "No")],
)
def test_an_adverse_word_counts_in_any_column(judge, label, sound, adverse):
    first = "97.5" if "compaction" in label else sound
    log = f"test,{DRY},{label}\n1,1950,{first}\n2,1950,{sound}\n3,1950,{adverse}"
    assert [test.verdict for test in judge(log).tests] == ["pass", "pass", "suspect"]


@pytest.mark.parametrize(("word", "verdict"), [("FAIL", "suspect"), ("Pass", "pass")])
def test_a_failed_count_in_the_title_block_bears_on_every_test(write, word, verdict):
    log = write(f"Standard count:,{word}\nTest,{WET},{WATER}\n1,2150,10\n2,2160,10\n")
    assert {test.verdict for test in field_control(log, mdd="2000 kg/m3", min_compaction=95).tests} == {verdict}
