"""A family of curves: the line through their peaks, and their usual shape on the dry side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from soilcompact.lab.kernel import Floats
from soilcompact.lab.results import ProctorTest

# A specimen's water content as a share of the optimum (AASHTO T 272).
DRIEST, WETTEST = 0.8, 1.0
SHARES = np.linspace(0.6, 1.0, 17)
# kg/m³ by which a specimen may lie past the family's edge, for the rounding of its readings.
EDGE = 8.0
Refusal = Literal["too-wet", "too-dry", "outside-family"]


@dataclass(frozen=True, slots=True)
class Family:
    omc: Floats
    mdd: Floats
    # Each curve's density over its maximum, at SHARES of its optimum.
    shapes: Floats

    @classmethod
    def of(cls, tests: Sequence[ProctorTest]) -> "Family":
        rows = []
        for test in tests:
            assert test._curve and test.mdd_kg_m3 and test.omc_pct is not None
            w, dry = test._curve.sample(80)
            rows.append(
                (test.omc_pct / 100, test.mdd_kg_m3, np.interp(SHARES * test.omc_pct / 100, w, dry) / test.mdd_kg_m3)
            )
        return cls(*(np.array(column) for column in zip(*rows, strict=True)))

    def without(self, index: int) -> "Family":
        return Family(*(np.delete(column, index, axis=0) for column in (self.omc, self.mdd, self.shapes)))

    def _weights(self, mdd: Floats) -> Floats:
        """For each density, the weight of each curve: the nearest third count, and always the two nearest."""
        distance = np.abs(self.mdd - mdd[:, None])
        reach = np.sort(distance, axis=1)[:, [max(1, len(self.mdd) // 3)]] + 1.0
        weights = np.exp(-((distance / reach) ** 2) * 2)
        normalised: Floats = weights / weights.sum(axis=1, keepdims=True)
        return normalised

    def optimums(self, mdd: Floats) -> Floats:
        """The line through the peaks: a local straight line of the optimum against 1/MDD."""
        weights, x = self._weights(mdd), 1000 / self.mdd
        x_mean, w_mean = weights @ x, weights @ self.omc
        dx = x - x_mean[:, None]
        # Where the maxima barely differ, the slope falls back on that of a line of 85 % saturation.
        slope = ((weights * dx) @ self.omc + 0.85e-6) / ((weights * dx * dx).sum(axis=1) + 1e-6)
        line: Floats = w_mean + slope * (1000 / mdd - x_mean)
        return line

    def peak_through(self, w: float, dry: float) -> tuple[float, float] | Refusal:
        """The (OMC, MDD) of the family's curve that passes through a specimen."""
        low, high = self.mdd.min() - EDGE, self.mdd.max() + EDGE
        if dry > high or dry < low * 0.85:
            return "outside-family"
        mdd = np.linspace(max(dry, low), high, 240)
        omc = np.maximum(self.optimums(mdd), 1e-4)
        if w > omc[0] * WETTEST + 0.001:
            return "too-wet" if dry >= low else "outside-family"
        shapes = self._weights(mdd) @ self.shapes
        at = np.clip((w / omc - SHARES[0]) / (SHARES[1] - SHARES[0]), 0, len(SHARES) - 1.000001)
        rows, cell = np.arange(len(mdd)), at.astype(int)
        misfit = mdd * (shapes[rows, cell] * (1 - at % 1) + shapes[rows, cell + 1] * (at % 1)) - dry
        if misfit[0] > 1.0 or misfit.max() < -1e-6:
            return "outside-family"
        i = int(np.argmax(misfit >= -1e-6))
        part = misfit[i] / (misfit[i] - misfit[i - 1]) if i else 0.0
        found_omc, found_mdd = (float(column[i] + part * (column[i - 1] - column[i])) for column in (omc, mdd))
        return "too-dry" if w < DRIEST * found_omc else (max(found_omc, w), found_mdd)

    def scatter(self) -> tuple[float, float]:
        """Root-mean-square errors, (OMC, MDD), in finding each curve from the others by its point at 90 % of
        optimum.
        """
        at = int(np.abs(SHARES - 0.9).argmin())
        errors = []
        for i in range(0, len(self.mdd), max(1, len(self.mdd) // 40)):
            others, dry = self.without(i), self.shapes[i, at] * self.mdd[i]
            mdd = dry / (others._weights(self.mdd[[i]]) @ others.shapes)[:, at]
            omc = np.clip(others.optimums(mdd)[0], self.omc[i] * 0.9 / WETTEST, self.omc[i] * 0.9 / DRIEST)
            errors.append((omc - self.omc[i], mdd[0] - self.mdd[i]))
        omc_error, mdd_error = np.sqrt(np.mean(np.square(errors), axis=0))
        return float(omc_error), float(mdd_error)
