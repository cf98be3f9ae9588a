import math
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from soilcompact import InputError

RULES = ("each", "morth", "characteristic", "pwl")
compactions = st.lists(st.integers(920, 1020).map(lambda tenths: tenths / 10), min_size=1, max_size=12)


@pytest.fixture(scope="module")
def lot(judge):
    """A lot from compactions in percent, or from the cells "dry density,water content,suspect"."""

    def judge_values(values, rule="each", **arguments):
        rows = [value if isinstance(value, str) else f"{value * 20:.3f},10," for value in values]
        pwl = {"min_pwl": 80} if rule == "pwl" and "spec" not in arguments else {}
        text = "\n".join(
            ["test,dry density (kg/m3),water content (%),suspect", *map("T{0[0]},{0[1]}".format, enumerate(rows))]
        )
        return judge(text, lot_rule=rule, **pwl | arguments).lots[0]

    return judge_values


def test_each_needs_every_test(lot):
    assert lot([95, 99]).verdict == "pass"
    assert (lot([94.9, 102, 102]).verdict, lot([94.9, 102, 102]).open_failures) == ("fail", ("T0",))


def test_morth_at_the_limit(lot):
    # n = 4, and s = √((9 + 3 × 1) / 3) = 2, so the mean must be 95 + (1.65 − 0.825) × 2 = 96.65.
    on_the_limit = lot([93.65, 97.65, 97.65, 97.65], "morth")
    assert (on_the_limit.sd_pct, on_the_limit.required_mean_pct) == approx((2, 96.65))
    assert (on_the_limit.verdict, lot([93.64, 97.64, 97.64, 97.64], "morth").verdict) == ("pass", "fail")


def test_the_divisor_can_be_n(lot, write):
    spec = write('min_compaction_pct = 95\nsd_divisor = "n"', "spec.toml")
    assert lot([94, 98, 98, 98], "morth", spec=spec).sd_pct == approx(math.sqrt(3))


MULTIPLIERS = {3: 0.52, 4: 0.62, 5: 0.67, 6: 0.72, 7: 0.75, 8: 0.78, 9: 0.81, 10: 0.83, 14: 0.83, 15: 0.9, 19: 0.9}


@pytest.mark.parametrize("n, k", [*MULTIPLIERS.items(), (20, 0.95), (40, 0.95)])
def test_characteristic_multipliers(lot, n, k):
    values = [96 + i % 4 for i in range(n)]
    assert lot(values, "characteristic").characteristic_pct == approx(
        statistics.mean(values) - k * statistics.stdev(values)
    )


def test_characteristic_of_one_or_two_is_the_lower(lot):
    assert [lot(values, "characteristic").characteristic_pct for values in ([96], [99, 94])] == [96, 94]


def test_characteristic_is_rounded_as_a_compaction_is(lot):
    # s = 1, so the value is the middle one less 0.52: 94.95, then 94.94.
    assert lot([94.47, 95.47, 96.47], "characteristic").verdict == "pass"
    assert lot([94.46, 95.46, 96.46], "characteristic").verdict == "fail"


def test_pwl_of_four_tests_is_a_straight_line(lot):
    # With n = 4 the beta distribution is uniform: P = 50 + 100 × Q / 3. Here Q = (96.8 − 95) / 2 = 0.9.
    on_the_limit = lot([93.8, 97.8, 97.8, 97.8], "pwl")
    assert (on_the_limit.pwl_pct, on_the_limit.verdict) == (approx(80), "pass")
    assert lot([93.79, 97.79, 97.79, 97.79], "pwl").verdict == "fail"


def test_pwl_between_two_limits(lot, write):
    # The upper Q is (98 − 96.8) / 2 = 0.6, so PU = 70 and PWL = 80 + 70 − 100.
    spec = write('min_compaction_pct = 95\nmax_compaction_pct = 98\nlot_rule = "pwl"\nmin_pwl_pct = 50', "spec.toml")
    assert lot([93.8, 97.8, 97.8, 97.8], "pwl", spec=spec).pwl_pct == approx(50)


def test_pwl_with_no_scatter(lot):
    assert [lot([value] * 3, "pwl").pwl_pct for value in (95, 94.9)] == [100, 0]


@given(compactions.filter(lambda values: len(set(values)) > 2))
def test_pwl_agrees_with_students_t(lot, values):
    # The same estimator by another road: a t distribution with n − 2 degrees of freedom.
    n = len(values)
    u = (statistics.mean(values) - 95) / statistics.stdev(values) * math.sqrt(n) / (n - 1)
    expected = stats.t.cdf(u * math.sqrt((n - 2) / (1 - u * u)), n - 2) if abs(u) < 1 else u > 0
    assert lot(values, "pwl").pwl_pct == approx(100 * expected, abs=1e-4)


@pytest.mark.parametrize("rule", RULES[1:])
def test_statistics_outweigh_a_low_density_but_nothing_else(lot, rule):
    good = [99, 99.5, 100, 99, 100, 99.5]
    assert lot([*good, 94.5], rule, moisture_window="-2:2").verdict == "pass"
    assert lot([*good, "1990,7,"], rule, moisture_window="-2:2").verdict == "fail"
    assert lot([*good, "1890,,"], rule, moisture_window="-2:2").verdict == "incomplete"


@pytest.mark.parametrize("rule", ["morth", "characteristic"])
def test_a_rule_with_only_a_lower_limit_does_not_excuse_too_dense_a_test(lot, write, rule):
    spec = write("min_compaction_pct = 95\nmax_compaction_pct = 100", "spec.toml")
    assert lot([101, 101, 102, 101], rule, spec=spec).verdict == "fail"


def test_too_few_tests(lot, codes):
    assert (lot([99, 100], "pwl").verdict, lot([99], "morth").verdict) == ("incomplete", "incomplete")
    # One test for each 1000 m², and at least five.
    lots = [lot([99] * 5, "morth", spec="morth-embankment", lot_area=f"{area} m2") for area in (900, 5000, 5001)]
    assert [(one.tests_required, one.verdict) for one in lots] == [(5, "pass"), (5, "pass"), (6, "incomplete")]
    assert "not-determined" in codes(lot([99] * 5, "morth", spec="morth-embankment"))


def test_an_area_that_would_be_ignored_is_refused(lot):
    with pytest.raises(InputError, match="area_per_test"):
        lot([99], lot_area="5000 m2")


@given(compactions, st.sampled_from(RULES), st.sampled_from(["2050,10,yes", "2040,,", "2400,10,", "19900,10,"]))
def test_a_suspect_or_incomplete_test_never_helps(lot, values, rule, doubtful):
    before, after = (lot(tests, rule, moisture_window="-2:2") for tests in (values, [*values, doubtful]))
    assert after.verdict == ("fail" if before.verdict == "fail" else "incomplete")
    assert (after.n, after.mean_pct, after.sd_pct) == (before.n, before.mean_pct, before.sd_pct)


@given(compactions, st.sampled_from(RULES), st.data())
def test_row_order_changes_nothing(lot, values, rule, data):
    first, second = lot(values, rule), lot(data.draw(st.permutations(values)), rule)
    assert (first.verdict, first.mean_pct, first.sd_pct) == (second.verdict, second.mean_pct, second.sd_pct)


@given(compactions, st.sampled_from(RULES))
def test_a_higher_limit_never_turns_a_failure_into_a_pass(lot, values, rule):
    assert lot(values, rule).verdict == "pass" or lot(values, rule, min_compaction=96).verdict != "pass"


def test_lots_are_judged_apart(judge):
    lots = judge("lot,dry density (kg/m3)\nA,1950\nB,1800\nA,1960").lots
    assert [(lot.id, lot.n, lot.verdict) for lot in lots] == [("A", 2, "pass"), ("B", 1, "fail")]
