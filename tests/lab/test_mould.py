"""Whether the mould is the standard's, and what masses need of it."""

import pytest

from soilcompact import InputError, proctor

WATER = {"water content (%)": [8, 10, 12, 14, 16]}
# In 1000 cm³ these are 1700, 1800, 1850, 1800 and 1700 kg/m³ dry: 1700 × 1.08 = 1836, and so on.
SOIL = [1836, 1980, 2072, 2052, 1972]


def raised(test):
    return [(finding.code, finding.severity) for finding in test.findings]


@pytest.mark.parametrize(
    ("standard", "volume", "is_wrong"),
    [
        # 943 ± 14 is 929 to 957.
        ("astm-d698-a", 928.9, True),
        ("astm-d698-a", 929, False),
        ("astm-d698-a", 957, False),
        ("astm-d698-a", 957.1, True),
        # 2124 ± 25 is 2099 to 2149.
        ("astm-d698-c", 943, True),
        ("astm-d698-c", 2098.9, True),
        ("astm-d698-c", 2099, False),
        ("astm-d698-c", 2149, False),
        ("astm-d698-c", 2149.1, True),
        # With no tolerance given, 1000 ± 3 % is 970 to 1030.
        ("is-light", 969.9, True),
        ("is-light", 970, False),
        ("is-light", 1030, False),
        ("is-light", 1030.1, True),
    ],
)
def test_a_mould_too_small_or_too_large_is_warned_of(reduce, standard, volume, is_wrong):
    test = reduce(standard=standard, mould_volume=f"{volume} cm3")
    assert raised(test) == [("mould-volume", "warning")] * is_wrong


def test_each_wrong_mould_of_a_test_is_warned_of_once():
    readings = WATER | {
        "dry density (kg/m3)": [1700, 1800, 1850, 1800, 1700],
        "mould volume (cm3)": [950, 950, 1000, 1050, 1050],
    }
    assert raised(proctor(readings, standard="is-light").tests[0]) == [("mould-volume", "warning")] * 2


def test_a_method_with_no_mould_takes_any(reduce, write):
    assert raised(reduce(standard=write("blows = 25", "own.toml"), mould_volume="500 cm3")) == []


def test_the_nominal_volume_is_a_note_and_serves_for_the_mould_with_its_soil():
    readings = WATER | {"mould + wet soil (g)": [4000 + mass for mass in SOIL]}
    test = proctor(readings, standard="is-light", mould_mass="4000 g").tests[0]
    assert (test.mdd_kg_m3, raised(test)) == (pytest.approx(1850), [("value-assumed", "note")])


def test_a_measured_volume_wins_over_the_nominal_one():
    # 2072 g / 1020 cm³ / 1.12
    test = proctor(WATER | {"wet soil (g)": SOIL}, standard="is-light", mould_volume="1020 cm3").tests[0]
    assert (test.mdd_kg_m3, raised(test)) == (pytest.approx(1813.725, abs=1e-3), [])


def test_no_volume_is_assumed_where_the_sheet_has_its_densities():
    # The masses are of a 2000 cm³ mould, so the nominal 1000 cm³ would double every density.
    readings = WATER | {"wet soil (g)": [2 * mass for mass in SOIL], "bulk density (kg/m3)": SOIL}
    test = proctor(readings, standard="is-light").tests[0]
    assert (test.mdd_kg_m3, raised(test)) == (pytest.approx(1850), [])


@pytest.mark.parametrize(
    ("arguments", "says"),
    [({"mould_volume": "1000 cm3"}, "not the empty mould"), ({"mould_mass": "4000 g"}, "no mould volume")],
)
def test_the_refusal_names_what_the_mould_lacks(arguments, says):
    with pytest.raises(InputError, match=says):
        proctor(WATER | {"mould + wet soil (g)": [4000 + mass for mass in SOIL]}, **arguments)
