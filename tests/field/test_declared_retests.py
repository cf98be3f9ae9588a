"""Retests that only a remark or a name declares, and retests that only lower the bar. 1800 fails and 1950 passes."""

import pytest

HEAD = "test,dry density (kg/m3),remarks,location,lot\n"


def links(result):
    return {test.id: test.retest_of for test in result.tests if test.retest_of}


@pytest.mark.parametrize(
    ("on_the_failure", "on_the_retest"),
    [
        *(("", remark) for remark in ("Retest of FD-012", "Re-test #FD-012", "RT of FD-012", "Clears test 12")),
        ("", "Rolled again; retest of 12."),
        *((remark, "") for remark in ("See retest 15", "Failed - see FD-015", "Retested by 15", "Retest 15")),
        ("See retest 15", "Retest of 12"),
    ],
)
def test_a_remark_declares_a_retest(judge, codes, on_the_failure, on_the_retest):
    result = judge(f"{HEAD}FD-012,1800,{on_the_failure}\nFD-015,1950,{on_the_retest}")
    assert (links(result), result.lots[0].verdict) == ({"FD-015": "FD-012"}, "pass")
    assert "retest-declared" in codes(result.tests[1], "note")


@pytest.mark.parametrize(("first", "second"), [("", "Retest no. 9"), ("RT #10", "")])
def test_a_remark_that_points_either_way_makes_the_higher_number_the_retest(judge, first, second):
    assert links(judge(f"{HEAD}9,1800,{first}\n10,1950,{second}")) == {"10": "9"}


@pytest.mark.parametrize(
    "remark",
    [
        "Not a retest of 12",
        "Retest of 12 pending",
        "Retest of 13",
        "Near 12",
        "Retest of X-12",
        "Rt 12 m of CL",
        "Retest of 12 scheduled",
        "Repeat 12 passes",
    ],
)
def test_a_remark_that_declares_none_clears_nothing(judge, remark):
    result = judge(f"{HEAD}FD-012,1800,\nFD-015,1950,{remark}")
    assert (links(result), result.lots[0].verdict) == ({}, "fail")


def test_a_remark_does_not_reach_into_another_lot(judge):
    result = judge(f"{HEAD}1,1800,,,A\n2,1950,Retest of 1,,B")
    assert [lot.verdict for lot in result.lots] == ["fail", "pass"]


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ("1,1800,,0+100\n2,1950,,0+110\n3,1950,Retest,0+100", {"3": "1"}),
        ("1,1800,,0+100\n3,1950,Retest,0+101", {}),
        ("1,1800,,0+100\n2,1800,,0+100\n3,1950,Retest,0+100", {}),
        ("1,1800,,0+100\n3,1950,Retest pending,0+100", {}),
        ("1,1800,,\n3,1950,Retest,", {}),
    ],
)
def test_a_bare_retest_is_of_the_only_other_test_at_its_place(judge, rows, found):
    assert links(judge(HEAD + rows)) == found


@pytest.mark.parametrize("name", ["1201A", "1201-a", "1201R", "1201-R1", "1201 (RT)", "1201 retest", "R1201"])
def test_a_name_declares_a_retest_of_a_failure(judge, name):
    result = judge(f"{HEAD}1201,1800\n{name},1950")
    assert (links(result), result.lots[0].verdict) == ({name: "1201"}, "pass")


@pytest.mark.parametrize(
    ("rows", "found", "verdict"),
    [
        ("7,1800\n7A,1850\n7B,1950", {"7A": "7", "7B": "7A"}, "pass"),
        ("7,1800\n7R1,1850\n7R2,1950", {"7R1": "7", "7R2": "7R1"}, "pass"),
        ("7,1950\n7R,1800", {"7R": "7"}, "fail"),
        ("7,1800\n7B,1950", {}, "fail"),
        ("7,1950\n7A,1960", {}, "pass"),
        ("7,1800\n7A,1950\n7B,1960", {}, "fail"),
        ("7,1800\n7A,1950\n8,1950\n8A,1960", {}, "fail"),
        ("7,1800\n7L,1950\n7R,1960", {}, "fail"),
        ("6,1950\n7,\n7A,1950", {}, "incomplete"),
        ("7,1800\n7A,1950\n8,\n8A,1960", {"7A": "7"}, "incomplete"),
        ("7,1800,,0+100\n7A,1950,,0+200", {"7A": "7"}, "fail"),
        ("7,1950,Failed\n7A,1960", {"7A": "7"}, "pass"),
    ],
)
def test_a_letter_may_only_mark_a_neighbour(judge, rows, found, verdict):
    result = judge(HEAD + rows)
    assert (links(result), result.lots[0].verdict) == (found, verdict)


def test_where_numbers_start_again_the_place_shows_which_is_repeated(judge):
    rows = "1,2026-03-02,0+100,,1950\n1,2026-03-03,0+500,,1800\n2,2026-03-04,0+500,1,1950"
    result = judge(f"test,date,location,retest of,dry density (kg/m3)\n{rows}")
    assert [test.replaced_by for test in result.tests] == [None, "2", None]


@pytest.mark.parametrize(
    ("columns", "first", "second", "is_cleared"),
    [
        # 1800 is 97.3 % of 1850. Only 1900 is 95 % of the first maximum.
        ("mdd (kg/m3)", "1800,2000", "1800,1850", False),
        ("mdd (kg/m3)", "1800,2000", "1890,1850", False),
        ("mdd (kg/m3)", "1800,2000", "1900,1850", True),
        ("mdd (kg/m3)", "1800,2000", "1950,2050", True),
        # With 20 % of stones the maximum is 2097, of which 1950 is 93 %. Within 32 kg/m³ it is the same reading.
        ("mdd (kg/m3),oversize (%)", "1950,2000,20", "1982,2000,0", False),
        ("mdd (kg/m3),oversize (%)", "1950,2000,20", "1983,2000,0", True),
        ("mdd (kg/m3),corrected maximum dry density (kg/m3)", "1950,2000,2100", "1950,2000,2020", False),
        ("mdd (kg/m3),corrected maximum dry density (kg/m3)", "1950,2000,2100", "1980,2000,", False),
        ("mdd (kg/m3),corrected maximum dry density (kg/m3)", "1950,2000,2100", "2000,2000,", True),
    ],
)
def test_a_retest_must_show_better_fill(judge, columns, first, second, is_cleared):
    log = f"test,retest of,dry density (kg/m3),{columns}\nT1,,{first}\nT2,T1,{second}"
    result = judge(log, mdd=None, omc=None)
    assert (result.tests[1].verdict == "pass", result.lots[0].verdict) == (is_cleared, "pass" if is_cleared else "fail")


@pytest.mark.parametrize(("w", "verdict"), [(13, "suspect"), (12, "pass")])
def test_a_retest_cannot_move_the_optimum_to_the_water(judge, w, verdict):
    head = "test,retest of,dry density (kg/m3),water content (%),mdd (kg/m3),omc (%)"
    log = f"{head}\nT1,,1950,14,2000,10\nT2,T1,1930,{w},2000,13"
    assert judge(log, mdd=None, omc=None, moisture_window=(-2, 2)).tests[1].verdict == verdict


@pytest.mark.parametrize(("w", "verdict"), [(10, "suspect"), (11, "pass")])
def test_a_retest_cannot_lose_its_air_by_a_lighter_gs(judge, w, verdict):
    # At Gs 2.7 the air is 1 − 2 × (1 / 2.7 + w): 5.9 % and 3.9 %. At 2.6 it is 3.1 % and 1.1 %.
    log = f"test,retest of,dry density (kg/m3),water content (%),gs\nT1,,1950,10,2.7\nT2,T1,2000,{w},2.6"
    assert judge(log, max_air_voids=5).tests[1].verdict == verdict


@pytest.mark.parametrize(("dry", "verdict"), [(1680, "suspect"), (1700, "pass")])
def test_a_retest_cannot_lower_the_densest_state(judge, dry, verdict):
    # Between 1500 and 1800, Dr is 180 / 300 × 1800 / 1680 = 64 %, and 200 / 300 × 1800 / 1700 = 70.6 %.
    log = (
        f"test,retest of,dry density (kg/m3),dry min (kg/m3),dry max (kg/m3)\nT1,,1600,1500,1800\nT2,T1,{dry},1500,1720"
    )
    assert judge(log, mdd=None, omc=None, min_compaction=None, min_relative_density=70).tests[1].verdict == verdict


def test_a_late_retest_is_still_held_to_the_first_maximum(judge):
    # 1800 is 97.3 % of 1850, and 90 % of the first test's 2000.
    rows = [f"T{n},T{n - 1},{1600 + 10 * n},1850" for n in range(2, 8)]
    log = "\n".join(["test,retest of,dry density (kg/m3),mdd (kg/m3)", "T1,,1600,2000", *rows, "T8,T7,1800,1850"])
    assert judge(log, mdd=None, omc=None).tests[-1].verdict == "suspect"


def test_a_remark_counts_after_a_clause_that_declares_nothing(judge):
    assert links(judge(f"{HEAD}1,1800,\n2,1950,No rain; retest of 1")) == {"2": "1"}


def test_a_remark_finds_the_namesake_in_its_own_lot_or_at_its_own_place(judge):
    by_lot = judge(f"{HEAD}1,1800,,,A\n1,1800,,,B\n2,1950,Retest of 1,,B")
    by_place = judge(f"{HEAD}1,1800,,0+100\n1,1800,,0+500\n2,1950,Retest of 1,0+500")
    assert [test.replaced_by for test in by_lot.tests] == [None, "2", None]
    assert [test.replaced_by for test in by_place.tests] == [None, "2", None]


def test_a_remark_does_not_overrule_the_column(judge):
    log = "test,dry density (kg/m3),retest of,remarks\n1,1800,,\n2,1800,,\n3,1950,1,Retest of 2"
    assert links(judge(log)) == {"3": "1"}


def test_a_retest_against_another_maximum_does_not_take_the_old_soils_stones(judge):
    log = "test,retest of,dry density (kg/m3),mdd (kg/m3),oversize (%)\n0,,2100,2000,10\n1,,1800,2000,20\n2,1,2000,{},"
    assert [judge(log.format(mdd), mdd=None, omc=None).tests[2].oversize_pct for mdd in (2000, 2050)] == [20, None]


def test_a_lower_reading_is_not_the_old_one(judge):
    # 1910 is 95.5 % with no stones. The 1950 before it was 93 % of 2097.
    log = "test,retest of,dry density (kg/m3),oversize (%)\n1,,1950,20\n2,1,1910,0"
    assert judge(log).lots[0].verdict == "pass"


@pytest.mark.parametrize(("material", "verdict"), [("Clay", "fail"), ("Gravel", "suspect")])
def test_a_retest_cannot_leave_its_zone_by_naming_another_material(judge, write, material, verdict):
    # 1900 is 95 %.
    spec = write('min_compaction_pct = 92\n[[zone]]\nmaterial = "Clay"\nmin_compaction_pct = 97', "spec.toml")
    log = f"test,retest of,dry density (kg/m3),material\n1,,1800,Clay\n2,1,1900,{material}"
    assert judge(log, spec=spec).tests[1].verdict == verdict


def test_a_retest_is_held_to_a_higher_maximum_in_the_middle_of_its_chain(judge):
    # 1920 is 96 % of 2000, and 91.4 % of T2's 2100.
    rows = "T1,,1700,2000\nT2,T1,1800,2100\nT3,T2,1850,2000\nT4,T3,1920,2000"
    result = judge(f"test,retest of,dry density (kg/m3),mdd (kg/m3)\n{rows}", mdd=None, omc=None)
    assert (result.tests[-1].verdict, result.lots[0].verdict) == ("suspect", "fail")
