"""A family of curves: the line through their peaks, and their usual shape on the dry side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from soilcompact.lab.kernel import Floats
from soilcompact.lab.results import ProctorTest, used_points

# A specimen's water content as a share of the optimum (AASHTO T 272).
DRIEST, WETTEST = 0.8, 1.0
SHARES = np.linspace(0.6, 1.0, 17)
# kg/m³ by which a peak may lie past the family's edge, for the rounding of the specimen's readings.
EDGE = 8.0
# More curves than these add time and no accuracy: in the family, and left out in turn to find its error.
MOST_CURVES, MOST_TRIED = 400, 60
# The variance of 1/MDD, in (m³/Mg)², below which the maxima say little of the line's slope.
STIFFNESS = 1e-4
# A small family can agree with itself by luck, so no smaller error is claimed: (water content, kg/m³).
LEAST_ERROR = (0.01, 20.0)
Refusal = Literal["too-wet", "too-dry", "outside-family"]


@dataclass(frozen=True, slots=True)
class Family:
    """The family as closely spaced curves, from its lightest to its densest."""

    mdd: Floats
    omc: Floats
    # Each curve's density over its maximum, at SHARES of its optimum.
    shapes: Floats

    def curve(self, mdd: float) -> tuple[Floats, Floats]:
        """The dry side of the curve that has this maximum."""
        shape = np.array([np.interp(mdd, self.mdd, column) for column in self.shapes.T])
        return SHARES * np.interp(mdd, self.mdd, self.omc), shape * mdd

    def peak_through(self, w: float, dry: float) -> tuple[float, float] | Refusal:
        """The (OMC, MDD) of the family's curve that passes through a specimen."""
        if dry > self.mdd[-1]:
            return "outside-family"
        if w > np.interp(dry, self.mdd, self.omc) * WETTEST + 0.001:
            return "too-wet" if dry >= self.mdd[0] else "outside-family"
        at = np.clip((w / self.omc - SHARES[0]) / (SHARES[1] - SHARES[0]), 0, len(SHARES) - 1.000001)
        rows, cell = np.arange(len(self.mdd)), at.astype(int)
        misfit = self.mdd * (self.shapes[rows, cell] * (1 - at % 1) + self.shapes[rows, cell + 1] * (at % 1)) - dry
        if misfit[0] > 1.0 or misfit.max() < -1e-6:
            return "outside-family"
        i = int(np.argmax(misfit >= -1e-6))
        part = misfit[i] / (misfit[i] - misfit[i - 1]) if i else 0.0
        omc, mdd = (float(column[i] + part * (column[i - 1] - column[i])) for column in (self.omc, self.mdd))
        return "too-dry" if w < DRIEST * omc else (max(omc, w), max(mdd, dry))


def _spread_over(tests: Sequence[ProctorTest], most: int) -> list[ProctorTest]:
    ordered = sorted(tests, key=lambda test: (test.mdd_kg_m3, test.omc_pct))
    return [ordered[i] for i in np.linspace(0, len(tests) - 1, min(most, len(tests))).round().astype(int)]


def _measured(test: ProctorTest) -> Floats:
    """Its MDD, its OMC and its shape. Drier than its driest point, the curve runs on straight."""
    assert test._curve and test.mdd_kg_m3 and test.omc_pct
    curve, omc = test._curve, test.omc_pct / 100
    w = SHARES * omc
    slope = max((curve.dry[1] - curve.dry[0]) / (curve.w[1] - curve.w[0]), 0)
    dry = np.interp(w, *curve.sample(80)) + slope * np.minimum(w - curve.w[0], 0)
    # A stated peak need not lie on the curve.
    return np.array([test.mdd_kg_m3, omc, *np.minimum(dry / dry[-1], 1)])


def _smoothed(curves: Floats, low: float, high: float) -> Family:
    """At each density the nearest third of the curves count, and always the two nearest."""
    mdd, omcs = np.linspace(low, high, 160), curves[:, 1]
    distance, nearest = np.abs(curves[:, 0] - mdd[:, None]), max(1, len(curves) // 3)
    reach = np.partition(distance, nearest, axis=1)[:, [nearest]] + 1.0
    weights = np.exp(-2 * (distance / reach) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    # The line through the peaks is locally a straight line of the optimum against 1/MDD.
    x = 1000 / curves[:, 0]
    x_mean = weights @ x
    dx = x - x_mean[:, None]
    # Where the maxima barely differ, the slope falls back on that of a line of 85 % saturation.
    slope = ((weights * dx) @ omcs + 0.85 * STIFFNESS) / ((weights * dx * dx).sum(axis=1) + STIFFNESS)
    return Family(mdd, np.maximum(weights @ omcs + slope * (1000 / mdd - x_mean), 1e-4), weights @ curves[:, 2:])


def family_of(tests: Sequence[ProctorTest]) -> tuple[Family, tuple[float, float]]:
    """The family, and its root-mean-square errors, (OMC, MDD), in finding each curve from the others.

    Every measured point is tried that would not be refused: nobody knows beforehand how dry a specimen really is.
    """
    members = _spread_over(tests, MOST_CURVES)
    curves = np.array([_measured(test) for test in members])
    low, high = curves[0, 0] - EDGE, curves[-1, 0] + EDGE
    errors = []
    for i in np.linspace(0, len(members) - 1, min(MOST_TRIED, len(members))).round().astype(int):
        # Wider than the family, or its lightest and densest curves could hardly be found.
        others = _smoothed(np.delete(curves, i, axis=0), low - 100, high + 100)
        for point in used_points(members[i]):
            if not isinstance(peak := others.peak_through(*point), str):
                errors.append((peak[0] - curves[i, 1], peak[1] - curves[i, 0]))
    omc_error, mdd_error = np.maximum(np.sqrt(np.mean(np.square(errors or [LEAST_ERROR]), axis=0)), LEAST_ERROR)
    return _smoothed(curves, low, high), (float(omc_error), float(mdd_error))
