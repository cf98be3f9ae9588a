import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import Akima1DInterpolator, CubicSpline

from soilcompact import InputError, fit_peaks, proctor
from soilcompact.lab.curve import fit_curves
from soilcompact.lab.kernel import modified_akima_slopes

ORACLES = {
    "akima": lambda x, y: Akima1DInterpolator(x, y, method="makima"),
    "spline": lambda x, y: CubicSpline(x, y, bc_type="natural"),
    "parabola": lambda x, y: np.polynomial.Polynomial.fit(x, y, 2),
    "cubic": lambda x, y: np.polynomial.Polynomial.fit(x, y, min(3, len(x) - 1)),
    "highest": lambda x, y: lambda at: np.interp(at, x, y),
}
# Any points at all, in tenths of a percent and kg/m³: repeats, spikes and wide gaps included.
rough_points = st.lists(st.tuples(st.integers(10, 160), st.integers(1500, 2000)), min_size=3, max_size=9)


def ordinary(count, points):
    random = np.random.default_rng(points)
    w = 6 + np.cumsum(random.uniform(1.5, 3, (count, points)), axis=1)
    middle = w.mean(axis=1, keepdims=True)
    return w, 1900 - 300 * ((w - middle) / np.ptp(w)) ** 2 * 2 + random.normal(0, 4, w.shape)


@pytest.mark.parametrize("points", [3, 4, 5, 9])
@pytest.mark.parametrize("fit", ORACLES)
def test_each_fit_and_its_peak_agree_with_scipy(fit, points):
    w, dry = ordinary(25, points)
    curves = fit_curves([(list(x / 100), list(y)) for x, y in zip(w, dry, strict=True)], [fit] * len(w))
    batch = fit_peaks(w, dry, fit=fit)
    assert batch.has_peak.sum() >= 20
    for row, curve in enumerate(curves):
        oracle = ORACLES[fit](w[row], dry[row])
        at, found = curve.sample(40)
        assert found == pytest.approx(oracle(np.clip(at * 100, w[row, 0], w[row, -1])), abs=1e-6)
        if batch.has_peak[row]:
            dense = np.union1d(np.linspace(w[row, 0], w[row, -1], 20001), w[row])
            assert batch.mdd_kg_m3[row] == pytest.approx(oracle(dense).max(), abs=1e-3)
            assert batch.omc_pct[row] == pytest.approx(dense[oracle(dense).argmax()], abs=2e-3)


def test_the_slopes_agree_with_scipy_on_rough_and_flat_points():
    random = np.random.default_rng(7)
    x, y = np.cumsum(random.uniform(0.2, 5, (200, 6)), axis=1), random.integers(170, 174, (200, 6)) * 10.0
    expected = [ORACLES["akima"](a, b)(a, 1) for a, b in zip(x, y, strict=True)]
    assert modified_akima_slopes(x, y) == pytest.approx(np.array(expected), abs=1e-7)


@given(rough_points)
def test_the_default_peak_is_never_below_a_point_far_above_one_or_outside_them(reduce, points):
    w, dry = [x / 10 for x, _ in points], [y for _, y in points]
    test = reduce(w, dry, columns={"gs": 3.2})
    if test.status == "ok":
        assert max(dry) - 1e-6 <= test.mdd_kg_m3 <= max(dry) + 30.001
        assert min(w) < test.omc_pct < max(w)
    else:
        assert (test.mdd_kg_m3, test.omc_pct, test.at_optimum) == (None, None, None)


@given(
    st.lists(st.tuples(st.integers(5, 80), st.integers(1500, 2000)), min_size=3, max_size=9, unique_by=lambda p: p[0])
)
def test_the_default_curve_passes_through_its_points_and_stops_at_them(points):
    w, dry = zip(*sorted((x / 500, float(y)) for x, y in points), strict=True)
    (curve,) = fit_curves([(list(w), list(dry))], ["akima"])
    assert [curve.at(x) for x in w] == pytest.approx(dry)
    assert (curve.at(w[0] - 1e-4), curve.at(w[-1] + 1e-4)) == (None, None)


@given(
    rough_points, st.randoms(use_true_random=False), st.sampled_from([("pcf", 16.018463374), ("kN/m3", 101.9716213)])
)
def test_the_peak_ignores_the_order_of_the_points_and_their_unit(reduce, points, random, unit):
    shuffled = random.sample(points, len(points))
    readings = {
        "water content (%)": [x / 10 for x, _ in shuffled],
        f"dry density ({unit[0]})": [y / unit[1] for _, y in shuffled],
    }
    one, other = reduce([x / 10 for x, _ in points], [y for _, y in points]), proctor(readings).tests[0]
    assert (other.status, other.mdd_kg_m3) == (one.status, pytest.approx(one.mdd_kg_m3, abs=1e-3))


@given(rough_points)
def test_the_batch_fit_and_the_checked_one_agree(reduce, points):
    w, dry = [x / 10 for x, _ in points], [y for _, y in points]
    assert fit_peaks(w, dry).mdd_kg_m3.tolist() == [pytest.approx(reduce(w, dry).mdd_kg_m3)]


def test_close_points_do_not_throw_the_curve(reduce):
    w, dry = [6, 10, 10.2, 18, 22], [1700, 1780, 1850, 1840, 1700]
    assert ORACLES["spline"](w, dry)(np.linspace(6, 22, 200)).max() > 2100
    assert reduce(w, dry).mdd_kg_m3 <= 1880.001


@pytest.mark.parametrize(
    ("w", "dry"),
    [([10, 12], [1800, 1850]), ([10, 12, 14], [1800, 1850]), ([10, 12, 14], [1.8, 1.9, 1.8]), ([10, 12, "x"], [1] * 3)],
)
def test_the_batch_fit_refuses_unusable_arrays(w, dry):
    with pytest.raises(InputError, match="fit_peaks needs"):
        fit_peaks(w, dry)
