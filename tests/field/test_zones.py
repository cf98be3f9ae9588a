"""Limits by zone, material and depth. The general limit is 92 %, a zone's is 97 %, and 1900 is 95 %."""

import pytest

DRY, W = "dry density (kg/m3)", "water content (%)"
INSIDE, OUTSIDE, UNKNOWN = "fail", "pass", "suspect"


@pytest.fixture
def spec(write):
    def with_zones(*zones, general="min_compaction_pct = 92"):
        return write("\n[[zone]]\n".join((general, *zones)), "spec.toml")

    return with_zones


@pytest.mark.parametrize(
    ("name", "row", "verdict"),
    [
        ("Subgrade", {"zone": "SUB-GRADE"}, INSIDE),
        *(("Subgrade", {column: "Subgrade"}, INSIDE) for column in ("material", "lift", "lot", "location")),
        *(("Subgrade", {"zone": text}, OUTSIDE) for text in ("General fill", "Fill", "Embankment")),
        *(("Subgrade", {"zone": text}, UNKNOWN) for text in ("", "Subgrde", "SG", "Upper subgrade", "Road box")),
        *(("A1", {"lot": "A1"}, UNKNOWN), ("Cap", {"lot": "Cap"}, INSIDE)),
    ],
)
def test_a_zone_by_its_name(one, spec, name, row, verdict):
    zoned = spec(f'name = "{name}"\nmin_compaction_pct = 97')
    assert one({DRY: 1900, **row}, spec=zoned).verdict == verdict
    dense = one({DRY: 1960, **row}, spec=zoned)
    assert (dense.verdict, len(dense.findings)) == ("pass", int(verdict == UNKNOWN))


@pytest.mark.parametrize("column", ["zone", "material"])
@pytest.mark.parametrize(
    ("name", "other", "verdict"),
    [
        *(("Subgrade", "Road box", OUTSIDE), ("Subgrade", "Sabgrade", UNKNOWN), ("Subgrade", "Sbg", UNKNOWN)),
        *(("Subgrade", "SG", UNKNOWN), ("Subgrade", "Upgraded", OUTSIDE)),
        *(("Subgrade", "S", OUTSIDE), ("Subgrade", "Bad", OUTSIDE), ("Zone 1", "Zone 2", OUTSIDE)),
        *(("Core 1", "Core", UNKNOWN), ("Select fill", "Rock fill", OUTSIDE), ("Type A", "Type B", OUTSIDE)),
    ],
)
def test_a_log_that_uses_the_zones_name_means_another_by_another(judge, spec, column, name, other, verdict):
    log = f"test,{DRY},{column}\n1,1900,{name}\n2,1900,{other}"
    result = judge(log, spec=spec(f'name = "{name}"\nmin_compaction_pct = 97'))
    assert [(test.verdict, test.required_pct) for test in result.tests] == [(INSIDE, 97), (verdict, 92)]


@pytest.mark.parametrize(
    ("material", "verdict"), [("clay", INSIDE), ("Gravel", OUTSIDE), ("Silty clay", UNKNOWN), ("", UNKNOWN)]
)
def test_a_zone_by_its_material(one, spec, material, verdict):
    zoned = spec('material = "Clay"\nmin_compaction_pct = 97')
    assert one({DRY: 1900, "material": material}, spec=zoned).verdict == verdict


@pytest.mark.parametrize(
    ("depth", "units", "verdict"),
    [
        *(
            ("0.49 m", "metric", OUTSIDE),
            ("0.5 m", "metric", INSIDE),
            ("1.5 m", "metric", INSIDE),
            ("1.51 m", "metric", OUTSIDE),
        ),
        *(("600-900 mm", "metric", INSIDE), ("400-500 mm", "metric", UNKNOWN), ("1.5-1.8 m", "metric", UNKNOWN)),
        *(("", "metric", UNKNOWN), ("top", "metric", UNKNOWN)),
        # These may be the depth of the probe.
        *(("300 mm", "metric", UNKNOWN), ("12 in", "us", UNKNOWN), ("301 mm", "metric", OUTSIDE)),
        # A bare number may be in millimetres, or in feet.
        *(("600", "metric", UNKNOWN), ("2000", "metric", OUTSIDE), ("3", "metric", OUTSIDE), ("3", "us", UNKNOWN)),
        *(("3 ft", "us", INSIDE), ("19.6 in", "us", OUTSIDE), ("19.7 in", "us", INSIDE), ("50", "us", UNKNOWN)),
    ],
)
def test_a_zone_by_its_depth(one, spec, depth, units, verdict):
    zoned = spec('from_depth = "0.5 m"\nto_depth = "1.5 m"\nmin_compaction_pct = 97')
    assert one({DRY: 1900, "depth": depth}, spec=zoned, units=units).verdict == verdict


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ({"material": "Clay", "depth": "0.1 m"}, INSIDE),
        ({"material": "Clay", "depth": "2 m"}, OUTSIDE),
        ({"material": "Gravel", "depth": ""}, OUTSIDE),
        ({"material": "Clay", "depth": ""}, UNKNOWN),
        ({"zone": "Cap"}, INSIDE),
    ],
)
def test_a_zone_with_two_conditions_needs_both_or_its_name(one, spec, row, verdict):
    zoned = spec('name = "Cap"\nmaterial = "Clay"\nto_depth = "1 m"\nmin_compaction_pct = 97')
    assert one({DRY: 1900, **row}, spec=zoned).verdict == verdict


@pytest.mark.parametrize(("zone", "verdict"), [("Landscape", "pass"), ("", "fail")])
def test_an_easier_zone_applies_only_where_it_is_named(one, spec, zone, verdict):
    assert one({DRY: 1720, "zone": zone}, spec=spec('name = "Landscape"\nmin_compaction_pct = 85')).verdict == verdict


@pytest.mark.parametrize(
    ("key", "easy", "strict", "code"),
    [
        ("min_compaction_pct", 95, 98, "low-compaction"),
        ("max_compaction_pct", 100, 97, "high-compaction"),
        ("max_air_voids_pct", 10, 5, "high-air-voids"),
        ("min_saturation_pct", 70, 85, "low-saturation"),
        ("min_relative_density_pct", 70, 95, "low-relative-density"),
        ("moisture_window_pct", [-2, 2], [1, 3], "too-dry"),
        ("moisture_window_pct", [-2, 2], [-3, -1], "too-wet"),
        ("moisture_window_of_optimum_pct", [-20, 20], [10, 30], "too-dry"),
        ("effort", '"standard"', '"modified"', "wrong-effort"),
    ],
)
def test_of_two_zones_the_stricter_counts(one, codes, spec, key, easy, strict, code):
    # 97.5 % at the optimum, with 8.3 % of air, 70.2 % saturation, and Dr = 450 / 500 × 2000 / 1950 = 92.3 %.
    row = {DRY: 1950, W: 10, "gs": 2.7, "material": "Clay", "standard": "ASTM D698", "dry min (kg/m3)": 1500}
    zoned = spec(f'name = "Core"\n{key} = {strict}', f'material = "Clay"\n{key} = {easy}')
    found = [codes(one({**row, "zone": z}, spec=zoned, dry_max="2000 kg/m3"), "error") for z in ("Core", "Fill")]
    assert found == [{code}, set()]


@pytest.mark.parametrize(("zone", "verdict"), [("Core", "pass"), ("General fill", "incomplete")])
def test_a_test_outside_every_zone_has_nothing_to_pass(one, spec, zone, verdict):
    zoned = spec('name = "Core"\nmin_compaction_pct = 95', general="")
    assert one({DRY: 1950, "zone": zone}, spec=zoned).verdict == verdict
