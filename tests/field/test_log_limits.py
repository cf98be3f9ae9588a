"""A log's own limits apply where they are stricter, and nothing passes that the log fails.

By hand throughout: compaction is the dry density over 2000 kg/m³, the optimum is 10 %, and 95 % is given.
"""

import pytest

DRY, WATER = "Dry density (kg/m3)", "Moisture (%)"


@pytest.mark.parametrize(
    ("dry", "own", "required", "verdict"),
    [(1920, 98, 98, "fail"), (1960, 98, 98, "pass"), (1860, 90, 95, "fail"), (1920, 90, 95, "pass")],
)
def test_the_stricter_requirement_applies(one, dry, own, required, verdict):
    test = one({DRY: dry, "Required compaction (%)": own})
    assert (test.required_pct, test.verdict) == (required, verdict)


@pytest.mark.parametrize("written", ["98", "98%", "≥ 98", "min. 98 %"])
def test_a_requirement_is_read_however_it_is_written(one, written):
    assert one({DRY: 1920, "Required compaction": written}).required_pct == 98


def test_each_test_has_its_own_requirement(judge):
    result = judge(f"Test,{DRY},Required compaction (%)\nT1,1920,95\nT2,1920,98\nT3,1930,95")
    assert [test.verdict for test in result.tests] == ["pass", "fail", "pass"]


@pytest.mark.parametrize(("w", "found"), [(8.5, {"too-dry"}), (9, set()), (12, set()), (12.5, {"too-wet"})])
@pytest.mark.parametrize(
    "limits",
    [{"Required moisture": "-1 to +2"}, {"Required moisture": "9-12"}, {"Min moisture (%)": 9, "Max moisture (%)": 12}],
    ids=["from the optimum", "as a range", "in two columns"],
)
def test_the_logs_moisture_limits_apply(one, codes, limits, w, found):
    test = one({DRY: 1950, WATER: w} | limits)
    assert (codes(test, "error"), test.verdict) == (found, "fail" if found else "pass")


@pytest.mark.parametrize(("w", "verdict"), [(8.5, "fail"), (10, "pass"), (12.5, "fail")])
def test_each_end_of_the_window_is_the_stricter_of_the_two(one, w, verdict):
    # The log allows 9 to 13 %, and the argument 7 to 12 %.
    assert one({DRY: 1950, WATER: w, "Required moisture": "-1 to +3"}, moisture_window="-3:2").verdict == verdict


@pytest.mark.parametrize(("dry", "verdict"), [(1930, "fail"), (1940, "pass")])
def test_the_logs_required_density_applies(one, dry, verdict):
    assert one({DRY: dry, "Required dry density (kg/m3)": 1940}).verdict == verdict


@pytest.mark.parametrize(("label", "word"), [("Result", "FAIL"), ("Pass/Fail", "F"), ("Status", "Void")])
def test_a_test_that_the_log_rejects_does_not_pass(judge, codes, label, word):
    result = judge(f"Test,{DRY},{label}\nT1,1950,Pass\nT2,1960,{word}")
    assert [test.verdict for test in result.tests] == ["pass", "suspect"]
    assert codes(result.tests[1], "error") == {"marked-void" if word == "Void" else "log-differs"}
    assert result.lots[0].verdict != "pass"


def test_the_logs_pass_does_not_rescue_a_failure(one):
    test = one({DRY: 1850, "Result": "PASS"})
    assert (test.verdict, test.stated.verdict) == ("fail", "pass")


def test_a_failure_on_which_both_agree_is_no_difference(one, codes):
    assert codes(one({DRY: 1850, "Result": "FAIL"}), "error") == {"low-compaction"}


def test_a_log_whose_own_compaction_falls_short_holds_the_test_up(judge, codes):
    result = judge(f"Test,{DRY},Compaction (%)\nT1,1950,97.5\nT2,1920,93.2\nT3,1980,99.0")
    assert [test.verdict for test in result.tests] == ["pass", "suspect", "pass"]
    assert result.tests[1].stated.compaction_pct == pytest.approx(93.2)
    assert "log-differs" in codes(result.tests[1])


@pytest.mark.parametrize(
    ("label", "limit", "code"),
    [
        ("Required compaction (%)", "98", "low-compaction"),
        ("Required dry density (kg/m3)", "1960", "low-compaction"),
        ("Required moisture", "-1 to +1", "too-wet"),
    ],
)
def test_a_retest_inherits_the_limits_of_its_test(judge, codes, label, limit, code):
    result = judge(f"Test,Retest of,{DRY},{WATER},{label}\nT1,,1850,13,{limit}\nT2,,1930,10,\nT3,T1,1920,12,")
    assert code in codes(result.tests[2], "error")
    assert result.lots[0].verdict == "fail"


def test_a_retest_cannot_lower_the_requirement(judge):
    result = judge(f"Test,Retest of,{DRY},Required compaction (%)\nT1,,1850,98\nT2,T1,1920,95")
    assert (result.tests[1].required_pct, result.tests[1].verdict) == (98, "fail")


@pytest.mark.parametrize(
    ("label", "cell"),
    [
        ("Required compaction (%)", 98),
        ("Required dry density (kg/m3)", 1960),
        ("Required moisture", "-1 to +1"),
        ("Result", "FAIL"),
    ],
)
def test_ignoring_the_column_leaves_only_the_given_limits(one, label, cell):
    readings = {DRY: 1920, WATER: 12, label: cell}
    assert one(readings).verdict != "pass"
    assert one(readings, column=f"{label}=ignore").verdict == "pass"
