import pytest

from soilcompact import InputError, energy, lift, passes

RAMMER = {"standard": "is-heavy", "foot_area": "0.05 m2", "blow_energy": "50 kgf*m", "overlap": 40}


def test_the_standard_proctor_effort_in_its_own_units(cli):
    # 3 × 25 × 5.5 lb × 1 ft × 30 / ft³
    ran = cli("energy", "--rammer", "5.5 lb", "--drop", "12 in", "--layers", 3, "--blows", 25, "--volume", "1/30 ft3")
    assert "12,375 ft·lbf/ft³" in ran.out


def test_a_figure_that_is_given_replaces_the_standards():
    assert energy(standard="bs-light", blows=10).energy_kj_m3 == pytest.approx(3 * 10 * 2.5 * 9.80665 * 0.3)


def test_a_vibrating_hammer_has_no_effort():
    with pytest.raises(InputError, match="no energy figure"):
        energy(standard="bs-vibrating")


def test_passes_are_rounded_up():
    # 275,625 kgf·m/m³ × 0.05 m² × 0.25 m / (50 kgf·m × 1.4)
    result = passes(layer="250 mm", **RAMMER)
    assert (result.passes, result.passes_exact, result.findings) == (50, pytest.approx(49.21875), ())


def test_metres_for_millimetres_are_doubted():
    for result in (energy(standard="is-light", drop="310 m"), passes(layer="250 m", **RAMMER)):
        assert [finding.code for finding in result.findings] == ["unusual-value"]


@pytest.mark.parametrize(
    "state", [{"e_before": 0.8, "e_after": 0.5}, {"dry_before": "1.5 g/cc", "dry_after": "1.8 g/cc"}]
)
@pytest.mark.parametrize("thickness", [{"loose": "300 mm"}, {"compacted": "25 cm"}])
def test_a_lift_thins_as_its_voids_close(state, thickness):
    # 300 × (0.8 − 0.5) / 1.8 = 50 mm
    result = lift(**state, **thickness)
    assert (result.loose_m, result.compacted_m, result.settlement_m) == pytest.approx((0.3, 0.25, 0.05))


@pytest.mark.parametrize(
    ("values", "says"),
    [
        ({"e_before": 0.5, "e_after": 0.8}, "may be swapped"),
        ({"e_before": 0.8, "dry_after": "1.8 g/cc"}, "cannot be used with dry densities"),
        ({"e_before": 0.8, "e_after": 0.5, "compacted": "1 m"}, "Give only one"),
    ],
)
def test_a_lift_that_cannot_be_is_refused(values, says):
    with pytest.raises(InputError, match=says):
        lift(loose="300 mm", **values)
