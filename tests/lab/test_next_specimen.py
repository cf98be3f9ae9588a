"""When a test needs a further specimen, and at what water content. The usual step is 2 points."""

import pytest


def raised(test):
    return {(finding.code, finding.severity) for finding in test.findings}


@pytest.mark.parametrize(
    ("w", "dry", "following"),
    [
        ((8, 10), (1700, 1800), 12),
        ((8, 10), (1800, 1800), 12),
        ((8, 10), (1800, 1700), 6),
        ((8, 8), (1800, 1800), 10),
        # Never below half of the driest, 3 / 2, and under 1 % there is no drier: 5 + 2.
        ((3, 5), (1800, 1700), 1.5),
        ((1, 5), (1800, 1700), 0.5),
        ((0.9, 5), (1800, 1700), 7),
    ],
)
def test_under_three_points_the_next_goes_uphill(reduce, w, dry, following):
    test = reduce(w, dry)
    assert (test.status, test.next_w_pct) == ("too-few-points", pytest.approx(following))
    assert ("too-few-points", "error") in raised(test)


@pytest.mark.parametrize(
    ("w", "dry", "following"),
    [
        ((8, 10, 12), (1800, 1800, 1800), 14),
        ((8, 10, 12), (1780, 1700, 1800), 14),
        ((8, 10, 12, 14), (1800, 1780, 1750, 1700), 6),
        ((1, 4, 7), (1800, 1750, 1700), 0.5),
        # Soil that is nearly dry, or that bulks, gains nothing from a drier specimen.
        ((0.9, 4, 7), (1800, 1750, 1700), None),
        ((4, 7, 10), (1800, 1700, 1780), None),
    ],
)
def test_with_no_peak_the_next_goes_past_the_highest_end(reduce, w, dry, following):
    test = reduce(w, dry)
    assert (test.status, test.next_w_pct) == ("no-peak", pytest.approx(following))
    assert ("no-peak", "error") in raised(test)


def test_a_fit_that_misses_the_peak_of_the_points_asks_for_no_specimen(reduce):
    # The parabola opens upward, for 2 × 1790 − 1700 − 2 × 1800 − 1700 + 2 × 1790 = 160 is above zero.
    test = reduce(dry=(1790, 1700, 1800, 1700, 1790), fit="parabola", free_draining=True)
    assert (test.status, test.next_w_pct) == ("no-peak", None)


@pytest.mark.parametrize(("dry", "following"), [((1700, 1750, 1800, 1800), 16), ((1800, 1800, 1750, 1700), 6)])
def test_an_end_that_ties_for_highest_wants_a_point_beyond_it(reduce, dry, following):
    test = reduce((8, 10, 12, 14), dry)
    assert (test.status, test.next_w_pct) == ("ok", pytest.approx(following))
    assert raised(test) == {("too-few-points", "warning")}


@pytest.mark.parametrize(
    ("w", "dry", "following"),
    [
        # ASTM asks for two points on each side, and a point at the optimum is on neither.
        ((8, 10, 12, 14, 16), (1700, 1800, 1850, 1800, 1700), None),
        ((9, 11, 13, 15), (1700, 1800, 1800, 1700), None),
        ((10, 12, 14, 16), (1800, 1850, 1800, 1700), 8),
        ((8, 10, 12, 14), (1700, 1800, 1850, 1800), 16),
    ],
)
def test_the_next_goes_on_the_side_that_is_short_of_points(reduce, w, dry, following):
    # The optimum is 12 % throughout: the highest point, or the middle of a symmetric curve.
    test = reduce(w, dry, standard="astm-d698", fit="highest" if 12 in w else None)
    assert test.next_w_pct == pytest.approx(following)
    assert raised(test) == ({("too-few-points", "warning")} if following else set())


@pytest.mark.parametrize(
    ("w", "dry", "following"),
    [
        # A gap is wide from 4.5 points: 12 − 4.6 / 2, or else 7.6 − 2.
        ((7.4, 12, 14, 16), (1750, 1850, 1800, 1700), 9.7),
        ((7.6, 12, 14, 16), (1750, 1850, 1800, 1700), 5.6),
        # A gap on the side that has more points is passed over: 10 − 2.
        ((10, 12, 14, 20), (1800, 1850, 1800, 1650), 8),
    ],
)
def test_a_wide_gap_on_the_short_side_is_filled_first(reduce, w, dry, following):
    assert reduce(w, dry, standard="is-light", fit="highest").next_w_pct == pytest.approx(following)


@pytest.mark.parametrize(
    ("w", "dry", "following"),
    [
        # (7 + 12) / 2 before (2 + 7) / 2, and (12 + 17) / 2 before (17 + 22) / 2.
        ((2, 7, 12, 13, 14, 15), (1650, 1750, 1850, 1830, 1800, 1750), 9.5),
        ((9, 10, 11, 12, 17, 22), (1750, 1800, 1830, 1850, 1750, 1620), 14.5),
    ],
)
def test_of_two_wide_gaps_the_one_nearer_the_peak_is_filled(reduce, write, w, dry, following):
    test = reduce(w, dry, standard=write("min_points = 7", "own.toml"), fit="highest")
    assert test.next_w_pct == pytest.approx(following)


def test_three_points_do_where_the_standard_sets_no_number(reduce):
    test = reduce((10, 12, 14), (1800, 1850, 1800), standard="aashto-t99-a")
    assert (test.next_w_pct, raised(test)) == (None, set())


@pytest.mark.parametrize(
    ("w", "is_wide"),
    [
        ((6, 10, 12, 14, 18), False),
        ((5.96, 10, 12, 14, 18), False),
        ((5.94, 10, 12, 14, 18), True),
        ((6, 10, 12, 14, 18.1), True),
    ],
)
def test_a_gap_that_rounds_to_over_the_4_points_of_astm_is_a_note(reduce, w, is_wide):
    assert raised(reduce(w, standard="astm-d698")) == ({("wide-gap", "note")} if is_wide else set())


@pytest.mark.parametrize(("dry", "following"), [((1700, 1800, 1790, 1800), 16), ((1800, 1790, 1800, 1700), 6)])
def test_the_tying_end_need_not_be_beside_the_top(reduce, dry, following):
    assert reduce((8, 10, 12, 14), dry).next_w_pct == pytest.approx(following)


def test_with_both_sides_as_short_the_next_goes_wetter(reduce):
    assert reduce((10, 12, 14), (1800, 1850, 1800), standard="is-light").next_w_pct == pytest.approx(16)
