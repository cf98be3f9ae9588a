"""Where one remedy gives way to another. The maximum is 2000 at 10 %, and 1800 fails."""

import pytest

DRY, W = "dry density (kg/m3)", "water content (%)"


@pytest.mark.parametrize(
    ("w", "start"), [(7.9, "Too dry"), (8.1, "The water is right"), (11.9, "The water is right"), (12.1, "Too wet.")]
)
def test_with_no_window_two_points_from_the_optimum_are_to_blame(one, w, start):
    assert one({DRY: 1800, W: w}).remedy.startswith(start)


@pytest.mark.parametrize(("gs", "wettest"), [(2.7, 14.54), (None, 15.86)])
def test_rolling_is_hopeless_beyond_two_percent_of_air_at_the_target(one, gs, wettest):
    # 0.98 / 1.9 − 1 / Gs, with a Gs of 2.8 where there is none.
    found = ["no rolling can reach" in one({DRY: 1800, W: wettest + step}, gs=gs).remedy for step in (-0.05, 0.05)]
    assert found == [False, True]


@pytest.mark.parametrize(
    ("limits", "w", "aim"),
    [
        ("min 11", 9, "13.0"),
        ("max 9", 11, "7.0"),
        ("-3 to -1", 11, "8.0"),
        ("-2 to 0", 11, "9.0"),
        ("-1 to 3", 8, "10.0"),
    ],
)
def test_the_water_to_aim_at_is_well_inside_the_limits(one, limits, w, aim):
    # Two points inside a single limit, the optimum if it is inside, or else the middle.
    assert f" {aim} %" in one({DRY: 1950, W: w, "moisture limits": limits}).remedy


@pytest.mark.parametrize(("w", "start"), [(10, "Denser than"), (7, "Too dry")])
def test_fill_that_is_too_dense_is_loosened_unless_its_water_is_wrong(one, write, w, start):
    spec = write("max_compaction_pct = 98\nmoisture_window_pct = [-2, 2]", "spec.toml")
    assert one({DRY: 1980, W: w}, spec=spec).remedy.startswith(start)


def test_too_much_air_with_no_curve(one):
    # 1 − 1.8 × (1 / 2.7 + 0.1) = 15.3 %.
    test = one({DRY: 1800, W: 10}, mdd=None, omc=None, min_compaction=None, gs=2.7, max_air_voids=10)
    assert test.remedy.startswith("Too much air")


@pytest.mark.parametrize(("dry", "is_questioned"), [(1498, True), (1500, False)])
def test_under_three_quarters_of_the_maximum_the_reading_is_questioned(one, dry, is_questioned):
    assert one({DRY: dry, W: 10}).remedy.startswith("Check the reading") == is_questioned


@pytest.mark.parametrize(
    ("dry", "w", "is_named"),
    [(1900, 10, True), (1900, 7.1, True), (1900, 6.9, False), (2045, 10, True), (2055, 10, False)],
)
def test_a_curve_fits_within_three_points_of_water_and_five_of_compaction(one, curves, dry, w, is_named):
    # All are far above the clay's 1800. The sand's is 2000 at 10 %, and rolled fill is about 97.5 % of it.
    assert ("fits better" in one({DRY: dry, W: w, "proctor": "Clay"}, proctor=curves).remedy) == is_named
