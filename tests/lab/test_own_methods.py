"""A method of one's own: its effort, its rounding and the range of its figures."""

import pytest

from soilcompact import InputError, standards

APPARATUS = {"rammer": '"5 kg"', "drop": '"400 mm"', "layers": 4, "blows": 21, "mould_volume": '"1000 cm3"'}


@pytest.fixture
def own(write):
    def method(**keys):
        text = "\n".join(f"{key} = {value}" for key, value in keys.items() if value is not None)
        return standards(write(text, "own.toml")).standards[0]

    return method


@pytest.mark.parametrize(("drop", "energy", "effort"), [(400.5, 1649.58, "standard"), (400.7, 1650.40, "modified")])
def test_the_effort_is_the_nearer_of_600_and_2700(own, drop, energy, effort):
    # 4 × 21 × 5 × 9.80665 × 0.4005 / 0.001 J/m³, against (600 + 2700) / 2 kJ/m³.
    method = own(**APPARATUS | {"drop": f'"{drop} mm"'})
    assert (method.energy_kj_m3, method.effort) == (pytest.approx(energy, abs=0.01), effort)


def test_a_stated_effort_wins_over_the_apparatus(own):
    assert own(effort='"modified"', **APPARATUS).effort == "modified"


@pytest.mark.parametrize("lacking", APPARATUS)
def test_part_of_an_apparatus_has_no_energy(own, lacking):
    method = own(**APPARATUS | {lacking: None})
    assert (method.energy_kj_m3, method.effort) == (None, None)


@pytest.mark.parametrize(("omc", "rounded"), [(9.7, 9), (10, 9), (10.1, 12)])
def test_a_step_holds_up_to_and_including_its_limit(own, reduce, omc, rounded):
    # To the nearest 3 up to 10 %, and then to the nearest 4.
    method = own(mdd_steps='["1 kg/m3"]', omc_steps_pct=[3, 4], omc_step_limits_pct=[10])
    assert reduce(standard=method, mdd="1850 kg/m3", omc=omc).rounded.omc == rounded


def test_the_optimum_is_rounded_to_a_tenth_and_the_first_unit_serves_by_default(own, reduce):
    # 1850 kg/m³ is 115.49 pcf.
    method = own(mdd_steps='["0.1 pcf", "0.02 kN/m3"]')
    rounded = reduce(standard=method, mdd="1850 kg/m3", omc=12.34).rounded
    assert (rounded.mdd, rounded.unit, rounded.omc) == (115.5, "pcf", 12.3)


def test_ones_own_steps_replace_the_figures_of_the_preset(own, reduce):
    # BS 1377 would report two figures, 12.
    method = own(like='"bs-light"', omc_steps_pct=[0.5])
    assert reduce(standard=method, mdd="1850 kg/m3", omc=12.4).rounded.omc == 12.5


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("saturation_lines_pct", (1, 100)),
        ("air_void_lines_pct", (0, 60)),
        ("oversize_limit_pct", 0),
        ("oversize_limit_pct", 99),
        ("min_points", 3),
    ],
)
def test_a_figure_may_be_at_the_end_of_its_range(own, key, value):
    assert getattr(own(**{key: list(value) if isinstance(value, tuple) else value}), key) == value


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("saturation_lines_pct", [101]),
        ("air_void_lines_pct", [-1]),
        ("air_void_lines_pct", [61]),
        ("oversize_limit_pct", -1),
        ("oversize_limit_pct", 100),
        ("min_points", 2),
        ("omc_steps_pct", [0]),
        ("mdd_steps", ["0 kg/m3"]),
    ],
)
def test_a_figure_past_its_range_is_refused(own, key, value):
    with pytest.raises(InputError, match=key):
        own(**{key: value})
