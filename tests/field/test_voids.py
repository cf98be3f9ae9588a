"""Limits on saturation and air voids, and fill whose lack of air shows nothing. Gs is 2.7."""

import pytest
from pytest import approx

DRY, W = "dry density (kg/m3)", "water content (%)"
AIR_ONLY = {"gs": 2.7, "min_compaction": None, "max_air_voids": 20}


@pytest.mark.parametrize(("w", "errors"), [(11.02, set()), (11.0, {"low-saturation"})])
def test_a_least_saturation(one, codes, w, errors):
    # e = 2.7 / 2 − 1 = 0.35, so that S is 85.01 % and 84.86 %.
    test = one({DRY: 2000, W: w}, gs=2.7, min_saturation=85)
    assert (test.saturation_pct, codes(test, "error")) == (approx(w * 2.7 / 0.35), errors)


def test_too_little_saturation_says_how_wet_to_make_it(one):
    # 0.85 × 0.35 / 2.7 = 11.0 %.
    assert "wet it to 11.0 %" in one({DRY: 2000, W: 9}, gs=2.7, min_saturation=85).remedy


@pytest.mark.parametrize(("row", "gs", "lack"), [({DRY: 2000, W: 12}, None, "Gs"), ({DRY: 2000}, 2.7, "water content")])
def test_saturation_needs_water_and_gs(one, row, gs, lack):
    test = one(row, gs=gs, min_saturation=85)
    assert (test.verdict, lack in test.remedy) == ("incomplete", True)


@pytest.mark.parametrize(
    ("dry", "w", "mdd", "omc", "is_held"),
    [
        *((1800, 14, 2000, 10, False), (1798, 14, 2000, 10, True)),  # 90 % of the maximum
        *((1850, 14.9, 2000, 10, False), (1850, 15.1, 2000, 10, True)),  # 5 points wet
        *((1550, 25.9, 1650, 20, False), (1550, 26.1, 1650, 20, True)),  # 1.3 times the optimum
        *((1400, 28, None, None, False), (1399, 28, None, None, True)),  # With no curve, 1400 kg/m³
        *((1450, 30, None, None, False), (1450, 30.1, None, None, True)),  # and 30 % of water
    ],
)
def test_little_air_does_not_pass_loose_or_wet_fill(one, codes, dry, w, mdd, omc, is_held):
    test = one({DRY: dry, W: w}, mdd=mdd and f"{mdd} kg/m3", omc=omc, **AIR_ONLY)
    assert (test.verdict, codes(test, "error")) == (("suspect", {"loose-or-wet"}) if is_held else ("pass", set()))


def test_a_limit_on_saturation_alone_does_not_pass_slurry(one):
    # S = 0.22 × 2.7 / 0.6875 = 86.4 %, at 80 % compaction.
    assert one({DRY: 1600, W: 22}, gs=2.7, min_compaction=None, min_saturation=85).verdict == "suspect"


@pytest.mark.parametrize(
    ("dry", "w", "limit"), [(1750, 14, {"min_compaction": 85}), (1850, 16, {"moisture_window": (0, 6)})]
)
def test_the_specifications_own_limit_settles_it(one, dry, w, limit):
    assert one({DRY: dry, W: w}, **AIR_ONLY | limit).verdict == "pass"


@pytest.mark.parametrize(
    ("label", "own", "limit", "verdict"),
    [
        ("Air voids (%)", 5.0, {"max_air_voids": 5}, "pass"),
        ("Air voids (%)", 5.1, {"max_air_voids": 5}, "suspect"),
        ("Air voids (%)", 5.1, {}, "pass"),
        ("Saturation (%)", 85, {"min_saturation": 85}, "pass"),
        ("Saturation (%)", 84.9, {"min_saturation": 85}, "suspect"),
        ("Saturation (%)", 0.92, {"min_saturation": 85}, "pass"),
    ],
)
def test_a_logs_own_voids_outside_the_limit_hold_the_test(one, label, own, limit, verdict):
    # Ours are 1.9 % of air and 92.6 % saturation.
    assert one({DRY: 2000, W: 12, label: own}, gs=2.7, **limit).verdict == verdict


@pytest.mark.parametrize(
    ("own", "given", "verdict"), [(5, 10, "fail"), (10, 5, "fail"), (6, 10, "pass"), (5, None, "fail")]
)
def test_the_stricter_limit_on_air_applies(one, own, given, verdict):
    # 1 − 2 × (1 / 2.7 + 0.1) = 5.9 %.
    assert one({DRY: 2000, W: 10, "max air voids (%)": own}, gs=2.7, max_air_voids=given).verdict == verdict


@pytest.mark.parametrize(("dry", "is_noted"), [(1910, True), (1912, False), (1890, True), (1888, False)])
def test_within_half_a_point_of_a_limit_is_borderline(one, codes, dry, is_noted):
    assert ("borderline" in codes(one({DRY: dry}), "note")) == is_noted


def test_air_voids_are_judged_to_a_tenth_where_compaction_is_to_a_whole(one):
    # 1 − 2 × (1 / 2.7 + w) is 5.03 % and 5.13 %.
    found = [one({DRY: 2000, W: w}, gs=2.7, max_air_voids=5, rounding="whole").verdict for w in (10.45, 10.4)]
    assert found == ["pass", "fail"]
