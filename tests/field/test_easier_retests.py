"""Ways in which a retest may only seem to clear its test. 1950 is 97.5 % of the 2000 kg/m³ given, and 1800 is 90 %."""

import pytest

HEAD = "test,retest of,dry density (kg/m3),water content (%)"


def lot_verdict(result):
    return result.lots[0].verdict


@pytest.mark.parametrize(
    ("columns", "first", "second"),
    [
        # 1950 is 92.9 % of the row's own 2100.
        ("mdd (kg/m3)", "2100", "2000"),
        ("compaction (%),result", "91,Fail", "97.5,Pass"),
        ("result", "Fail", "Pass"),
        ("oversize (%)", "45", "0"),
        ("max moisture (%)", "9", "12"),
        ("required dry density (kg/m3)", "1980", "1900"),
    ],
)
def test_the_same_reading_does_not_clear_what_was_held_against_the_first(judge, columns, first, second):
    assert lot_verdict(judge(f"{HEAD},{columns}\nT1,,1950,10,{first}\nT2,T1,1950,10,{second}")) != "pass"


def test_reworked_fill_clears_a_failure_that_only_the_log_gave(judge):
    assert lot_verdict(judge(f"{HEAD},result\nT1,,1950,10,Fail\nT2,T1,1990,10,Pass")) == "pass"


@pytest.mark.parametrize(
    ("dates", "verdict"),
    [
        (("2026-03-05", "", ""), "fail"),
        (("2026-03-05", "2026-03-01", "2026-03-02"), "fail"),
        (("2026-03-05 14:00", "2026-03-05", "2026-03-05 09:00"), "fail"),
        (("2026-03-05 14:00", "2026-03-05", "2026-03-05 16:00"), "pass"),
    ],
)
def test_a_second_retest_must_be_later_than_the_first_test_too(judge, dates, verdict):
    rows = zip(("T1,,1800", "T2,T1,1850", "T3,T2,1950"), dates, strict=True)
    assert lot_verdict(judge("\n".join([f"{HEAD},date", *(f"{row},10,{date}" for row, date in rows)]))) == verdict


def test_an_older_pass_is_not_taken_for_the_retest_of_a_failure(judge):
    result = judge("test,dry density (kg/m3),remarks\nFD-012,1950,\nFD-015,1800,Re-test #12")
    assert (lot_verdict(result), result.tests[0].replaced_by) == ("fail", "FD-015")


@pytest.mark.parametrize(
    ("column", "first", "second", "verdict"),
    [
        ("location", "Pad 3", "Retest Pad 7", "fail"),
        ("location", "North abutment", "Retest south abutment", "fail"),
        ("location", "North abutment", "Same as test T1", "pass"),
        ("remarks", "Sta 1+00", "Reworked at Sta 9+00", "fail"),
        ("remarks", "lift 1", "Reworked lift 6", "fail"),
        ("remarks", "Sta 1+00 lift 1", "Reworked at Sta 1+10 lift 1", "pass"),
    ],
)
def test_a_place_is_compared_wherever_it_is_written(judge, column, first, second, verdict):
    assert lot_verdict(judge(f"{HEAD},{column}\nT1,,1800,10,{first}\nT2,T1,1950,10,{second}")) == verdict


def test_a_void_test_is_cleared_by_its_lettered_retest(judge):
    assert lot_verdict(judge("test,dry density (kg/m3),status\n1,1950,VOID\n1A,1960,")) == "pass"


def test_a_retest_is_held_to_the_effort_that_the_log_required_of_its_test(judge, curves):
    log = f"{HEAD},proctor,required compaction\nT1,,1600,15,Clay,95 % of D1557\nT2,T1,1790,15,Clay,"
    assert [test.verdict for test in judge(log, proctor=curves).tests] == ["fail", "suspect"]


def test_a_dated_pass_is_not_known_to_follow_an_undated_retest(judge):
    log = f"{HEAD},date\nT1,,1800,10,2026-03-01\nT2,T1,1850,10,\nT3,T1,1950,10,2026-03-09"
    assert lot_verdict(judge(log)) == "incomplete"
