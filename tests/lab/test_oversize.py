"""Where the oversize correction starts and stops, and what it assumes."""

import pytest

from soilcompact import InputError, oversize

STONES = {"oversize_gs": 2.5, "oversize_water_content": 2}
LIMIT, SIEVE, SMALL = ("oversize-limit", "warning"), ("oversize-sieve", "warning"), ("oversize-small", "note")


def raised(result):
    return [(finding.code, finding.severity) for finding in result.findings]


@pytest.mark.parametrize(
    ("standard", "share", "findings"),
    [
        ("aashto-t99-a", 40, []),
        ("aashto-t99-a", 40.1, [LIMIT]),
        ("aashto-t99-c", 30, []),
        ("aashto-t99-c", 30.1, [LIMIT]),
        (None, 30, []),
        (None, 30.1, [SIEVE]),
        (None, 40, [SIEVE]),
        (None, 40.1, [LIMIT]),
    ],
)
def test_the_correction_holds_up_to_and_including_its_limit(reduce, standard, share, findings):
    alone = oversize(mdd="1850 kg/m3", oversize=share, standard=standard, **STONES)
    test = reduce(oversize=share, standard=standard, **STONES)
    assert raised(alone) == raised(test) == findings
    assert (alone.mdd_kg_m3 is None) == (test.corrected is None) == (LIMIT in findings)


@pytest.mark.parametrize(("share", "is_small"), [(5, True), (5.1, False)])
def test_the_correction_is_asked_for_above_5_percent(reduce, share, is_small):
    test = reduce(oversize=share, **STONES)
    assert (test.corrected is None, raised(test)) == (is_small, [SMALL] * is_small)
    assert raised(oversize(mdd="1850 kg/m3", oversize=share, **STONES)) == [SMALL] * is_small


def test_no_stones_change_nothing_and_need_no_assumptions():
    result = oversize(mdd="1850 kg/m3", omc=12, oversize=0)
    assert (result.mdd_kg_m3, result.omc_pct, raised(result)) == (1850, pytest.approx(12), [SMALL])


@pytest.mark.parametrize(
    ("known", "mdd", "omc", "severity"),
    [
        # Gs 2.60: 1 / (0.75 / 1875 + 0.25 / 2600), and 0.75 × 12 for dry stones.
        ({"oversize_water_content": 0}, 2015.504, 9, "warning"),
        # 2 % of water: 1 / (0.75 / 1875 + 0.25 / 2500), and 0.75 × 12 + 0.25 × 2.
        ({"oversize_gs": 2.5}, 2000, 9.5, "note"),
    ],
)
def test_what_is_not_known_of_the_stones_is_assumed_and_said(known, mdd, omc, severity):
    result = oversize(mdd="1875 kg/m3", omc=12, oversize=25, **known)
    assert (result.mdd_kg_m3, result.omc_pct) == pytest.approx((mdd, omc))
    assert raised(result) == [("value-assumed", severity)]


@pytest.mark.parametrize(("gs", "is_light"), [(1.99, True), (2, False)])
def test_stones_lighter_than_the_soil_are_a_warning(gs, is_light):
    result = oversize(mdd="2000 kg/m3", oversize=20, oversize_gs=gs, oversize_water_content=2)
    assert raised(result) == [("unusual-value", "warning")] * is_light


def test_the_density_of_water_enters_the_stones_volume(reduce):
    # 1 / (0.75 / 1850 + 0.25 / (2.5 × 990))
    test = reduce(oversize=25, water_density="990 kg/m3", **STONES)
    assert test.corrected.mdd_kg_m3 == pytest.approx(1974.663, abs=1e-3)


def test_the_fine_part_of_a_density_alone():
    # 0.75 / (1 / 2000 − 0.25 / 2500)
    result = oversize(mdd="2000 kg/m3", oversize=25, to_fine=True, **STONES)
    assert (result.mdd_kg_m3, result.omc_pct) == (pytest.approx(1875), None)


def test_the_stones_may_hold_all_the_water_but_no_more():
    # 0.25 × 8 % is 2 % of the whole.
    values = {"mdd": "2000 kg/m3", "oversize": 25, "oversize_gs": 2.5, "oversize_water_content": 8, "to_fine": True}
    assert oversize(omc=2, **values).omc_pct == pytest.approx(0)
    with pytest.raises(InputError, match="more water than the whole soil"):
        oversize(omc=1.9, **values)


def test_stones_that_fill_more_than_the_whole_volume_are_refused():
    # 0.4 × 3000 kg of stones at 1100 kg/m³ would take 1.09 m³.
    with pytest.raises(InputError, match="more volume"):
        oversize(mdd="3000 kg/m3", oversize=40, oversize_gs=1.1, to_fine=True)
