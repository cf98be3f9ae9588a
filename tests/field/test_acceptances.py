"""An engineer accepts a doubt. Each hole here gives 2145 / 1.10 = 1950, or 97.5 %, and 500 cm³ is too small."""

import pytest

from soilcompact import InputError

HEAD = "test,lot,hole volume (cm3),wet soil (g),water content (%)\n"
SMALL_HOLES = HEAD + "T1,A,500,1072.5,10\nT2,A,500,1072.5,10\nT3,A,1000,2145,10"
VOID = "test,dry density (kg/m3),status\nT1,1950,\nT2,{},Void"


@pytest.mark.parametrize(
    ("accept", "verdicts", "lot"),
    [
        ((), ["suspect", "suspect", "pass"], "incomplete"),
        ("t1:hole-too-small=Fine sand", ["pass", "suspect", "pass"], "incomplete"),
        (["T1:hole-too-small=Fine sand", "A/T2:HOLE-TOO-SMALL=Silt"], ["pass", "pass", "pass"], "pass"),
        ("hole-too-small=Fine sand", ["pass", "pass", "pass"], "pass"),
        ("wrong-effort=Agreed", ["suspect", "suspect", "pass"], "incomplete"),
    ],
)
def test_an_acceptance_closes_its_own_doubt_for_its_own_test(judge, accept, verdicts, lot):
    result = judge(SMALL_HOLES, accept=accept)
    assert ([test.verdict for test in result.tests], result.lots[0].verdict) == (verdicts, lot)


def test_the_finding_stays_and_the_reason_goes_with_each_verdict(judge):
    result = judge(SMALL_HOLES, accept="hole-too-small=Fine  sand: d=2 mm")
    found = [(finding.code, finding.severity) for finding in result.tests[0].findings]
    assert (found, result.tests[2].findings) == ([("hole-too-small", "warning"), ("accepted", "note")], ())
    (told,) = result.lots[0].findings
    assert told.severity == "note"
    assert told.message == "Tests T1 and T2: Accepted despite hole-too-small: Fine sand: d=2 mm"
    assert result.findings == ()


def test_an_acceptance_does_not_pass_low_compaction(judge):
    # 1000 / 500 / 1.10 = 1818.
    assert judge(HEAD + "T1,A,500,1000,10", accept="hole-too-small=Fine sand").lots[0].verdict == "fail"


@pytest.mark.parametrize("accept", ["wrong-effort=Agreed", "T3:hole-too-small=Fine sand"])
def test_an_acceptance_that_changes_nothing_is_told(judge, codes, accept):
    assert codes(judge(SMALL_HOLES, accept=accept), "warning") == {"value-unused"}


@pytest.mark.parametrize(
    ("accept", "message"),
    [
        *((f"{code}=Agreed", "is a failure") for code in ("low-compaction", "too-wet", "lift-fails", "open-failures")),
        *((f"{code}=Agreed", "not a doubt that can") for code in ("missing-reading", "too-few-tests", "open-doubts")),
        *(("hole-too-small", "needs a reason"), ("hole-too-small= ", "needs a reason")),
        *(("hole-to-small=Sand", "hole-too-small"), ("T9:hole-too-small=Sand", "T9")),
        ("T1:hole-too-small=Sand", '"A/T1" or "B/T1"'),
    ],
)
def test_what_cannot_be_accepted_is_refused(judge, accept, message):
    with pytest.raises(InputError, match=message):
        judge(f"{SMALL_HOLES}\nT1,B,500,1072.5,10", accept=accept)


@pytest.mark.parametrize("dry", [1700, 1990])
def test_a_void_test_counts_for_nothing_once_that_is_accepted(judge, dry):
    assert judge(VOID.format(dry)).lots[0].verdict == "incomplete"
    result = judge(VOID.format(dry), accept="T2:marked-void=Gauge fault")
    assert (result.lots[0].verdict, result.lots[0].n, result.lots[0].mean_pct) == ("pass", 1, 97.5)
    assert result.tests[1].verdict != "pass"


def test_a_void_retest_clears_nothing_even_when_accepted(judge):
    log = "test,retest of,dry density (kg/m3),status\nT1,,1800,\nT2,T1,1950,Void"
    assert judge(log, accept="marked-void=Gauge fault").lots[0].verdict == "fail"


def test_a_doubt_about_a_lot_is_accepted_for_the_lot_and_not_for_a_test(judge, write):
    spec = write('min_compaction_pct = 95\nvolume_per_test = "500 m3"', "spec.toml")
    log = "test,dry density (kg/m3)\nT1,1950"
    assert judge(log, spec=spec, accept="not-determined=A small pad").lots[0].verdict == "pass"
    assert judge(log, spec=spec, accept="T1:not-determined=A small pad").lots[0].verdict == "incomplete"


def test_an_accepted_assumption_is_no_longer_told_of_the_lot(judge, codes):
    # The unknown column may be a requirement of 98 %.
    log = "test,dry density (kg/m3),Qwrt (%)\nT1,1980,98\nT2,1920,98"
    lot = judge(log, accept="reading-assumed=It is a probe setting").lots[0]
    assert (judge(log).lots[0].verdict, lot.verdict, codes(lot)) == ("incomplete", "pass", {"accepted"})
