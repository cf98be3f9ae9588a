"""A specimen's weighings, and the sheet's own figures checked against them."""

import pytest

from soilcompact import proctor

DIFFER = [("readings-differ", "warning")]


def raised(test):
    return [(finding.code, finding.severity) for finding in test.findings]


def tin(w):
    """100 g of dry soil holds as many grams of water as its water content."""
    return {"tin (g)": 20, "tin + wet soil (g)": 120 + w, "tin + dry soil (g)": 120}


def weighed(w, soil):
    return tin(w) | {"mould (g)": 4000, "mould + wet soil (g)": 4000 + soil, "mould volume (cm3)": 1000}


def reduced(first, *more):
    """A test with the given rows as its third point, which by default is 2072 g at 12 %, or 1850 kg/m³ dry."""
    dry_side = [weighed(8, 1836) | {"point": 1}, weighed(10, 1980) | {"point": 2}]
    wet_side = [weighed(14, 2052) | {"point": 4}, weighed(16, 1972) | {"point": 5}]
    rows = [*dry_side, weighed(12, 2072) | first | {"point": 3}, *(row | {"point": 3} for row in more), *wet_side]
    labels = dict.fromkeys(label for row in rows for label in row)
    return proctor({label: [row.get(label) for row in rows] for label in labels}).tests[0]


@pytest.mark.parametrize(("written", "differs"), [(11.4, True), (11.5, False), (12.5, False), (12.6, True)])
def test_a_written_water_content_may_differ_from_its_tin_by_rounding_only(written, differs):
    # The tin gives 12 / 100, and rounding to a whole percent moves a figure by half a point at most.
    test = reduced({"water content (%)": written})
    assert (test.points[2].w_pct, raised(test)) == (pytest.approx(12), DIFFER * differs)


@pytest.mark.parametrize(("written", "differs"), [(11.5, True), (12.5, False), (13.1, True)])
def test_a_written_water_content_is_checked_against_the_mean_of_the_tins(written, differs):
    # (12 + 13) / 2
    test = reduced({"water content (%)": written}, tin(13))
    assert (test.points[2].w_pct, raised(test)) == (pytest.approx(12.5), DIFFER * differs)


@pytest.mark.parametrize(
    ("label", "written", "differs"),
    [
        # 0.8 % of 2072 is 16.6, and of 1850 is 14.8.
        ("wet soil (g)", 2055, True),
        ("wet soil (g)", 2056, False),
        ("wet soil (g)", 2088, False),
        ("wet soil (g)", 2089, True),
        ("bulk density (kg/m3)", 2055, True),
        ("bulk density (kg/m3)", 2056, False),
        ("bulk density (kg/m3)", 2088, False),
        ("bulk density (kg/m3)", 2089, True),
        ("dry density (kg/m3)", 1835, True),
        ("dry density (kg/m3)", 1836, False),
        ("dry density (kg/m3)", 1864, False),
        ("dry density (kg/m3)", 1865, True),
        # Under 2072 / 2 = 1036 g, "wet soil" is the sample for the tin.
        ("wet soil (g)", 1030, False),
        ("wet soil (g)", 1040, True),
    ],
)
def test_a_written_mass_or_density_is_checked_and_the_weighings_are_used(label, written, differs):
    column = [1700, 1800, written, 1800, 1700] if "dry" in label else [1836, 1980, written, 2052, 1972]
    readings = {"water content (%)": [8, 10, 12, 14, 16], "mould + wet soil (g)": [5836, 5980, 6072, 6052, 5972]}
    moulds = {"mould (g)": [4000] * 5, "mould volume (cm3)": [1000] * 5}
    test = proctor(readings | moulds | {label: column}).tests[0]
    point = test.points[2]
    assert (point.bulk_density_kg_m3, point.dry_density_kg_m3) == pytest.approx((2072, 1850))
    assert raised(test) == DIFFER * differs


@pytest.mark.parametrize(
    ("others", "mean", "differ"),
    [
        # With the first tin's 12 %: (12 + 10.1) / 2, and so on to (12 + 11 + 13.3) / 3.
        ([10.1], 11.05, False),
        ([9.9], 10.95, True),
        ([13.9], 12.95, False),
        ([14.1], 13.05, True),
        ([11.5, 13.1], 12.2, False),
        ([11, 13.3], 12.1, True),
    ],
)
def test_tins_more_than_two_points_apart_are_averaged_with_a_warning(others, mean, differ):
    test = reduced({}, *map(tin, others))
    assert (test.points[2].w_pct, raised(test)) == (pytest.approx(mean), [("tins-differ", "warning")] * differ)


@pytest.mark.parametrize("lacking", list(tin(0)))
def test_a_tin_that_lacks_a_mass_gives_way_to_the_next(lacking):
    test = reduced(tin(15) | {lacking: None}, tin(12))
    assert (test.points[2].w_pct, raised(test)) == (pytest.approx(12), [("missing-reading", "warning")])


def test_a_tin_may_be_tared():
    # (112 − 100) / (100 − 0)
    test = reduced({"tin (g)": 0, "tin + wet soil (g)": 112, "tin + dry soil (g)": 100})
    assert (test.points[2].w_pct, raised(test)) == (pytest.approx(12), [])


@pytest.mark.parametrize("slip", [{"tin (g)": 120}, {"tin + wet soil (g)": 119}, {"mould + wet soil (g)": 4000}])
def test_weighings_that_contradict_each_other_leave_the_point_out(slip):
    test = reduced(slip)
    assert [point.used for point in test.points] == [True, True, False, True, True]
    assert raised(test) == [("implausible-value", "error")]


def test_a_point_with_no_density_is_left_out_with_a_warning():
    test = reduced({"mould + wet soil (g)": None})
    assert (test.points[2].used, raised(test)) == (False, [("missing-reading", "warning")])


def test_oven_dry_soil_is_a_point():
    # The tin loses nothing, so the dry density is the bulk one: 1600 g / 1000 cm³.
    point = reduced(weighed(0, 1600)).points[2]
    assert (point.w_pct, point.dry_density_kg_m3, point.used) == (0, pytest.approx(1600), True)


def test_the_water_content_follows_from_the_two_densities():
    # 1870 / 1700 − 1, 2016 / 1800 − 1 and 1938 / 1700 − 1
    test = proctor({"bulk density (kg/m3)": [1870, 2016, 1938], "dry density (kg/m3)": [1700, 1800, 1700]}).tests[0]
    assert [point.w_pct for point in test.points] == pytest.approx([10, 12, 14])


def test_the_bulk_density_follows_from_the_dry_one(reduce):
    # 1700 × 1.08, 1800 × 1.10, and so on.
    assert [point.bulk_density_kg_m3 for point in reduce().points] == pytest.approx([1836, 1980, 2072, 2052, 1972])


def test_a_point_left_out_by_the_engineer_is_a_note(reduce):
    assert raised(reduce(exclude=1)) == [("point-excluded", "note")]


@pytest.mark.parametrize(("last", "is_above"), [(1785, False), (1787, True)])
@pytest.mark.parametrize(("w", "gs"), [(16, 2.5), (21.52, None)])
def test_a_point_above_zero_air_voids_is_warned_of(reduce, w, gs, last, is_above):
    # 1000 / (1 / 2.5 + 0.16) and 1000 / (1 / 2.9 + 0.2152) are both 1785.7.
    test = reduce((8, 10, 12, 14, w), (1700, 1800, 1850, 1820, last), gs=gs)
    assert raised(test).count(("above-saturation", "warning")) == is_above


def test_the_density_of_water_enters_the_voids(reduce):
    # e = 2.7 × 998 / 1850 − 1
    test = reduce(gs=2.7, water_density="998 kg/m3")
    assert (test.points[2].void_ratio, test.at_optimum.void_ratio) == pytest.approx((0.456541, 0.456541), abs=1e-6)


def test_written_water_contents_of_one_point_are_averaged():
    # (11.5 + 12.5) / 2
    readings = {
        "point": [1, 2, 2, 3],
        "water content (%)": [10, 11.5, 12.5, 14],
        "dry density (kg/m3)": [1700, 1800, None, 1700],
    }
    assert [point.w_pct for point in proctor(readings).tests[0].points] == pytest.approx([10, 12, 14])


def test_a_point_denser_than_its_solids_has_air_voids_but_no_saturation(reduce):
    # 1 − 2.51 × (1 / 2.5 + 0.03)
    point = reduce((1, 3, 5), (2300, 2510, 2300), gs=2.5).points[1]
    assert (point.air_voids_pct, point.saturation_pct) == (pytest.approx(-7.93), None)


def test_a_gs_is_marked_as_assumed_only_when_declared(reduce):
    assert (reduce(gs=2.7).gs_assumed, reduce(gs=2.7, gs_assumed=True).gs_assumed) == (False, True)
