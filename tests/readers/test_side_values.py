"""What a form states beside its readings."""

import pytest

import soilcompact

POINTS = "water content (%),dry density (pcf)\n6,118\n8,122\n10,124\n12,122\n14,118\n"


def warnings(owner):
    return [finding.code for finding in owner.findings if finding.severity == "warning"]


@pytest.fixture
def curve(write):
    return lambda top, **flags: soilcompact.proctor(write(top + "\n" + POINTS), **flags).tests[0]


@pytest.mark.parametrize(
    ("top", "standard"),
    [
        ("Standard,ASTM D698\nMethod,C", "astm-d698-c"),
        ("Procedure,B\nStandard,ASTM D1557", "astm-d1557-b"),
        ("Standard,BS 1377\nMethod,4.5 kg rammer", "bs-heavy"),
        ("Standard,ASTM D698 method B\nMethod,Moist", "astm-d698-b"),
        ("Standard,BS 1377-4:1990 Clause 3.4", "bs-light-cbr"),
        ("Standard,BS 1377-4:1990 Clause 3.6", "bs-heavy-cbr"),
        ("Standard,BS 1377-4:1990 Clause 3.5", "bs-heavy"),
    ],
)
def test_a_standard_and_its_method(curve, top, standard):
    assert curve(top).standard == standard


def test_a_name_that_several_standards_share_suggests_them(curve):
    assert any("astm-d1557" in finding.message for finding in curve("Standard,Modified Proctor").findings)
    with pytest.raises(soilcompact.InputError, match="is-light"):
        curve("", standard="Standard Proctor")


@pytest.mark.parametrize(
    "label",
    ["Percent retained on 3/4 in", "% retained on No. 4", "Retained on 20mm (%)", "+3/4 in (%)", "Plus No. 4 (%)"],
)
def test_stones_on_a_sieve_are_used(curve, label):
    stony, fine = (curve(f"{label},{share}") for share in (18, 4))
    # 1 / (0.82 / 1986.3 + 0.18 / 2600), since 124 pcf is 1986.3 kg/m³.
    assert (stony.corrected.mdd_kg_m3, fine.corrected) == (pytest.approx(2074.4, abs=0.1), None)


@pytest.mark.parametrize("label", ["Oversize fraction (%)", "Coarse fraction (%)"])
def test_a_fraction_in_percent(curve, label):
    assert curve(f"{label},18").oversize_pct == pytest.approx(18)


@pytest.mark.parametrize(
    ("line", "count"),
    [("Rammer weight (lb),10", 1), ("Rammer weight (lb),5.5", 0), ("No. of layers,5", 1), ("No. of layers,3", 0)],
)
def test_apparatus_is_checked_against_the_standard(curve, line, count):
    assert warnings(curve(f"Standard,ASTM D698\n{line}")) == ["readings-differ"] * count


@pytest.mark.parametrize(("mould", "count"), [("Mould (g)", 1), ("Mould + base (g)", 0)])
def test_a_base_plate_weighed_apart_is_pointed_out(write, mould, count):
    top = f"{mould},2260\nBase plate (g),200\nMould volume (cc),1000\nMould + base + soil (g),w (%)\n"
    test = soilcompact.proctor(write(top + "4096,8\n4332,12\n4232,16\n")).tests[0]
    assert warnings(test) == ["reading-assumed"] * count


def borrow(write, headers, cells, **flags):
    """1800 m³ at 1.6 is 1600 m³ of fill at 1.8."""
    pits = write(f"pit,dry density (t/m3),{headers}\nA,1.6,{cells}\n")
    return soilcompact.borrow(fill_volume="1600 m3", fill_dry="1.8 g/cc", pits=pits, **flags)


@pytest.mark.parametrize(
    ("headers", "cells", "cost", "codes"),
    [
        ("Rate (Rs per 100 m3)", "600", 1800 * 6, []),
        ("price ($/1000 m3)", "6000", 1800 * 6, []),
        ("price (/m3),available (1000 m3)", "6,0.9", 900 * 6, []),
        ("price (/m3),available ('000 m3)", "6,0.9", 900 * 6, []),
        ("price (/m3),available (x10^3 m3)", "6,0.9", 900 * 6, []),
        ("price (/m3),available (million m3)", "6,0.0009", 900 * 6, []),
        ("haul cost ($/m3)", "2", 1800 * 2, []),
        ("haul cost ($/m3),distance (km)", "2,10", 1800 * 2, ["unit-assumed"]),
        ("haul cost ($/m3/km),distance (km)", "2,10", 1800 * 20, []),
        ("haul cost ($/m3/mi),distance (km)", "2,16.09344", 1800 * 20, []),
        ("haul cost,distance (km)", "2,10", 1800 * 20, ["unit-assumed"]),
        ("price,available (yd3)", "6,9000", 1800 * 6, ["unit-assumed"]),
    ],
)
def test_prices_and_quantities_of_pits(write, headers, cells, cost, codes):
    result = borrow(write, headers, cells)
    assert (result.cost, warnings(result)) == (pytest.approx(cost), codes)


def test_a_flag_for_haulage_wins_with_its_own_basis(write):
    assert borrow(write, "haul cost ($/m3),distance (km)", "2,10", haul_price=0.5).cost == pytest.approx(1800 * 5)
    assert borrow(write, "haul cost ($/m3/km),distance (km)", "2,10", haul_price="3/m3").cost == pytest.approx(1800 * 3)


def log(write, text):
    return soilcompact.field_control(write(text), mdd="120.5 pcf", omc=10, min_compaction=95)


@pytest.mark.parametrize(
    "header", ["% Retained on No. 4", "% +4 Material", "+3/4 (%)", "Retained on 19 mm IS sieve (%)"]
)
def test_a_logs_names_for_oversize(write, header):
    assert log(write, f"Test,Wet Density (pcf),% Moisture,{header}\n1,129,9,20\n").tests[0].oversize_pct == 20


@pytest.mark.parametrize("header", ["Gravel (%)", "Stones picked out by hand (%)"])
def test_a_column_that_may_be_stones_cannot_leave_a_pass(write, header):
    # 129 / 1.09 / 120.5 is 98.2 %, and with a fifth of stones at Gs 2.6 the maximum is 127.0 pcf and it is 93.2 %.
    assert log(write, f"Test,Wet Density (pcf),w (%),{header}\n1,129,9,20\n").tests[0].verdict in ("fail", "suspect")


@pytest.mark.parametrize("header", ["Density Std Count", "Std. Density Count", "DS"])
@pytest.mark.parametrize("name", ["STD", "Std count", "Standard"])
@pytest.mark.parametrize(("count", "verdict"), [(2300, "suspect"), (2450, "pass")])
def test_a_standardisation_row_lends_its_count_and_is_no_test(write, header, name, count, verdict):
    rows = f"{name},2026-03-02,,,{count},2450\n1,2026-03-02,129,10,,\n2,2026-03-02,130,10,,\n"
    result = log(write, f"test,date,wet density (pcf),w (%),{header},density count mean\n{rows}")
    assert [test.verdict for test in result.tests] == [verdict] * 2


def test_an_undated_test_may_rest_on_a_rejected_count(write):
    header = "test,date,wet density (pcf),w (%),density standard count,density count mean\n"
    undated = log(write, header + "1,2026-03-02,129,10,2300,2450\n2,,129,10,,\n").tests[1]
    assert [(finding.code, finding.severity) for finding in undated.findings] == [("standard-count", "error")]


@pytest.mark.parametrize("header", ["Rapid moisture meter reading (%)", "RMM reading (%)"])
def test_a_rapid_moisture_meter_reads_the_wet_mass(write, header):
    assert log(write, f"Test,Wet Density (pcf),{header}\n1,129,12\n").tests[0].w_pct == pytest.approx(1200 / 88)
