from itertools import permutations

import pytest

from soilcompact import InputError, field_control

PASS, FAIL, SUSPECT = 1950, 1800, 19500


def log(*rows, more=""):
    return "\n".join([f"test,retest of,dry density (kg/m3){more}", *(",".join(map(str, row)) for row in rows)])


def outcome(result):
    return result.lots[0].verdict, {test.id: test.replaced_by for test in result.tests if test.replaced_by}


@pytest.mark.parametrize(
    "densities, verdict, replaced",
    [
        ((FAIL, PASS), "pass", {"T0": "T1"}),
        ((PASS, FAIL), "fail", {"T0": "T1"}),
        ((FAIL, FAIL, PASS), "pass", {"T0": "T2", "T1": "T2"}),
        ((SUSPECT, PASS), "pass", {"T0": "T1"}),
        ((FAIL, SUSPECT), "fail", {}),
        ((PASS, SUSPECT), "incomplete", {}),
        ((FAIL, SUSPECT, PASS), "pass", {"T0": "T2", "T1": "T2"}),
    ],
)
def test_the_last_sound_retest_counts_in_any_row_order(judge, densities, verdict, replaced):
    rows = [(f"T{i}", f"T{i - 1}" * bool(i), dry) for i, dry in enumerate(densities)]
    for order in permutations(rows):
        result = judge(log(*order))
        assert outcome(result) == (verdict, replaced)
        assert len(result.tests) == len(rows)


def test_an_incomplete_retest_clears_nothing(judge):
    result = judge(log(("A", "", FAIL, 10), ("B", "A", PASS, ""), more=",water content (%)"), moisture_window="-2:2")
    assert (result.lots[0].verdict, result.lots[0].open_failures) == ("fail", ("A", "B"))


def test_retests_of_one_test_go_by_date_then_by_row(judge):
    rows = [("A", "", FAIL, "2026-03-01"), ("B", "A", FAIL, "2026-03-05"), ("C", "A", PASS, "2026-03-03")]
    assert outcome(judge(log(*rows, more=",date"))) == ("fail", {"A": "B", "C": "B"})
    undated = [("A", "", FAIL), ("B", "A", PASS), ("C", "B", PASS), ("D", "A", FAIL)]
    assert outcome(judge(log(*undated))) == ("fail", dict.fromkeys("ABC", "D"))


def test_a_retest_dated_before_its_test_clears_nothing(judge, codes):
    result = judge(log(("A", "", FAIL, "2026-03-05"), ("B", "A", PASS, "2026-03-04"), more=",date"))
    assert (outcome(result), codes(result.tests[1])) == (("fail", {}), {"retest-date"})


def test_a_retest_keeps_the_stones_of_its_test(judge):
    # With 20 % of stones the maximum is 2083, so 1950 is 93.6 %; without them it would pass at 97.5 %.
    result = judge(log(("A", "", 1940, 20), ("B", "A", 1950, ""), more=",oversize (%)"), oversize_gs=2.5)
    assert (result.tests[1].compaction_pct, result.lots[0].verdict) == (pytest.approx(93.6), "fail")


def test_a_retest_keeps_its_lot_and_curve(judge, curves):
    rows = [("A", "", FAIL, "North", "Sand"), ("B", "a", PASS, "", "")]
    retest = judge(log(*rows, more=",lot,proctor"), proctor=curves).tests[1]
    assert (retest.lot, retest.proctor, retest.verdict) == ("North", "Sand", "pass")


def test_retests_may_keep_the_first_tests_name(judge, codes):
    result = judge(log(("A", "", FAIL), ("B", "", PASS), ("A", "A", FAIL), ("C", "", PASS), ("A", "A", PASS)))
    assert (result.lots[0].verdict, result.lots[0].n, codes(result.tests[-1])) == ("pass", 3, set())


@pytest.mark.parametrize(
    "rows, message",
    [
        ([("A", "", FAIL, 1), ("B", "Z", PASS, 1)], "no other such test"),
        ([("A", "", FAIL, 1), ("B", "A", PASS, 2)], "in another lot"),
        ([("A", "", FAIL, 1), ("B", "A", PASS, ""), ("A", "", FAIL, 2)], "several tests have that name"),
        ([("A", "B", FAIL, 1), ("B", "A", PASS, 1)], "a retest of itself"),
    ],
)
def test_a_retest_that_cannot_be_placed_is_refused(judge, rows, message):
    with pytest.raises(InputError, match=message):
        judge(log(*rows, more=",lot"))


def test_a_test_entered_twice_counts_once(judge, codes):
    result = judge(log(("A", "", PASS), ("B", "", 1960), ("A", "", PASS)), lot_rule="pwl", min_pwl=80)
    assert (result.lots[0].n, result.lots[0].verdict) == (2, "incomplete")
    assert codes(result.tests[0]) == {"duplicate-name"}


def test_a_namesake_does_not_replace_a_failure(judge):
    assert outcome(judge(log(("A", "", FAIL), ("B", "", PASS), ("A", "", PASS)))) == ("fail", {})


def test_a_file_given_twice_is_refused(write):
    path = write("dry density (kg/m3)\n1950\n1960\n")
    with pytest.raises(InputError, match="would count twice"):
        field_control(path, path)
