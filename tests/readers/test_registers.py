"""A register of curves, with each one's maximum and optimum and no points."""

import pytest
from pytest import approx

from soilcompact import InputError, field_control

HEAD = "curve,maximum dry density (kg/m3),optimum moisture (%)"


@pytest.fixture
def judged(write):
    """Judges a test of 1950 at 10 % on each of the curves C1 and C2."""

    def against(register, stones=("", ""), **arguments):
        log = "test,curve,dry density (kg/m3),water content (%),oversize (%)\n1,C1,1950,10,{}\n2,C2,1950,10,{}"
        limits = arguments or {"min_compaction": 95}
        return field_control(write(log.format(*stones)), proctor=write(register, "register.csv"), **limits).tests

    return against


def test_each_test_takes_its_curves_maximum(judged):
    # 97.5 % and 92.9 %.
    found = [(t.mdd_kg_m3, t.omc_pct, t.verdict) for t in judged(f"{HEAD}\nC1,2000,10\nC2,2100,8")]
    assert found == [(2000, approx(10), "pass"), (2100, approx(8), "fail")]


@pytest.mark.parametrize(
    ("label", "good", "bad", "verdict"),
    [
        ("required compaction (%)", 97, 98, "fail"),
        ("moisture limits", "8 to 12", "11 to 14", "fail"),
        ("remarks", "Brown sand", "Superseded", "suspect"),
    ],
)
def test_what_a_register_says_of_a_curve_holds_for_its_tests(judged, label, good, bad, verdict):
    tests = judged(f"{HEAD},{label}\nC1,2000,10,{good}\nC2,2000,10,{bad}")
    assert [test.verdict for test in tests] == ["pass", verdict]


def test_a_register_gives_each_curve_its_effort(judged):
    tests = judged(f"{HEAD},standard\nC1,2000,10,ASTM D1557\nC2,2000,10,ASTM D698", spec="ufc-structural")
    assert [test.verdict for test in tests] == ["pass", "suspect"]


def test_a_void_curve_cannot_be_judged_against(judged):
    with pytest.raises(InputError, match="C2"):
        judged(f"{HEAD},status\nC1,2000,10,Current\nC2,1900,10,Void")


def test_a_corrected_maximum_is_not_corrected_again_but_follows_a_tests_own_stones(judged):
    # Stones of Gs 2.5: 1 / (0.8 / 2000 + 0.2 / 2500) = 2083.3, and 1 / (0.9 / 2000 + 0.1 / 2500) = 2040.8.
    register = f"{HEAD},oversize (%),corrected maximum dry density (kg/m3)\nC1,2000,10,20,2083.3\nC2,2000,10,20,2083.3"
    tests = judged(register, stones=("", 10))
    assert [test.mdd_kg_m3 for test in tests] == approx([2083.3, 2040.8], abs=0.1)
    assert [test.verdict for test in tests] == ["fail", "pass"]
