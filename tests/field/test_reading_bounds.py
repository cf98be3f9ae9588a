"""Each bound on a field reading, from both sides."""

import pytest
from pytest import approx

from soilcompact import InputError, hilf

BULK, DRY, W = "bulk density (kg/m3)", "dry density (kg/m3)", "water content (%)"
HOLE, SOIL = "hole volume (cm3)", "wet soil (g)"
NO_CURVE = {"mdd": None, "omc": None, "min_compaction": None}


@pytest.mark.parametrize(
    ("particle", "least"),
    [(4.75, 710), (4.8, 1415), (12.5, 1415), (12.6, 2125), (25, 2125), (25.1, 2830), (50, 2830), (75, 2830)],
)
def test_the_least_hole_for_each_size_of_particle(one, particle, least):
    tests = [one({HOLE: size, SOIL: size * 2.145, W: 10}, max_particle=f"{particle} mm") for size in (least - 1, least)]
    assert [test.verdict for test in tests] == ["suspect", "pass"]


def test_a_core_may_be_smaller_than_a_hole(one):
    assert (
        one({"cutter volume (cm3)": 500, "cutter (g)": 400, "cutter + wet soil (g)": 1472.5, W: 10}).verdict == "pass"
    )
    assert one({"method": "drive cylinder", HOLE: 500, SOIL: 1072.5, W: 10}).verdict == "pass"


@pytest.mark.parametrize(("sand", "verdict"), [(999, "suspect"), (1000, "pass"), (2000, "pass"), (2001, "suspect")])
def test_poured_sand_is_from_1000_to_2000(one, sand, verdict):
    # Two litres of it, so that the soil is 2145 / 1.10 = 1950.
    assert one({"sand in hole (g)": 2 * sand, SOIL: 4290, W: 10, "sand density (kg/m3)": sand}).verdict == verdict


@pytest.mark.parametrize(("cone", "is_told"), [(1505.5, False), (1506.5, True), (1493.5, True)])
def test_the_sand_in_the_cone_is_within_four_thousandths_of_its_weighings(one, codes, cone, is_told):
    # 6000 − 4500 = 1500, which allows 6 g.
    weighed = {"cone before (g)": 6000, "cone after (g)": 4500, "jar before (g)": 7000, "jar after (g)": 2500}
    test = one({**weighed, SOIL: 4290, W: 10}, sand_density="1500 kg/m3", sand_in_cone=f"{cone} g")
    assert ("readings-differ" in codes(test), test.verdict) == (is_told, "pass")


@pytest.mark.parametrize(("written", "is_told"), [(2128, False), (2127, True), (2162, False), (2163, True)])
def test_a_written_bulk_density_may_be_off_by_its_rounded_working(one, codes, written, is_told):
    # 0.8 % of 2145 is 17.2.
    assert ("readings-differ" in codes(one({HOLE: 2000, SOIL: 4290, BULK: written, W: 10}))) == is_told


def test_a_hole_whose_soil_is_dried_whole_gives_its_water(one):
    test = one({HOLE: 2000, SOIL: 4290, "dry soil (g)": 3900})
    assert (test.w_pct, test.dry_density_kg_m3) == approx((10, 1950))


@pytest.mark.parametrize(("bulk", "is_possible"), [(399, False), (400, True), (3600, True), (3601, False)])
def test_a_bulk_density_is_from_400_to_3600(one, codes, bulk, is_possible):
    assert ("implausible-value" not in codes(one({BULK: bulk}, **NO_CURVE))) == is_possible


@pytest.mark.parametrize("fault", [{"gs": 27}, {"oversize (%)": 20, "oversize gs": 26}, {"oversize (%)": 100}])
def test_solids_that_cannot_exist_are_suspect(one, codes, fault):
    test = one({DRY: 1950, W: 5, **fault})
    assert (test.verdict, "implausible-value" in codes(test)) == ("suspect", True)


@pytest.mark.parametrize(
    ("spread", "found"), [(4.5, []), (5.5, ["below"]), (19.5, ["below"]), (20.5, ["off", "below"])]
)
def test_how_far_a_hilf_specimen_may_lie_from_the_parabola(spread, found):
    # The two at 2 % convert to 2050 ± the spread, and the top stays at 2050.
    middle = [f"2:{(2050 + side * spread) * 1.02} kg/m3" for side in (-1, 1)]
    result = hilf(point=["0:2000 kg/m3", *middle, "4:2080 kg/m3"], field_bulk="2 g/cc")
    codes = {"off": "readings-differ", "below": "below-measured"}
    assert [(f.code, f.severity) for f in result.findings] == [(codes[name], "warning") for name in found]


def test_hilf_specimens_cannot_lose_more_water_than_the_soil_has():
    # Drying off 4 % of the wet mass needs w = 0.04 / 0.96 = 4.17 %. They convert to 2000, 2050 and 2000.
    asked = {"point": ["-4:1920 kg/m3", "-2:2009 kg/m3", "0:2000 kg/m3"], "field_bulk": "2 g/cc"}
    assert hilf(**asked, field_w=4.2).w_offset_pct == approx(2 * 1.042)
    with pytest.raises(InputError, match="cannot lose"):
        hilf(**asked, field_w=4.1)


@pytest.mark.parametrize(
    ("unit", "own", "given", "other"),
    [("pcf", 125, 124.6, 124.4), ("pcf", 125.3, 125.26, 125.24), ("kN/m3", 19.7, 19.66, 19.64)],
)
def test_a_maximum_is_as_precise_as_it_is_written(one, unit, own, given, other):
    # With no rounding, a test just on 95 % of the given maximum is under 95 % of the log's own.
    def verdict(mdd):
        row = {f"dry density ({unit})": round(mdd * 0.95 + 1e-4, 4), f"mdd ({unit})": own}
        return one(row, mdd=f"{mdd} {unit}", rounding="none").verdict

    assert (verdict(given), verdict(other)) == ("pass", "suspect")


@pytest.mark.parametrize(
    ("given", "w", "verdict"),
    [(10.4, 12.3, "pass"), (10.6, 12.3, "suspect"), (9.6, 7.7, "pass"), (9.4, 7.7, "suspect")],
)
def test_an_optimum_is_as_precise_as_it_is_written(one, given, w, verdict):
    # The log's 10 stands for 9.5 to 10.5, and each water content is 2.3 from it.
    row = {DRY: 1950, W: w, "mdd (kg/m3)": 2000, "omc (%)": 10}
    assert one(row, omc=given, moisture_window=(-2, 2)).verdict == verdict
