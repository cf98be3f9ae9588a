"""A value that is given for every test is used, and the log's own stays an open reading."""

import pytest
from pytest import approx

BULK, DRY, W = "bulk density (kg/m3)", "dry density (kg/m3)", "water content (%)"


@pytest.mark.parametrize(("dry", "verdict"), [(1950, "suspect"), (1992, "pass")])
def test_the_logs_stones_cannot_be_flagged_away(one, dry, verdict):
    # 95 % of 1 / (0.8 / 2000 + 0.2 / 2600) is 1992.
    test = one({DRY: dry, "oversize (%)": 20}, oversize=0)
    assert (test.mdd_kg_m3, test.verdict) == (2000, verdict)


@pytest.mark.parametrize(("own", "verdict"), [(2.705, "pass"), (2.706, "suspect"), (2.65, "pass")])
def test_a_gs_within_rounding_of_the_given_one_is_the_same(one, own, verdict):
    # 1 − 2 × (1 / Gs + 0.1) is 5.93 % at 2.7, and 6.06 % at 2.705.
    test = one({DRY: 2000, W: 10, "gs": own}, gs=2.7, max_air_voids=6)
    assert (test.air_voids_pct, test.verdict) == (approx(5.926, abs=1e-3), verdict)


@pytest.mark.parametrize(("own", "given"), [(1500, 500), (500, 1500)])
def test_the_larger_volume_sets_the_number_of_tests(judge, write, own, given):
    spec = write('min_compaction_pct = 95\nvolume_per_test = "500 m3"', "spec.toml")
    result = judge(f"{DRY},lot volume (m3)\n1950,{own}", spec=spec, lot_volume=f"{given} m3")
    assert (result.lots[0].tests_required, result.tests[0].verdict) == (3, "pass")


@pytest.mark.parametrize(
    ("columns", "verdict"),
    [
        ({}, "pass"),
        ({"offset applied": "yes"}, "suspect"),
        ({"moisture offset (%)": -2}, "suspect"),
        ({"moisture offset (%)": -1, "offset applied": "no"}, "pass"),
        ({"moisture offset (%)": 1, "offset applied": "no"}, "suspect"),
    ],
)
def test_a_given_offset_is_added_unless_the_log_leaves_a_doubt(one, columns, verdict):
    # 2110 is 1918 at 10 %, 1901 at 11 %, and 1884 at 12 %.
    test = one({BULK: 2110, W: 12, **columns}, moisture_offset=-2)
    assert (test.w_pct, test.verdict) == (approx(10), verdict)
