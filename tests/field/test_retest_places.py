"""A retest clears a failure only at its place and level. 1800 fails and 1950 passes."""

import pytest


@pytest.fixture
def retest(judge):
    """Judges a failure and its passing retest, with each column as a pair of cells."""

    def judged(columns, **arguments):
        first, second = (",".join(f'"{pair[at]}"' for pair in columns.values()) for at in (0, 1))
        head = f"test,retest of,dry density (kg/m3),{','.join(columns)}"
        return judge(f"{head}\nT1,,1800,{first}\nT2,T1,1950,{second}", **arguments)

    return judged


@pytest.mark.parametrize(
    ("label", "first", "near", "far"),
    [
        # The limit is 50 ft, or 15.24 m.
        ("location", "1+995", "2+010", "2+011"),
        ("location", "0+100.5", "0+115.7", "0+115.8"),
        ("location", "Sta 12+75", "Sta 13+25", "Sta 13+26"),
        ("location", "Ch 1200", "Ch 1215", "Ch 1216"),
        ("location", "Ch 1200 ft", "Ch 1250 ft", "Ch 1251 ft"),
        ("location", "km 12.2", "km 12.215", "km 12.216"),
        ("location", "Ch 12.200", "Ch 12.215", "Ch 12.216"),
        ("location", "100", "115", "116"),
        ("location", "20 m", "35 m", "36 m"),
        ("location", "99", "99", "98"),
        ("location", "0+100 7 m L", "0+100 8 m R", "0+100 9 m R"),
        ("location", "0+100 L 7 m", "0+100 R 8 m", "0+100 R 9 m"),
        ("location", "12+50 25 Lt", "12+50 25 Rt", "12+50 26 Rt"),
        ("location", "0+100 1 m R", "0+112 10 m R", "0+112 11 m R"),  # √(12² + 9²) = 15
        ("location", "Ch 100 7 m L", "Ch 100 8 m R", "Ch 100 9 m R"),
        ("location", "Ch 100 7 L", "Ch 100 8 R", "Ch 100 9 R"),
        ("location", "1+100 L 7", "1+100 R 8", "1+100 R 9"),
        ("location", "0+100 25 ft L", "0+100 25 ft R", "0+100 26 ft R"),
        ("location", "0+100 L 25 ft", "0+100 R 25 ft", "0+100 R 26 ft"),
        ("location", "km 12", "12+015", "12+016"),
        ("location", "Pad 7 m L", "Pad 8 m R", "Pad 9 m R"),
        ("location", "0+100 20 m R", "0+115", "0+116"),
        ("location", "0+100", "Same as above", "North ramp"),
        ("location", "0+100", "Same as test 1", "Same as test 5"),
        ("location", "Manhole 4", "Manhole 4, north side", "Far north of Manhole 4"),
        ("location", "North of Manhole 4", "north of manhole 4", "Manhole 4"),
        ("location", "Culvert", "Culvert inlet", "Beyond the culvert"),
        ("location", "Sta 10+00", "Sta 10+00 east of CL", "Sta 10+00 to 18+00"),
        ("location", "Pad 3", "pad 03 retest", "Pad 4"),
        ("location", "Pad", "Pad north", "Pad 2"),
        ("location", "NE corner of the pad", "Pad, NE corner", "Pad, SW corner"),
        ("location", "Block A Bay B", "block a, bay b", "Block B Bay A"),
        ("chainage (m)", "120", "135", "136"),
        ("chainage (km)", "1.2", "1.215", "1.216"),
        ("easting (m)", "5000", "5015", "5016"),
        ("easting (ft)", "5000", "5050", "5051"),
        ("latitude", "51.50000", "51.50013", "51.50014"),  # 14.5 and 15.6 m
        ("gps", "51.50000 -1.20000", "51.50013 -1.20000", "51.50014 -1.20000"),
        ("offset from CL (m)", "-7", "8", "9"),
        ("offset from CL (m)", "7 L", "8 R", "9 R"),
        ("grid", "C4", "c4", "C5"),
        ("zone", "Core", "core", "Shell"),
        ("material", "Clay, north bank", "Brown clay north", "Clay, south bank"),
        ("lift", "2", "2nd layer", "3"),
        ("lift", "Lift 02", "2R", "-2"),
        ("lift", "Subgrade", "S/G", "Subbase"),
        ("lift", "2", "same", "12"),
        ("location", "Pad lift 2", "Pad layer 2", "Pad lift 3"),
        # Levels within 0.1 m are one.
        ("elevation", "RL 102.50", "102.60", "102.61"),
        ("elevation", "FG-0.5", "Finished grade -0.5", "FG+0.5"),
        ("elevation", "FG-0.5", "ditto", "SG-0.5"),
        ("depth", "300 mm", "0.4 m", "0.41 m"),
        ("depth", "2 ft", "27 in", "28 in"),
        ("height above pipe (mm)", "300", "400", "401"),
    ],
)
def test_a_retest_clears_only_its_own_place(retest, codes, label, first, near, far):
    here, elsewhere = retest({label: (first, near)}), retest({label: (first, far)})
    assert (here.lots[0].verdict, here.tests[0].replaced_by) == ("pass", "T2")
    assert (elsewhere.lots[0].verdict, elsewhere.tests[0].replaced_by) == ("fail", None)
    assert (elsewhere.tests[1].verdict, "retest-unlike" in codes(elsewhere.tests[1], "warning")) == ("pass", True)


@pytest.mark.parametrize(("level", "verdict"), [(10.3, "pass"), (10.31, "fail")])
def test_one_lift_may_slope_by_300_mm(retest, level, verdict):
    assert retest({"lift": (2, 2), "elevation": (10.0, level)}).lots[0].verdict == verdict


@pytest.mark.parametrize(("north", "verdict"), [(809, "pass"), (810, "fail")])
def test_coordinates_in_two_columns_give_one_distance(retest, north, verdict):
    # √(12² + 9²) = 15 and √(12² + 10²) = 15.6.
    assert retest({"easting": (500, 512), "northing": (800, north)}).lots[0].verdict == verdict


@pytest.mark.parametrize(("place", "verdict"), [("0+105", "pass"), ("0+106", "fail")])
def test_the_contract_may_set_the_distance(retest, write, place, verdict):
    spec = write('min_compaction_pct = 95\nretest_within = "5 m"', "spec.toml")
    assert retest({"location": ("0+100", place)}, spec=spec).lots[0].verdict == verdict


@pytest.mark.parametrize(
    ("units", "told"),
    [("metric", "61 m away, and must be within 15.2 m"), ("us", "200 ft away, and must be within 50 ft")],
)
def test_the_distance_is_told(retest, units, told):
    test = retest({"location": ("10+00", "12+00")}, units=units).tests[1]
    assert any(told in finding.message for finding in test.findings)


def test_a_retest_with_no_place_takes_its_tests(retest):
    result = retest({"location": ("0+100", ""), "lift": (2, "")})
    assert (result.lots[0].verdict, result.tests[1].location, result.tests[1].lift) == ("pass", "0+100", "2")


def test_an_engineer_may_accept_a_retest_from_further_off(retest):
    assert retest({"location": ("0+100", "0+120")}, accept="T2:retest-unlike=All reworked").lots[0].verdict == "pass"


@pytest.mark.parametrize(("last", "verdict"), [("0+115", "pass"), ("0+120", "fail")])
def test_a_chain_of_retests_cannot_walk_away(judge, last, verdict):
    log = f"test,retest of,location,dry density (kg/m3)\nT1,,0+100,1800\nT2,T1,0+110,1800\nT3,T2,{last},1950"
    assert judge(log).lots[0].verdict == verdict


@pytest.mark.parametrize(
    ("dates", "times", "is_later"),
    [
        (("2026-03-02", "2026-03-02"), ("", ""), True),
        (("2026-03-02", "2026-03-02"), ("09:00", ""), True),
        (("2026-03-02", "2026-03-02"), ("09:00", "09:01"), True),
        (("2026-03-02", "2026-03-02"), ("09:00", "09:00"), False),
        (("2026-03-02", "2026-03-02"), ("2:00 pm", "11:00 am"), False),
        (("2026-03-02", "2026-03-03"), ("14:00", "08:00"), True),
        (("2026-03-02", "2026-03-01"), ("08:00", "14:00"), False),
        (("2026-03-02", ""), ("", ""), False),
        (("", "2026-03-02"), ("", ""), False),
    ],
)
def test_a_retest_may_be_of_the_same_day_but_must_be_later(retest, codes, dates, times, is_later):
    result = retest({"date": dates, "time": times})
    found = (result.lots[0].verdict, result.tests[1].verdict, codes(result.tests[1], "error"))
    assert found == (("pass", "pass", set()) if is_later else ("fail", "suspect", {"retest-date"}))


@pytest.mark.parametrize(
    ("failure", "success", "verdict", "is_unsure"),
    [
        ("T2,2026-03-03,10:00", "T3,2026-03-03,11:00", "pass", False),
        ("T2,2026-03-03,11:00", "T3,2026-03-03,10:00", "fail", False),
        ("T3,2026-03-03,10:00", "T2,2026-03-03,11:00", "pass", False),
        ("T3,2026-03-03,11:00", "T2,2026-03-04,10:00", "pass", False),
        ("T9,2026-03-03,", "T10,2026-03-03,", "pass", False),
        ("T10,2026-03-03,", "T9,2026-03-03,", "fail", False),
        ("T3,2026-03-03,", "T2,2026-03-03,10:00", "fail", True),
    ],
)
def test_of_two_retests_the_last_counts_or_else_the_worst(judge, codes, failure, success, verdict, is_unsure):
    head = "test,date,time,retest of,dry density (kg/m3)\nT1,2026-03-02,,,1800"
    for rows in (f"{failure},T1,1850\n{success},T1,1950", f"{success},T1,1950\n{failure},T1,1850"):
        result = judge(f"{head}\n{rows}")
        (counting,) = (test for test in result.tests if not test.replaced_by)
        assert (result.lots[0].verdict, "retest-date" in codes(counting, "warning")) == (verdict, is_unsure)
