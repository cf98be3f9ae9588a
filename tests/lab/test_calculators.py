import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilcompact import InputError, oversize, relative_density

LIMITS = {"dry_max": "18 kN/m3", "dry_min": "14 kN/m3"}


def test_oversize_by_the_volume_of_each_part():
    # A tonne is 750 kg of fines in 0.4 m³ and 250 kg of stones in 0.1 m³.
    result = oversize(mdd="1875 kg/m3", omc=12, oversize=25, oversize_gs=2.5, oversize_water_content=2)
    assert (result.mdd_kg_m3, result.omc_pct, result.findings) == (pytest.approx(2000), pytest.approx(9.5), ())


@given(st.integers(1400, 2100), st.integers(5, 20), st.integers(0, 40), st.floats(2.4, 3), st.integers(0, 4))
def test_taking_the_oversize_out_undoes_putting_it_in(dry, w, share, gs, stone_w):
    stones = {"oversize": share, "oversize_gs": gs, "oversize_water_content": stone_w}
    whole = oversize(mdd=f"{dry} kg/m3", omc=w, **stones)
    fine = oversize(mdd=f"{whole.mdd_kg_m3} kg/m3", omc=whole.omc_pct, to_fine=True, **stones)
    assert whole.mdd_kg_m3 >= dry
    assert (fine.mdd_kg_m3, fine.omc_pct) == pytest.approx((dry, w))


def test_too_much_oversize_has_no_result(cli):
    ran = cli("oversize", "--mdd", "1.9 g/cc", "--oversize", 41, "--format", "json")
    assert (ran.status, ran.json["mdd_kg_m3"], ran.json["findings"][0]["code"]) == (1, None, "oversize-limit")


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"mdd": "2 g/cc", "omc": "0.5 %", "oversize_water_content": 5}, "more water than the whole soil"),
        ({"mdd": "3.1 g/cc"}, "no compacted soil has"),
        ({"mdd": "2 g/cc", "omc": 120}, "no room"),
    ],
)
def test_an_impossible_fine_part_is_refused(values, says):
    with pytest.raises(InputError, match=says):
        oversize(oversize=39, to_fine=True, **values)


@pytest.mark.parametrize(
    "values",
    [
        {"void_ratio": 0.5, "e_max": 0.75, "e_min": 0.35},
        {"porosity": 100 / 3, "n_max": 75 / 1.75, "n_min": 35 / 1.35},
        {"dry": "1800 kg/m3", "dry_min": f"{2700 / 1.75} kg/m3", "dry_max": "2000 kg/m3"},
        {"dry": "1800 kg/m3", "e_max": 0.75, "e_min": 0.35, "gs": 2.7},
        {"bulk": "1980 kg/m3", "water_content": 10, "e_max": 0.75, "e_min": 0.35, "gs": 2.7},
        {"bulk": "1980 kg/m3", "water_content": 10, "dry_min": f"{2700 / 1.75} kg/m3", "dry_max": "2000 kg/m3"},
        {"compaction": 90, "e_max": 0.75, "e_min": 0.35},
        {"compaction": 90, "dry_min": f"{2700 / 1.75} kg/m3", "dry_max": "2000 kg/m3"},
        {"target": 62.5, "dry_min": f"{2700 / 1.75} kg/m3", "dry_max": "2000 kg/m3"},
        {"target": 62.5, "n_max": 75 / 1.75, "n_min": 35 / 1.35},
    ],
)
def test_one_sand_stated_in_every_way(values):
    # Dr = (0.75 − 0.5) / 0.4 and R = 1.35 / 1.5
    result = relative_density(**values)
    assert (result.relative_density_pct, result.compaction_pct) == pytest.approx((62.5, 90))


def test_the_state_at_a_target():
    # e = 0.89 − 0.7 × 0.47, and ρ = 1.12 × 2650 / 1.561
    result = relative_density(target=70, e_max=0.89, e_min=0.42, gs=2.65, water_content=12)
    assert (result.void_ratio, result.bulk_density_kg_m3) == pytest.approx((0.561, 1901.35), rel=1e-5)


@pytest.mark.parametrize(
    ("target", "text"),
    [(14.9, "very loose"), (15, "loose"), (50, "loose"), (70, "medium"), (85, "dense"), (85.1, "very dense")],
)
def test_the_descriptions(target, text):
    assert relative_density(target=target, **LIMITS).description == text


def test_a_state_past_its_limits_is_doubted(said):
    assert "outside-range" in said(relative_density(dry="19 kN/m3", **LIMITS))


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"void_ratio": 0.5, "e_max": 0.4, "e_min": 0.8}, "may be swapped"),
        ({"void_ratio": 0.5, "e_max": 0.8, "n_min": 30}, "in one way"),
        (dict(void_ratio=0.5, **LIMITS), "Give --gs"),
        (dict(bulk="18 kN/m3", **LIMITS), "Give --water-content"),
        (dict(dry="16 kN/m3", target=70, **LIMITS), "Give only one"),
        ({"compaction": 120, "e_max": 0.8, "e_min": 0.1}, "no voids"),
    ],
)
def test_a_problem_that_cannot_be_solved_says_why(values, says):
    with pytest.raises(InputError, match=says):
        relative_density(**values)
