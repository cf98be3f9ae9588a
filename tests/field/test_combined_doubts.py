"""Doubts are tried together, and a lot's statistic is taken over all that they leave open. The maximum is 2000."""

import pytest

TWO_DOUBTS = "test,bulk density (kg/m3),water content (%),moisture offset (%),mdd (kg/m3)\nT1,{},12,{},{}"
OWN_MAXIMA = "test,dry density (kg/m3),mdd (kg/m3)\n"


def log_of(*rows):
    return OWN_MAXIMA + "\n".join(f"T{n},{dry},{mdd or 2000}" for n, (dry, mdd) in enumerate(rows, 1))


@pytest.mark.parametrize(
    ("bulk", "offset", "mdd", "verdict"),
    [
        (2145, -2, "", "pass"),  # 2145 / 1.12 / 2000 = 95.8 %
        (2145, "", 2010, "pass"),  # 2145 / 1.12 / 2010 = 95.3 %
        (2145, -2, 2010, "pass"),
        (2145, -2, 2040, "suspect"),  # 2145 / 1.10 / 2040 = 95.6 %, but 2145 / 1.12 / 2040 = 93.9 %
        (2172, -2, 2040, "pass"),  # 2172 / 1.12 / 2040 = 95.1 %
    ],
)
def test_two_doubts_that_each_pass_may_fail_together(judge, bulk, offset, mdd, verdict):
    result = judge(TWO_DOUBTS.format(bulk, offset, mdd))
    assert (result.tests[0].verdict, result.lots[0].verdict == "pass") == (verdict, verdict == "pass")


def test_the_finding_names_both_doubts_and_the_remedy_says_what_settles_them(judge):
    test = judge(TWO_DOUBTS.format(2145, -2, 2040)).tests[0]
    errors = [f.message for f in test.findings if f.severity == "error"]
    assert errors and all("with that of [" in message and "93.9 %" in message for message in errors)
    assert "offset applied" in test.remedy


@pytest.mark.parametrize("code", ["offset-applied", "readings-differ"])
def test_accepting_either_of_two_doubts_is_enough(judge, code):
    assert judge(TWO_DOUBTS.format(2145, -2, 2040), accept=f"{code}=Checked").lots[0].verdict == "pass"


def test_a_doubt_that_cannot_change_the_verdict_is_a_warning(judge, codes):
    test = judge(TWO_DOUBTS.format(2172, -2, 2040)).tests[0]
    assert (codes(test, "error"), codes(test, "warning")) == (set(), {"offset-applied", "readings-differ"})


def test_a_doubt_does_not_soften_a_failure(judge):
    # 1880 is 94 % of 2000, and 98.9 % of the log's 1900.
    assert judge(log_of((1880, 1900))).lots[0].verdict == "fail"


def test_a_reading_that_could_not_have_happened_is_not_open(judge):
    # 1950 would be 114.7 % of 1700.
    assert judge(log_of((1950, 1700))).tests[0].verdict == "pass"


@pytest.mark.parametrize(("own", "verdict"), [(2020, "pass"), (2050, "incomplete")])
def test_a_mean_must_hold_with_a_low_test_at_its_lowest(judge, codes, own, verdict):
    # 97 and 94 have a mean of 95.5. 1880 is 93.07 % of 2020 and 91.71 % of 2050, which make it
    # 95.03 and 94.35.
    lot = judge(log_of((1940, ""), (1880, own)), lot_rule="mean").lots[0]
    assert (lot.verdict, "open-doubts" in codes(lot)) == (verdict, verdict != "pass")
    assert lot.mean_pct == pytest.approx(95.5)


def test_a_mean_must_hold_with_every_passing_test_at_its_lowest(judge):
    # 97, 97 and 93 have a mean of 95.7. 1940 is 95.1 % of 2040: once gives 95.03, and twice 94.4.
    once = judge(log_of((1940, 2040), (1940, ""), (1860, "")), lot_rule="mean")
    twice = judge(log_of((1940, 2040), (1940, 2040), (1860, "")), lot_rule="mean")
    assert [test.verdict for test in twice.tests] == ["pass", "pass", "fail"]
    assert (once.lots[0].verdict, twice.lots[0].verdict) == ("pass", "incomplete")


@pytest.mark.parametrize(("own", "verdict"), [(1990, "pass"), (1850, "incomplete")])
def test_a_higher_reading_can_fail_a_lot_by_its_scatter(judge, write, own, verdict):
    # With 96, 96 and 96 + d, the mean less 2 s is 96 + d / 3 − 2 d / √3: 95.6 for d = 0.48, and 89.6 for d = 7.8.
    spec = write('min_compaction_pct = 95\nlot_rule = "characteristic"\nk = 2', "spec.toml")
    assert judge(log_of((1920, ""), (1920, ""), (1920, own)), spec=spec).lots[0].verdict == verdict


@pytest.mark.parametrize(("own", "verdict"), [(2021, "pass"), (2024, "incomplete")])
def test_the_least_single_value_must_hold_under_each_reading(judge, write, own, verdict):
    # 1880 is 93.02 % of 2021 and 92.89 % of 2024. The mean is over 96 either way.
    spec = write('min_compaction_pct = 95\nlot_rule = "mean"\nmin_single_pct = 93', "spec.toml")
    assert judge(log_of((2000, ""), (1880, own)), spec=spec).lots[0].verdict == verdict


@pytest.mark.parametrize(("dry", "verdict"), [(1960, "pass"), (1940, "incomplete")])
def test_a_mean_must_meet_the_limit_of_a_zone_that_it_may_be_in(judge, write, dry, verdict):
    # 100 with 98, 98 and 92 has a mean of 97, and with 97, 97 and 92 of 96.5.
    spec = 'min_compaction_pct = 95\nlot_rule = "mean"\n[[zone]]\nname = "Subgrade"\nmin_compaction_pct = 97'
    log = log_of((2000, ""), (dry, ""), (dry, ""), (1840, ""))
    assert judge(log, spec=write(spec, "spec.toml")).lots[0].verdict == verdict


def test_a_test_that_may_fail_is_suspect_under_a_statistical_rule_too(judge):
    # 1920 is 96 % of 2000 and 93.7 % of 2050.
    assert judge(log_of((2000, ""), (1920, 2050)), lot_rule="mean").tests[1].verdict == "suspect"


@pytest.mark.parametrize(("accept", "verdict"), [((), "incomplete"), ("readings-differ=An old curve", "pass")])
def test_an_accepted_doubt_leaves_the_statistic_alone(judge, accept, verdict):
    # 97 and 91.7 have a mean of 94.35.
    assert judge(log_of((1940, ""), (1880, 2050)), lot_rule="mean", accept=accept).lots[0].verdict == verdict


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("bulk density (kg/m3),moisture density (kg/m3),water content (%)", "2145,195,9"),
        ("bulk density (kg/m3),speedy moisture (%),water content (%)", "2145,10,10"),
        ("bulk density (kg/m3),peak converted wet density (kg/m3),mdd (kg/m3),water content (%)", "2145,2200,2000,10"),
    ],
)
def test_a_slight_doubt_that_changes_nothing_is_not_told(judge, codes, columns, cells):
    # Each reading gives from 96.5 to 98.4 %.
    test = judge(f"{columns}\n{cells}").tests[0]
    assert (test.verdict, codes(test, "warning", "error")) == ("pass", set())


def test_the_worst_scatter_has_the_low_test_lowest_and_the_high_one_highest(judge, write):
    # 96, 97 and 98 may be 95.05 (of 2020) and 98.99 (of 1980). The mean less 1.1 s is then 94.85, and with either
    # change alone it is 95.03 or 95.65.
    spec = write('min_compaction_pct = 95\nlot_rule = "characteristic"\nk = 1.1', "spec.toml")
    logs = (log_of((1920, low), (1940, ""), (1960, high)) for low, high in ((2020, ""), ("", 1980), (2020, 1980)))
    assert [judge(log, spec=spec).lots[0].verdict for log in logs] == ["pass", "pass", "incomplete"]
