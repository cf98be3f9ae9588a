import pytest

from soilcompact import InputError, standards
from soilcompact.lab.standards import recognise_standard, rounded_result

ALL = standards().standards
# The start of the ID; the rammer in kg, its drop in mm and the layers.
RAMMERS = {
    "astm-d698": (2.495, 304.8, 3),
    "astm-d1557": (4.536, 457.2, 5),
    "aashto-t99": (2.495, 305, 3),
    "aashto-t180": (4.54, 457, 5),
    "is-light": (2.6, 310, 3),
    "is-heavy": (4.9, 450, 5),
    "bs-light": (2.5, 300, 3),
    "bs-heavy": (4.5, 450, 5),
    "en-standard": (2.5, 305, 3),
    "en-modified": (4.5, 457, 5),
    "as-standard": (2.7, 300, 3),
    "as-modified": (4.9, 450, 5),
}


def one(name):
    return standards(name).standards[0]


@pytest.mark.parametrize("standard", [s for s in ALL if s.id != "bs-vibrating"], ids=lambda s: s.id)
def test_each_method_has_its_rammer_and_delivers_its_nominal_effort(standard):
    rammer = RAMMERS["-".join(standard.id.split("-")[:2])]
    assert (standard.rammer_kg, standard.drop_m * 1000, standard.layers) == pytest.approx(rammer)
    assert standard.effort == {3: "standard", 5: "modified"}[standard.layers]
    assert standard.energy_kj_m3 == pytest.approx({3: 600, 5: 2700}[standard.layers], rel=0.035)


@pytest.mark.parametrize("standard", ALL, ids=lambda s: s.id)
def test_each_method_is_known_by_its_name_and_marks_an_unsourced_oversize_limit(standard):
    assert recognise_standard(standard.name) is standard
    limit = {0.00475: 40, 0.019: 30}.get(standard.sieve_m)
    # ASTM's methods A and B, and EN 13286-2, stop before the correction does.
    if standard.id.startswith("en-") or (standard.id.startswith("astm-") and standard.sieve_m < 0.019):
        limit = 25
    assert standard.oversize_limit_pct == limit or "oversize_limit_pct" in standard.unconfirmed


@pytest.mark.parametrize(
    ("name", "system", "mdd", "omc", "expected"),
    [
        # 1868.4 kg/m³ is 116.64 pcf and 18.323 kN/m³.
        ("astm-d698", "us", 1868.4, 13.24, (116.6, "pcf", 13.2)),
        ("astm-d1557-c", "kn", 1868.4, 13.26, (18.32, "kN/m3", 13.3)),
        ("aashto-t99", "metric", 1868.4, 13.24, (1868, "kg/m3", 13.2)),
        ("aashto-t180", "us", 1868.4, 13.24, (116.6, "pcf", 13.2)),
        ("is-light", "metric", 1868.4, 4.55, (1.87, "g/cm3", 4.6)),
        ("is-light", "metric", 1865, 9.7, (1.86, "g/cm3", 9.5)),
        ("is-heavy", "us", 1875, 10.4, (1.88, "g/cm3", 10)),
        ("bs-light", "metric", 1868.4, 8.26, (1.87, "Mg/m3", 8.3)),
        ("bs-vibrating", "metric", 1868.4, 13.6, (1.87, "Mg/m3", 14)),
        ("en-standard", "metric", 1868.4, 13.3, (1.87, "Mg/m3", 13.5)),
        ("as-modified", "metric", 1868.4, 13.2, (1.87, "t/m3", 13)),
    ],
)
def test_each_standard_rounds_its_own_way(name, system, mdd, omc, expected):
    rounded = rounded_result(one(name), mdd, omc, system)
    assert (rounded.mdd, rounded.unit, rounded.omc) == expected


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("ASTM D 698", "astm-d698-a"),
        ("ASTM D698C", "astm-d698-c"),
        ("ASTM D698-12 (2021) C, 6 in mould", "astm-d698-c"),
        ("ASTM D1557 Procedure B", "astm-d1557-b"),
        ("ASTM D698, dried at 110 °C", "astm-d698-a"),
        ("AASHTO T-180 D", "aashto-t180-d"),
        ("IS:2720 (Part VIII)", "is-heavy"),
        ("IS 2720 Part 7", "is-light"),
        ("BS1377:Part 4 4.5kg rammer, CBR mould", "bs-heavy-cbr"),
        ("AS 1289.5.2.1", "as-modified-a"),
        ("EN 13286-2 modified, mould B", "en-modified-b"),
    ],
)
def test_a_method_is_recognised_as_people_write_it(text, name):
    assert one(text).id == name


@pytest.mark.parametrize("text", ["astm-d698-z", "ASTM-D698-D", "modified proctor", "BS 1377"])
def test_a_method_is_never_guessed(text):
    with pytest.raises(InputError, match="no standard called"):
        one(text)


def test_a_method_of_ones_own(write, reduce):
    text = 'like = "astm-d698"\nblows = 15\nmdd_steps = ["20 kg/m3"]\nomc_steps_pct = [5]\nmin_points = 6\n'
    path = write(text, "light.toml")
    own, test = one(path), reduce(standard=path)
    assert own.energy_kj_m3 == pytest.approx(3 * 15 * 2.495 * 9.80665 * 0.3048 / 0.943)
    assert own.unconfirmed == ("mould_tolerance", "min_points_each_side", "max_gap_pct")
    assert (test.standard, test.rounded.mdd, test.rounded.omc) == ("light", 1840, 10)
    assert "asks for 6 points" in test.findings[0].message


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("blow = 15", "Did you mean blows"),
        ("blows = 2.5", "a whole number"),
        ("rammer = 2.5", "has no unit"),
        ('drop = "0 mm"', "above zero"),
        ('like = "astm-d699"', "no preset called"),
        ("omc_steps_pct = [0.2, 0.5]", "one more of them"),
        ('mdd_steps = ["1"]', "with their units"),
        ("saturation_lines_pct = [0]", "from 1 to 100"),
    ],
)
def test_a_slip_in_a_method_is_refused(write, text, says):
    with pytest.raises(InputError, match=f"own.toml.*{says}"):
        one(write(text, "own.toml"))


def test_the_list_marks_what_is_not_confirmed(cli):
    assert "bs-heavy 4.5 450? 5 × 27 1000 20 2681" in " ".join(cli("standards").out.split())
