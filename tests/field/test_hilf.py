import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from soilcompact import InputError, hilf

# Converted: 2000, 2091 / 1.02 = 2050 and 2080 / 1.04 = 2000, so the peak is 2050 at z = 2 %.
POINTS = ["0:2000 kg/m3", "2:2091 kg/m3", "4:2080 kg/m3"]


def test_the_ratio_needs_no_oven():
    result = hilf(point=POINTS, field_bulk="1968 kg/m3")
    assert (result.compaction_pct, result.peak_density_kg_m3, result.water_added_pct) == approx((96, 2050, 2))
    assert (result.mdd_kg_m3, result.omc_pct, result.findings) == (None, None, ())


@given(st.floats(1500, 2100), st.floats(8, 22), st.floats(-1.5, 1.5), st.floats(0.88, 1.02))
def test_gives_what_the_oven_would(mdd, omc, offset, ratio):
    w = omc + offset
    points = []
    for z in (-3, 0, 3):
        wetted = w + z * (1 + w / 100)
        points.append(f"{z}:{(mdd - 6 * (wetted - omc) ** 2) * (1 + wetted / 100)} kg/m3")
    result = hilf(point=points, field_bulk=f"{ratio * mdd * (1 + w / 100)} kg/m3", field_w=w)
    assert (result.compaction_pct, result.mdd_kg_m3, result.omc_pct) == approx((100 * ratio, mdd, omc))
    assert result.w_offset_pct == approx(offset, abs=1e-6)


def test_from_a_sheet(cli, write):
    sheet = write("water added (%),bulk density (g/cc)\n4,2.080\n0,2.000\n2,2.091\n")
    assert cli("hilf", sheet, "--field-bulk", "1.968 g/cc", "--format", "json").json["compaction_pct"] == approx(96)


@pytest.mark.parametrize(
    "bulks, side, following", [((2000, 2080, 2150), "wet", "+6.0"), ((2050, 2050, 2030), "dry", "-2.0")]
)
def test_no_peak_no_ratio(cli, bulks, side, following):
    points = [f"--point={z}:{bulk} kg/m3" for z, bulk in zip((0, 2, 4), bulks, strict=True)]
    ran = cli("hilf", *points, "--field-bulk", "2 g/cc", "--format", "json")
    assert (ran.status, ran.json["compaction_pct"]) == (1, None)
    assert f"{side} side is missing. Compact another at {following} %" in ran.json["findings"][0]["message"]


def test_doubts(codes):
    assert codes(hilf(point=POINTS, field_bulk="2150 kg/m3"), "warning") == {"above-maximum"}
    assert codes(hilf(point=POINTS, field_bulk="2300 kg/m3"), "error") == {"above-maximum"}
    assert codes(hilf(point=[*POINTS, "2:2200 kg/m3"], field_bulk="2 g/cc")) == {"readings-differ", "below-measured"}


@pytest.mark.parametrize(
    "points, message",
    [
        (POINTS[:2], "three or more"),
        ([*POINTS[:2], "2:2090 kg/m3"], "three or more"),
        (["0:2 g/cc", "0.02:2.091 g/cc", "0.04:2.08 g/cc"], "in percent of the wet mass"),
        (["0:2 g/cc", "50:2.091 g/cc", "100:2.08 g/cc"], "in percent of the wet mass"),
        (["2.0 g/cc"], "a colon"),
    ],
)
def test_unusable_specimens_are_refused(points, message):
    with pytest.raises(InputError, match=message):
        hilf(point=points, field_bulk="2 g/cc")
