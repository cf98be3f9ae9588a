import pytest
from pytest import approx

BULK = {"bulk density (kg/m3)": 2200}
DRY = {"dry density (kg/m3)": 2000}
M = {"moisture density (kg/m3)": 200}
TINS = {"tin (g)": 20, "tin + wet soil (g)": 132, "tin + dry soil (g)": 120}


@pytest.mark.parametrize(
    "readings",
    [BULK | M, DRY | M, BULK | DRY, BULK | {"water content (%)": 10}, DRY | {"water content (%)": 10}],
    ids=str,
)
def test_any_two_gauge_figures_give_the_third(one, readings):
    # 2200 − 200 = 2000, and 200 / 2000 = 10 %.
    test = one(readings)
    assert (test.bulk_density_kg_m3, test.dry_density_kg_m3, test.w_pct) == approx((2200, 2000, 10))


@pytest.mark.parametrize(
    "readings",
    [
        BULK | M | TINS,
        BULK | M | {"oven water content (%)": 12},
        BULK | M | {"water content (%)": 12},
        DRY | M | {"water content (%)": 12},
        DRY | {"water content (%)": 10, "oven water content (%)": 12},
        DRY | {"water content (%)": 10} | TINS,
    ],
    ids=str,
)
def test_an_oven_value_replaces_the_gauges_moisture_but_not_its_bulk_density(one, codes, readings):
    # The tins give 12 / 100. An offset stands for an oven value, so it is not applied on top of one.
    test = one(readings, moisture_offset=-1)
    assert (test.w_pct, test.dry_density_kg_m3) == approx((12, 2200 / 1.12))
    assert "moisture-replaced" in codes(test)


@pytest.mark.parametrize("readings", [BULK | M, DRY | M, DRY | {"water content (%)": 10}], ids=str)
def test_offset_corrects_a_gauge(one, readings):
    assert one(readings, moisture_offset=2).dry_density_kg_m3 == approx(2200 / 1.12)


@pytest.mark.parametrize("how", [{"method": "Sand replacement"}, {"method": "CORE"}, {"hole volume (cm3)": 2000}])
def test_offset_leaves_other_methods_alone(one, how):
    assert one(BULK | {"water content (%)": 10} | how, moisture_offset=-2).w_pct == 10


def test_carbide_dial_is_on_wet_mass(one):
    assert one(BULK | {"carbide (%)": 10}).w_pct == approx(100 / 9)
    assert one(BULK | M | {"carbide (%)": 10}).w_pct == approx(100 / 9)
    assert one(BULK | {"carbide (%)": 100}).verdict == "suspect"


def test_needle_is_read_between_the_laboratorys_points(one, curves):
    # 3000 kPa is halfway from 4000 at 8 % to 2000 at 10 %. So is 300 N on 100 mm².
    for needle in ({"needle resistance (kPa)": 3000}, {"needle force (N)": 300, "needle area (mm2)": 100}):
        assert one(BULK | {"proctor": "Sand"} | needle, proctor=curves).w_pct == approx(9)


@pytest.mark.parametrize("resistance", [499, 5001])
def test_needle_is_never_extrapolated(one, codes, curves, resistance):
    test = one(BULK | {"proctor": "Sand", "needle resistance (kPa)": resistance}, proctor=curves)
    assert (test.w_pct, test.verdict) == (None, "incomplete")
    assert "outside-range" in codes(test)


def test_a_slip_in_the_water_content_does_not_pass_loose_fill(judge, codes):
    # At its true 10 % this is 1980 / 1.1 / 2000 = 90 %; with no water it would be 99 %.
    tests = judge("bulk density (kg/m3),water content (%)\n1980,10\n1980,0\n1980,0.1\n1980,1.0\n1980,10").tests
    assert [test.verdict for test in tests[:3]] == ["fail", "suspect", "suspect"]
    assert (tests[3].verdict, codes(tests[3], "error")) == ("suspect", {"far-from-optimum"})


@pytest.mark.parametrize("readings", [BULK | {"moisture density (kg/m3)": 2200}, BULK | {"dry density (kg/m3)": 2300}])
def test_impossible_water_is_suspect(one, readings):
    assert one(readings).verdict == "suspect"
