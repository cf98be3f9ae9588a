"""A fitted curve, and the fitting of many."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import sub
from typing import NamedTuple

import numpy as np

from soilcompact.lab.kernel import FITS, Floats, has_peak, peaks

DEFAULT_FIT = "akima"
FIT_NAMES = {
    "akima": "modified Akima curve through the points",
    "spline": "natural cubic spline through the points",
    "parabola": "least-squares parabola",
    "cubic": "least-squares cubic",
    "highest": "highest point",
    "stated": "stated by judgement",
}
# Specimens closer than this in water content are repeats of one point.
SAME_WATER_CONTENT = 0.0015

Knots = tuple[list[float], list[float]]


class Curve(NamedTuple):
    """Dry density against water content, within the tested range only."""

    w: list[float]
    dry: list[float]
    pieces: Floats
    # (water content, dry density) for each fit whose top lies inside the range.
    peaks: dict[str, tuple[float, float]]

    def at(self, w: float) -> float | None:
        if not self.w[0] - 1e-12 <= w <= self.w[-1] + 1e-12:
            return None
        i = min(max(bisect_right(self.w, w) - 1, 0), len(self.w) - 2)
        t = (w - self.w[i]) / (self.w[i + 1] - self.w[i])
        c0, c1, c2, c3 = self.pieces[i].tolist()
        return float(c0 + t * (c1 + t * (c2 + t * c3)))

    def sample(self, count: int = 200) -> tuple[Floats, Floats]:
        knots = np.array(self.w)
        w = np.union1d(np.linspace(knots[0], knots[-1], count), knots)
        i = np.minimum(np.searchsorted(knots, w, side="right") - 1, len(knots) - 2)
        t = (w - knots[i]) / np.diff(knots)[i]
        c0, c1, c2, c3 = self.pieces[i].T
        return w, c0 + t * (c1 + t * (c2 + t * c3))

    def highest(self) -> tuple[float, float]:
        """The highest place within the range, be it a peak or an end."""
        w, dry = peaks(np.array([self.w]), self.pieces[None])
        return float(w[0]), float(dry[0])

    def range_above(self, dry: float, around: float) -> tuple[float | None, float | None]:
        """The water contents on either side of `around` where the curve falls to `dry`."""
        w, y = self.sample(600)
        below = w[y < dry]
        drier, wetter = below[below < around], below[below > around]
        return (
            self._crossing(dry, around, float(drier[-1])) if len(drier) else None,
            self._crossing(dry, around, float(wetter[0])) if len(wetter) else None,
        )

    def _crossing(self, dry: float, above: float, below: float) -> float:
        for _ in range(40):
            middle = (above + below) / 2
            above, below = (middle, below) if (self.at(middle) or 0) >= dry else (above, middle)
        return above


def repeats(points: Sequence[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    groups: list[list[tuple[float, float]]] = []
    start = -1.0
    for point in sorted(points):
        if point[0] - start < SAME_WATER_CONTENT - 1e-12:
            groups[-1].append(point)
        else:
            groups.append([point])
            start = point[0]
    return groups


def knots_of(points: Sequence[tuple[float, float]]) -> Knots:
    """The points in order, with repeats averaged. Densities shed binary noise, so that equal ones tie."""
    ordered = sorted(points)
    w = [point[0] for point in ordered]
    if min(map(sub, w[1:], w), default=1) >= SAME_WATER_CONTENT - 1e-12:
        return w, [round(point[1] * 1e10) / 1e10 for point in ordered]
    groups = repeats(points)
    # A mean would put the curve below the densest specimen, and a maximum read too low passes bad fill.
    top, densities = max(dry for _, dry in points), ([dry for _, dry in group] for group in groups)
    means = [top if max(group) > top - 1e-6 else sum(group) / len(group) for group in densities]
    return [sum(w for w, _ in group) / len(group) for group in groups], [round(dry * 1e10) / 1e10 for dry in means]


def fit_curves(knots: Sequence[Knots], fits: Sequence[str]) -> list[Curve | None]:
    """One curve for each set of three or more knots. Sets of equal length are fitted together."""
    batches = defaultdict(list)
    for index, (w, _) in enumerate(knots):
        if len(w) >= 3:
            batches[len(w)].append(index)
    curves: list[Curve | None] = [None] * len(knots)
    for members in batches.values():
        x, y = np.array([knots[i][0] for i in members]), np.array([knots[i][1] for i in members])
        pieces = {name: fit(x, y) for name, fit in FITS.items()}
        found: list[dict[str, tuple[float, float]]] = [{} for _ in members]
        for name in FITS:
            w_top, dry_top = batch_peaks(x, y, pieces[name], name)
            for row, peak in zip(found, zip(w_top.tolist(), dry_top.tolist(), strict=True), strict=True):
                if peak[0] == peak[0]:
                    row[name] = peak
        for row_number, i in enumerate(members):
            curves[i] = Curve(*knots[i], pieces[fits[i]][row_number], found[row_number])
    return curves


def batch_peaks(x: Floats, y: Floats, pieces: Floats, fit: str) -> tuple[Floats, Floats]:
    """Each curve's peak, with NaN as the batch's mark for none."""
    w, dry = peaks(x, pieces)
    if fit == "highest":
        w = x[np.arange(len(x)), y[:, 1:-1].argmax(axis=1) + 1]
    found = has_peak(y) & (w > x[:, 0] + 1e-9) & (w < x[:, -1] - 1e-9)
    return np.where(found, w, np.nan), np.where(found, dry, np.nan)


def peaks_of_arrays(w: Floats, dry: Floats, fit: str) -> tuple[Floats, Floats]:
    """As `batch_peaks`, for rows in any order. The few rows with repeated points take the slow road."""
    order = np.argsort(w, axis=1)
    x, y = np.take_along_axis(w, order, axis=1), np.take_along_axis(dry, order, axis=1)
    distinct = (np.diff(x) >= SAME_WATER_CONTENT - 1e-12).all(axis=1)
    omc, mdd = np.full(len(x), np.nan), np.full(len(x), np.nan)
    if distinct.any():
        omc[distinct], mdd[distinct] = batch_peaks(x[distinct], y[distinct], FITS[fit](x[distinct], y[distinct]), fit)
    rows = np.flatnonzero(~distinct)
    knots = [knots_of(list(zip(x[row].tolist(), y[row].tolist(), strict=True))) for row in rows]
    for row, curve in zip(rows, fit_curves(knots, [fit] * len(rows)), strict=True):
        if curve and fit in curve.peaks:
            omc[row], mdd[row] = curve.peaks[fit]
    return omc, mdd
