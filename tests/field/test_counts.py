"""Standard counts. Every test here is 97.5 % of its maximum, so only a count can hold it."""

import pytest


@pytest.fixture
def held(judge):
    """Takes rows that start with a day in March, and returns the numbers of the tests that are suspect."""

    def numbers(rows, columns="density standard count"):
        lines = [f"test,bulk density (kg/m3),water content (%),date,{columns}"]
        for n, (day, *cells) in enumerate(rows, 1):
            date = f"2026-03-{day:02}" if isinstance(day, int) else day
            lines.append(",".join(map(str, (n, 2145, 10, date, *cells))))
        return [int(test.id) for test in judge("\n".join(lines)).tests if test.verdict == "suspect"]

    return numbers


@pytest.mark.parametrize(
    ("counts", "suspect"),
    [
        *(((3000, 3030), []), ((3000, 3031), [2]), ((3000, 2970), []), ((3000, 2969), [2])),
        # With 3200 in it, the mean would be 3067.
        ((3000, 3000, 3200, 3000), [3]),
        ((3000, 3000, 3100, 3100, 3100), [3, 4, 5]),
        # The last four have a mean of 3015, which allows 3045. The last three would allow 3050, and five 3038.
        ((2980, 3000, 3015, 3020, 3025, 3045), []),
        ((2980, 3000, 3015, 3020, 3025, 3046), [6]),
        # The first is the odd one only where the next ones agree.
        ((3200, 3000, 3005), [1, 2, 3]),
        ((3200, 3000, 2800), [2, 3]),
    ],
)
def test_a_density_count_is_within_one_percent_of_the_last_four_accepted(held, counts, suspect):
    rows = list(enumerate(counts, 1))
    assert held(rows) == suspect
    assert sorted(len(rows) + 1 - n for n in held(rows[::-1])) == suspect


@pytest.mark.parametrize(("count", "suspect"), [(714, []), (715, [2])])
def test_a_moisture_count_is_within_two_percent(held, count, suspect):
    assert held([(1, 700), (2, count)], "moisture standard count") == suspect


def test_each_gauge_has_its_own_mean(held):
    rows = [(1, 3000, 101), (1, 2500, 202), (2, 3005, "Gauge 101"), (2, 2600, 202), (2, "", 101), (2, "", "SN 202")]
    assert held(rows, "density standard count,gauge") == [4, 6]


def test_a_test_that_names_no_gauge_may_be_of_either(held):
    rows = [(1, 3000, 101), (1, 2500, 202), (2, 3005, 101), (2, 2600, 202), (1, "", ""), (2, "", "")]
    assert held(rows, "density standard count,gauge") == [4, 6]


def test_a_count_with_no_gauge_is_of_the_only_one(held):
    assert held([(1, 3000, 101), (2, 3100, "")], "density standard count,gauge") == [2]


def test_a_day_with_no_count_rests_on_the_last_before_it(held):
    assert held([(2, 3000), (4, 3100), (6, 3000), (1, ""), (3, ""), (5, ""), (7, ""), ("", "")]) == [2, 6, 8]


def test_undated_counts_go_by_their_rows(held):
    assert held([("", 3000), ("", 3010), ("", 3100)]) == [3]


@pytest.mark.parametrize(("second", "suspect"), [(3060, []), (3062, [1, 2])])
def test_two_counts_of_the_first_day_check_each_other(held, second, suspect):
    # Each is 30 from 3030, or 31 from 3031.
    assert held([(1, 3000), (1, second)]) == suspect


def test_a_test_with_its_own_good_count_does_not_rest_on_the_days_bad_one(held):
    assert held([(1, 3000), (2, 3100), (2, 3001), (2, "")]) == [2, 4]


@pytest.mark.parametrize(("count", "suspect"), [(2905, []), (2900, [2]), (2960, []), (2965, [2]), (3000, [2])])
def test_a_years_decay_is_allowed_for(held, count, suspect):
    # 3000 × 0.5 ^ (365 / 10990) = 2932, which allows 2902 to 2961.
    assert held([("2025-03-01", 3000), ("2026-03-01", count)]) == suspect


def test_a_moisture_count_does_not_decay(held):
    assert held([("2024-03-01", 700), ("2026-03-01", 700)], "moisture standard count") == []


def test_the_logs_own_mean_checks_the_first_count_and_starts_afresh(held):
    columns = "density standard count,density count mean"
    assert held([(1, 3000, 3100)], columns) == [1]
    assert held([(1, 3000, ""), (2, 3200, 3195), (3, 3205, "")], columns) == []


def test_a_count_that_could_not_be_checked_is_told(judge):
    head = "test,bulk density (kg/m3),water content (%),date,density standard count"
    tests = judge(f"{head}\n1,2145,10,2026-03-01,3000\n2,2145,10,2026-03-02,3000\n3,2145,10,2026-03-03,").tests
    found = [[f.severity for f in test.findings if f.code == "standard-count"] for test in tests]
    assert found == [["note"], [], ["warning"]]


def test_a_sand_cone_does_not_rest_on_a_gauge(held):
    rows = [(1, 3000, "nuclear"), (2, 3100, "nuclear"), (2, "", "sand cone")]
    assert held(rows, "density standard count,method") == [2]


def test_a_test_rests_on_its_own_gauges_count_before_an_unnamed_one(held):
    rows = [(1, 3000, 101), (1, 2500, 202), (1, 2000, ""), (2, 3005, 101), (2, 2100, ""), (2, "", 101), (2, "", 202)]
    assert held(rows, "density standard count,gauge") == [5, 7]


def test_a_day_with_no_count_rests_on_the_worst_of_the_day_before(held):
    assert held([(1, 3000), (2, 3001), (2, 3100), (3, "")]) == [3, 4]


def test_a_test_that_shares_its_days_count_has_no_warning(judge):
    head = "test,bulk density (kg/m3),water content (%),date,density standard count"
    assert (
        judge(f"{head}\n1,2145,10,2026-03-01,3000\n2,2145,10,2026-03-02,3000\n3,2145,10,2026-03-02,").tests[2].findings
        == ()
    )
