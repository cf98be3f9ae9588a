"""A log's own compactions and results beside ours. The maximum is 2000 at 10 %."""

from dataclasses import astuple

import pytest

from soilcompact import InputError

BULK, DRY, W, OWN = "bulk density (kg/m3)", "dry density (kg/m3)", "water content (%)", "compaction (%)"
GAUGE = {BULK: 2134, W: 10}  # 1940, or 97 %
CONE = {"sand in hole (g)": 3000, "sand in cone (g)": 1500, "sand density (kg/m3)": 1500, "wet soil (g)": 4268, W: 10}


def difference(test):
    return " ".join(finding.message for finding in test.findings if finding.code == "log-differs")


@pytest.mark.parametrize(
    ("row", "theirs", "cause"),
    [
        ({**GAUGE, "oversize (%)": 20}, 97.0, "no correction for the oversize"),
        ({**GAUGE, "mdd (kg/m3)": 1950}, 99.5, "its own maximum of 1950"),  # 1940 / 1950
        (CONE, 64.7, "the sand in the cone"),  # 97 × 3000 / 4500
        ({**GAUGE, DRY: 1990}, 99.5, "its own dry density of 1990"),
        (GAUGE, 106.7, "divides the bulk density"),  # 2134 / 2000
        ({BULK: 2134, W: 8, "oven water content (%)": 10}, 98.8, "water content as read"),  # 2134 / 1.08 / 2000
        ({BULK: 2231, W: 15}, 94.8, "share of the wet mass"),  # 2231 × 0.85 / 2000
        (GAUGE, 103.1, "divides the maximum by the dry density"),  # 2000 / 1940
        ({DRY: 1936}, 98.6, "digits are swapped"),  # 96.8
        (GAUGE, 57.3, "a slip in one of its figures"),
        (GAUGE, 92.4, "a maximum of 2100 kg/m³, as of another soil"),  # 1940 / 0.924
        (GAUGE, 101.3, "a maximum of 1915 kg/m³, or a slip in copying"),  # 1940 / 1.013
    ],
)
def test_the_likely_cause_of_another_compaction_is_named(one, row, theirs, cause):
    test = one({**row, OWN: theirs})
    assert cause in difference(test)
    assert test.stated.compaction_pct == theirs


def test_a_log_that_used_another_of_the_curves_is_told_which(one, curves):
    # 1890 is 105 % of the clay's 1800.
    assert 'the curve "Clay"' in difference(one({DRY: 1890, "proctor": "Sand", OWN: 105.0}, proctor=curves))


@pytest.mark.parametrize(("theirs", "verdict"), [(94.9, "suspect"), (95.1, "pass"), (99.1, "pass")])
def test_another_compaction_holds_a_test_only_if_it_fails(one, codes, theirs, verdict):
    test = one({DRY: 1940, OWN: theirs})
    assert (test.verdict, codes(test, "warning" if verdict == "pass" else "error")) == (verdict, {"log-differs"})


@pytest.mark.parametrize(("theirs", "verdict"), [(99.9, "pass"), (100.2, "suspect")])
def test_a_higher_compaction_counts_against_an_upper_limit(one, write, theirs, verdict):
    spec = write("min_compaction_pct = 95\nmax_compaction_pct = 100", "spec.toml")
    assert one({DRY: 1940, OWN: theirs}, spec=spec).verdict == verdict


@pytest.mark.parametrize(
    ("row", "theirs", "is_reproduced"),
    [
        # 1943 / 2003 = 97.005 %. The densities are good to 0.05 points, and a tenth to 0.05 more.
        *(({DRY: 1943}, 97.1, True), ({DRY: 1943}, 97.2, False), ({DRY: 1943}, 96.8, False)),
        # 1940 / 2003 = 96.85 %, and a density in tens is good to 0.25 points.
        *(({DRY: 1940}, 97.1, True), ({DRY: 1940}, 97.3, False)),
        # 1953 / 2003 = 97.504 %, which rounds to 98. 1949 / 2003 = 97.3 % does not.
        *(({DRY: 1953}, 98, True), ({DRY: 1949}, 98, False)),
        # 96.85 % again. Water in whole percents, or a form's working, is allowed half a point.
        *((GAUGE, 97.3, True), (GAUGE, 97.6, False), (CONE, 97.4, True), (CONE, 97.6, False)),
    ],
)
def test_a_difference_that_rounding_explains_is_not_told(judge, row, theirs, is_reproduced):
    result = judge(f"{','.join(row)},{OWN}\n{','.join(map(str, row.values()))},{theirs}", mdd="2003 kg/m3")
    assert (not difference(result.tests[0]), result.log_check.figures_reproduced) == (is_reproduced, is_reproduced)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({DRY: 1940, W: 14}, "judges the compaction alone"),
        ({DRY: 1840, W: 10, "required compaction (%)": 92}, "requires only 92 %"),
        ({DRY: 1830, W: 10, "required compaction (%)": 92}, "requires only 92 %"),
        ({DRY: 1828, W: 10, "required compaction (%)": 92}, "the result is a slip"),
        ({DRY: 1890, W: 10, "required compaction (%)": 95}, "rounds to whole percents"),
        ({DRY: 1888, W: 10}, "the result is a slip"),
        ({DRY: 1840, W: 10, OWN: 95}, "its own compaction is higher"),
        ({DRY: 1840, W: 10, OWN: 92}, "the result is a slip"),
    ],
)
def test_the_likely_cause_of_a_logs_pass_is_named(one, row, cause):
    test = one({**row, "result": "Pass"}, moisture_window=(-2, 2))
    assert (test.verdict, cause in difference(test)) == ("fail", True)


REPORT = f"""test,{DRY},{OWN},required compaction (%),result
1,1840,92.0,90,Pass
2,1920,96.0,98,Fail
3,1880,99.0,95,Pass
4,1940,97.0,95,
5,1960,,95,Pass
6,1980,99.0,95,"""


def test_a_report_is_judged_by_its_own_terms_and_its_agreement_is_counted(judge):
    # Ours are 92, 96, 94, 97, 98 and 99 %, so only the third differs.
    result = judge(REPORT, spec="log")
    assert [test.verdict for test in result.tests] == ["pass", "fail", "fail", "pass", "pass", "pass"]
    assert [test.required_pct for test in result.tests] == [90, 98, 95, 95, 95, 95]
    assert astuple(result.log_check) == (5, 4, 4, 3)


def test_the_summary_gives_the_counts(cli, write):
    ran = cli("field", write(REPORT), "--mdd", "2000 kg/m3", "--spec", "log")
    assert (ran.status, "4 of 5" in ran.out, "3 of 4" in ran.out) == (1, True, True)


def test_a_log_that_states_nothing_has_no_check_and_no_terms(judge):
    assert judge(f"{DRY}\n1940").log_check is None
    with pytest.raises(InputError, match="no requirement was found"):
        judge(f"{DRY}\n1940", spec="log")


def test_a_row_with_no_requirement_does_not_pass_by_the_logs_terms(judge):
    result = judge(f"test,{DRY},required compaction (%)\n1,1940,95\n2,1940,\n3,1940,92", spec="log")
    assert [test.verdict for test in result.tests] == ["pass", "incomplete", "pass"]


@pytest.mark.parametrize(("dry", "verdict"), [(1900, "pass"), (1898, "fail")])
def test_a_required_density_is_a_term_too(one, dry, verdict):
    assert one({DRY: dry, "required dry density (kg/m3)": 1900}, spec="log").verdict == verdict


def test_a_requirement_that_nobody_asked_for_is_pointed_out(judge, codes):
    result = judge(REPORT, min_compaction=None)
    assert (result.lots[0].verdict, codes(result.lots[0], "warning")) == (None, {"value-unused"})
    assert astuple(result.log_check) == (5, 4, 0, 0)


@pytest.mark.parametrize(
    ("w", "limits", "errors"),
    [
        *((8, "8 to 12", set()), (7.9, "8 to 12", {"too-dry"}), (12, "8 to 12", set())),
        *((12.1, "8 to 12", {"too-wet"}), ("", "8 to 12", {"missing-reading"})),
        *((10, "80 to 120", {"missing-reading"}), (10, "-2 to +2", {"missing-reading"})),
    ],
)
def test_a_logs_water_contents_apply_with_no_optimum(one, codes, w, limits, errors):
    assert codes(one({DRY: 1940, W: w, "moisture limits": limits}, omc=None), "error") == errors


@pytest.mark.parametrize(("limits", "water"), [("-1 to +3", (9, 13)), ("80 to 120", (8, 12)), ("9 to 12", (9, 12))])
def test_a_logs_limits_are_shown_as_water_contents(one, limits, water):
    stated = one({DRY: 1940, W: 10, "moisture limits": limits}).stated
    assert (stated.w_min_pct, stated.w_max_pct) == pytest.approx(water)


@pytest.mark.parametrize(("w", "verdict"), [(8.9, "fail"), (9, "pass"), (12, "pass"), (12.1, "fail")])
def test_a_logs_single_limit_narrows_a_window_that_is_a_share_of_the_optimum(one, w, verdict):
    # The preset allows 8 to 12 %.
    assert one({DRY: 1940, W: w, "moisture limits": "min 9"}, spec="vdot-embankment").verdict == verdict


@pytest.mark.parametrize(("own", "given", "verdict"), [(80, 70, "fail"), (70, 80, "fail"), (75, 70, "pass")])
def test_the_stricter_least_saturation_applies(one, own, given, verdict):
    # 0.10 × 2.7 / 0.35 = 77.1 %.
    assert one({DRY: 2000, W: 10, "min saturation (%)": own}, gs=2.7, min_saturation=given).verdict == verdict


@pytest.mark.parametrize(
    ("label", "limit", "first", "second"),
    [
        ("moisture limits", "8 to 12", "1800,10", "1950,7"),
        ("moisture limits", "8 to 12", "1800,10", "1950,13"),
        ("min saturation (%)", 75, "1800,10", "1950,10"),  # 70.2 %
    ],
)
def test_a_retest_is_held_to_the_limits_of_its_test(judge, label, limit, first, second):
    log = f"test,retest of,{DRY},{W},{label}\n0,,2000,11,{limit}\n1,,{first},{limit}\n2,1,{second},\n3,,{second},"
    assert [test.verdict for test in judge(log, gs=2.7).tests] == ["pass", "fail", "fail", "pass"]


@pytest.mark.parametrize(
    ("made", "required", "verdict"),
    [("D698", "D698", "suspect"), ("D1557", "D698", "pass"), ("D1557", "D1557", "pass")],
)
def test_a_log_cannot_lighten_the_effort_that_is_specified(one, made, required, verdict):
    row = {DRY: 1950, W: 10, "standard": f"ASTM {made}", "required compaction": f"95 % of ASTM {required}"}
    assert one(row, spec="ufc-structural").verdict == verdict


def test_a_log_can_ask_for_a_heavier_effort(one):
    row = {DRY: 1950, W: 10, "standard": "ASTM D698", "required compaction": "95 % of ASTM D1557"}
    assert one(row, spec="vdot-embankment").verdict == "suspect"


def test_a_result_on_which_both_agree_is_no_difference(one, codes):
    assert codes(one({DRY: 1950, "result": "Pass"})) == set()


def test_a_logs_upper_limit_on_water_applies_alone_with_no_optimum(one):
    found = [one({DRY: 1940, W: w, "moisture limits": "max 12"}, omc=None).verdict for w in (12.04, 12.1)]
    assert found == ["pass", "fail"]
