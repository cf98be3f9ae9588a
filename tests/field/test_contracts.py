"""A contract's own rule for a lot, and how often it is tested. The maximum is 2000, so each percent is 20."""

import re

import pytest
from pytest import approx


@pytest.fixture
def lots(judge, write):
    """Takes rows that start with a compaction, and the keys that the contract adds to its 95 %."""

    def judged(rows, keys="", columns="lift", **arguments):
        lines = [f"test,dry density (kg/m3),{columns}"]
        for n, row in enumerate(rows, 1):
            compaction, *cells = row if isinstance(row, tuple) else (row,)
            lines.append(",".join(map(str, (f"T{n}", compaction and round(compaction * 20, 1), *cells))))
        return judge("\n".join(lines), spec=write(f"min_compaction_pct = 95\n{keys}", "spec.toml"), **arguments).lots

    return judged


@pytest.mark.parametrize(("low", "mean", "verdict"), [(93, 95, "pass"), (92.8, 94.9, "fail")])
def test_a_plain_mean(lots, low, mean, verdict):
    (lot,) = lots([97, low], 'lot_rule = "mean"')
    assert (lot.mean_pct, lot.verdict, lot.open_failures) == (approx(mean), verdict, ("T2",))


def test_a_pass_above_a_failure_says_why(lots):
    (finding,) = lots([98, 94], 'lot_rule = "mean"')[0].findings
    assert (finding.code, finding.severity) == ("open-failures", "note")
    assert "passes on its statistics" in finding.message and "T2" in finding.message


@pytest.mark.parametrize(("k", "value", "verdict"), [(0, 97, "pass"), (1, 95, "pass"), (1.05, 94.9, "fail")])
def test_the_contracts_own_k(lots, k, value, verdict):
    # The mean is 97 and s is 2.
    (lot,) = lots([95, 97, 99], f'lot_rule = "characteristic"\nk = {k}')
    assert (lot.characteristic_pct, lot.verdict) == (approx(value), verdict)


@pytest.mark.parametrize(("k", "value"), [(0.5, 96), (1, 97 - 2**0.5)])
def test_with_two_tests_k_can_only_be_stricter_than_the_lower(lots, k, value):
    assert lots([96, 98], f'lot_rule = "characteristic"\nk = {k}')[0].characteristic_pct == approx(value)


@pytest.mark.parametrize(("low", "verdict"), [(92, "pass"), (91.9, "fail")])
def test_no_single_test_may_be_below_the_floor(lots, low, verdict):
    assert lots([100, 100, low], 'lot_rule = "mean"\nmin_single_pct = 92')[0].verdict == verdict


@pytest.mark.parametrize(
    ("column", "places", "errors"),
    [
        ("lift", (1, 1, 2, 2), {"lift-fails"}),
        ("lift", (1, "Lift 02", 2, 1), set()),
        ("lift", (1, 1, 1, ""), {"not-determined"}),
        ("zone", ("Core", "Core", "Shell", "Shell"), {"lift-fails"}),
        ("zone", ("Core", "Shell", "Core", "Shell"), set()),
        ("location", ("Pad lift 1", "Pad lift 1", "Pad lift 2", "Pad lift 2"), {"lift-fails"}),
        ("elevation", (10.0, 10.0, 10.1, 10.1), set()),
        ("elevation", (10.0, 10.0, 10.3, 10.3), {"not-determined"}),
        ("elevation", ("", "", 10.3, 10.3), {"not-determined"}),
        ("depth", ("1 m", "1 m", "2 m", "2 m"), {"not-determined"}),
        ("material", ("sand", "sand", "clay", "clay"), {"not-determined"}),
        ("material", ("sand", "clay", "clay", "Sand"), set()),
    ],
)
def test_good_lifts_do_not_carry_a_bad_one(lots, codes, column, places, errors):
    # The mean is 96.5.
    (lot,) = lots(zip((99, 99, 94, 94), places, strict=True), 'lot_rule = "mean"', column)
    verdict = "fail" if "lift-fails" in errors else "incomplete" if errors else "pass"
    assert (codes(lot, "error"), lot.verdict) == (errors, verdict)


@pytest.mark.parametrize(
    ("lax", "strict", "verdict"), [(97, 99, "pass"), (96, 99, "pass"), (97, 97.5, "incomplete"), (95, 97.5, "fail")]
)
def test_a_margin_over_a_lax_limit_does_not_carry_a_failure_of_a_strict_one(lots, lax, strict, verdict):
    # Against 98 only the first mean is enough. The mean margins of the others are +1, +0.75 and −0.25.
    assert lots([(lax, 95), (strict, 98)], 'lot_rule = "mean"', "required compaction (%)")[0].verdict == verdict


@pytest.mark.parametrize(
    ("rule", "stray", "verdict"),
    [("each", 96, "pass"), ("each", 94, "incomplete"), ("each", "", "incomplete"), ("mean", 96, "incomplete")],
)
def test_a_test_with_no_lot_holds_the_lots_that_it_could_bring_down(lots, codes, rule, stray, verdict):
    named, stray_lot = lots([(97, "A"), (stray, ""), (97, "A")], f'lot_rule = "{rule}"', "lot")
    assert (named.verdict, "lot-missing" in codes(named)) == (verdict, verdict != "pass")
    assert "lot-missing" not in codes(stray_lot)


@pytest.mark.parametrize(("word", "verdict"), [("Accepted", "pass"), ("Rejected", "incomplete")])
def test_a_lot_that_its_log_rejects_is_held(lots, word, verdict):
    assert lots([(97, word), (98, word)], columns="lot result")[0].verdict == verdict


@pytest.mark.parametrize(("kind", "unit"), [("volume", "m3"), ("area", "m2")])
@pytest.mark.parametrize(("size", "needed", "verdict"), [(1000, 2, "pass"), (1001, 3, "incomplete")])
def test_tests_by_the_size_of_the_lot(lots, kind, unit, size, needed, verdict):
    keys = f'{kind}_per_test = "500 {unit}"'
    (in_the_log,) = lots([(97, size), (98, "")], keys, f"lot {kind} ({unit})")
    (given,) = lots([97, 98], keys, **{f"lot_{kind}": f"{size} {unit}"})
    assert (in_the_log.tests_required, in_the_log.verdict) == (given.tests_required, given.verdict) == (needed, verdict)


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ('volume_per_test = "500 m3"\nmin_tests = 2', "incomplete"),
        ('area_per_test = "500 m2"', "incomplete"),
        ('area_per_test = "500 m2"\nmin_tests = 2', "pass"),
    ],
)
def test_a_lot_of_unknown_size(lots, codes, keys, verdict):
    (lot,) = lots([97, 98], keys)
    assert (lot.verdict, codes(lot, "error", "warning")) == (verdict, {"not-determined"})


@pytest.mark.parametrize(
    ("lifts", "needed", "errors"),
    [
        ((1, 1, 2, "L2"), 4, set()),
        ((1, 1, 1, 2), 4, {"too-few-tests"}),
        ((1, 1, 3, 3), 6, {"too-few-tests"}),
        ((1, 1, 21, 21), 42, {"too-few-tests"}),
        ((100, 100, 400, 400), 4, set()),
        (("Base", "Base", "Top", "Top"), 4, set()),
        ((1, 1, 1, ""), 2, {"not-determined"}),
    ],
)
def test_tests_in_each_lift(lots, codes, lifts, needed, errors):
    (lot,) = lots([(97, lift) for lift in lifts], "tests_per_lift = 2")
    assert (lot.tests_required, codes(lot, "error"), lot.verdict) == (
        needed,
        errors,
        "incomplete" if errors else "pass",
    )


@pytest.mark.parametrize("keys", ["min_tests = 2", "tests_per_lift = 2"])
def test_a_failure_and_its_retest_are_one_test(lots, codes, keys):
    assert codes(lots([(90, 1, ""), (97, 1, "T1")], keys, "lift,retest of")[0], "error") == {"too-few-tests"}


@pytest.mark.parametrize(("middle", "code"), [(97.4, "low-compaction"), (97.6, "high-compaction")])
def test_a_lot_outside_two_limits_is_told_which_is_nearer(lots, codes, middle, code):
    # With s = 3 and limits about 2.5 either side, only about half is within them.
    keys = 'max_compaction_pct = 100\nlot_rule = "pwl"\nmin_pwl_pct = 90'
    assert codes(lots([middle - 3, middle, middle + 3], keys)[0], "error") == {code}


def test_two_equal_tests_on_the_limit_meet_morths_rule(lots):
    (lot,) = lots([95, 95], 'lot_rule = "morth"')
    assert (lot.required_mean_pct, lot.tests_required, lot.verdict) == (approx(95), 2, "pass")


def test_a_statistic_does_not_outweigh_a_logs_required_density(judge):
    log = "test,dry density (kg/m3),required dry density (kg/m3)\n1,2000,1900\n2,1880,1900"
    assert judge(log, spec="log", lot_rule="mean").lots[0].verdict == "fail"


def test_with_no_verdict_asked_for_the_figures_leave_out_what_is_not_sound(judge):
    # 2300 is 115 %.
    (lot,) = judge("test,dry density (kg/m3)\n1,1900\n2,2300\n3,1940\n4,\n5,1920", min_compaction=None).lots
    assert (lot.n, lot.mean_pct, lot.verdict) == (3, approx(96), None)


@pytest.mark.parametrize(
    ("keys", "line"),
    [
        # The mean is 97 and s is 2. MoRTH needs 95 + (1.65 − 1.65 / √3) × 2 = 96.39.
        ('lot_rule = "mean"', r"291[.0]* % / 3.*97[.0]* %"),
        ('lot_rule = "morth"', r"95[.0]* % \+.*96\.(39|4)\d* %"),
        ('lot_rule = "characteristic"\nk = 1', r"97[.0]* % − 1[.0]* × 2.*95[.0]* %"),
    ],
)
def test_the_working_of_a_lot_shows_its_own_figures(lots, keys, line):
    assert any(re.search(line, str(step)) for step in lots([95, 97, 99], keys)[0].steps)
