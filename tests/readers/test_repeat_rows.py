"""Rows of one name are one test only where they are repeat readings of it."""

import pytest
from pytest import approx

from soilcompact import field_control

HEAD = "test,bulk density (kg/m3),water content (%)"


@pytest.fixture
def judged(write):
    return lambda text: field_control(write(text), mdd="2000 kg/m3", omc=10, min_compaction=95)


@pytest.mark.parametrize(
    ("label", "first", "alike", "unlike"),
    [
        ("method", "nuclear", "nuclear", "sand cone"),
        ("time", "09:50", "10:05", "10:06"),
        ("date", "2026-03-02", "", "2026-03-03"),
        ("location", "0+100", "0+100", "0+101"),
        ("lift", "1", "1", "2"),
        ("easting", "500", "500", "501"),
        ("required compaction (%)", "95", "95", "90"),
    ],
)
def test_a_repeat_is_of_the_same_method_time_and_place(judged, label, first, alike, unlike):
    # 2080 / 1.10 = 1891 fails alone, and the mean of 2095 / 1.10 = 1905 passes.
    joined, apart = (judged(f"{HEAD},{label}\n7,2080,10,{first}\n7,2110,10,{second}") for second in (alike, unlike))
    assert ([test.bulk_density_kg_m3 for test in joined.tests], joined.lots[0].verdict) == ([approx(2095)], "pass")
    assert ([test.verdict for test in apart.tests], apart.lots[0].verdict) == (["fail", "pass"], "fail")


@pytest.mark.parametrize(("w", "found"), [(11, [10]), (11.1, [9, 11.1])])
def test_repeats_are_within_two_points_of_water(judged, w, found):
    assert [test.w_pct for test in judged(f"{HEAD}\n7,2140,9\n7,2150,{w}").tests] == approx(found)


def test_a_row_with_only_water_is_a_further_tin(judged):
    (test, _) = judged(f"{HEAD}\n7,2145,9.5\n7,,10.5\n8,2150,10\n").tests
    assert (test.w_pct, test.dry_density_kg_m3) == approx((10, 1950))


def test_two_holes_are_never_averaged(judged):
    # 1891 and 1918.
    result = judged("test,hole volume (cm3),wet soil (g),water content (%)\n7,1000,2080,10\n7,1000,2110,10")
    assert [test.verdict for test in result.tests] == ["fail", "pass"]


@pytest.mark.parametrize(("date", "count"), [("2026-03-02", 2), ("", 3)])
def test_only_a_dated_repeat_may_stand_apart_from_its_test(judged, date, count):
    assert len(judged(f"{HEAD},date\n7,2080,10,{date}\n8,2150,10,{date}\n7,2110,10,{date}").tests) == count


def test_the_logs_compactions_are_averaged_with_their_readings(judged):
    # 2134 and 2156 are 97 and 98 %.
    (test,) = judged(f"{HEAD},compaction (%)\n7,2134,10,97.0\n7,2156,10,98.0").tests
    assert (test.compaction_pct, test.stated.compaction_pct, test.verdict) == (approx(97.5), 97.5, "pass")
