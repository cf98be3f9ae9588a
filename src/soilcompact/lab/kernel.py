"""Curve fitting for a whole batch at once.

Every function takes `x` and `y` of shape (curves, points), with `x` rising along each row. Every fit comes back
as cubic pieces of shape (curves, points − 1, 4): c0 + c1·t + c2·t² + c3·t³, with t running 0 to 1 between points.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# How far, in kg/m³, the default curve may rise above its highest point. Real curves stay well under this.
MOST_OVERSHOOT = 30.0


def _hermite(x: Floats, y: Floats, slopes: Floats) -> Floats:
    width, rise = np.diff(x), np.diff(y)
    left, right = slopes[:, :-1] * width, slopes[:, 1:] * width
    return np.stack([y[:, :-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise], axis=-1)


def modified_akima_slopes(x: Floats, y: Floats) -> Floats:
    chords = np.empty((len(x), x.shape[1] + 3))
    chords[:, 2:-2] = np.diff(y) / np.diff(x)
    for outer, near, far in ((1, 2, 3), (0, 1, 2), (-2, -3, -4), (-1, -2, -3)):
        chords[:, outer] = 2 * chords[:, near] - chords[:, far]
    weights = np.abs(np.diff(chords)) + np.abs(chords[:, 1:] + chords[:, :-1]) / 2
    before, after = weights[:, :-2], weights[:, 2:]
    total = before + after
    blend = after * chords[:, 1:-2] + before * chords[:, 2:-1]
    slopes: Floats = np.divide(blend, total, out=np.zeros_like(blend), where=total > 0)
    return slopes


def akima(x: Floats, y: Floats) -> Floats:
    """Modified Akima, flattened where uneven spacing would throw it over MOST_OVERSHOOT above the points."""
    slopes, top = modified_akima_slopes(x, y), y.max(axis=1, keepdims=True)
    pieces = _hermite(x, y, slopes)
    # With flat ends a piece stays between its points, so scaling its slopes scales its overshoot.
    # That can lift a neighbouring piece, hence the repeats.
    for _ in range(x.shape[1]):
        over = _piece_tops(pieces)[1] - top
        if not (over > MOST_OVERSHOOT + 1e-9).any():
            break
        scale = np.pad(MOST_OVERSHOOT / np.maximum(over, MOST_OVERSHOOT), ((0, 0), (1, 1)), constant_values=1)
        slopes = slopes * np.minimum(scale[:, :-1], scale[:, 1:])
        pieces = _hermite(x, y, slopes)
    return pieces


def natural_spline(x: Floats, y: Floats) -> Floats:
    inverse = np.pad(1 / np.diff(x), ((0, 0), (1, 1)))
    pull = np.pad(3 * np.diff(y) / np.diff(x) ** 2, ((0, 0), (1, 1)))
    diagonal, right = 2 * (inverse[:, :-1] + inverse[:, 1:]), pull[:, :-1] + pull[:, 1:]
    # The Thomas algorithm on the tridiagonal system for the slopes.
    for i in range(1, x.shape[1]):
        factor = inverse[:, i] / diagonal[:, i - 1]
        diagonal[:, i] -= factor * inverse[:, i]
        right[:, i] -= factor * right[:, i - 1]
    slopes = right / diagonal
    for i in range(x.shape[1] - 2, -1, -1):
        slopes[:, i] -= inverse[:, i + 1] * slopes[:, i + 1] / diagonal[:, i]
    return _hermite(x, y, slopes)


def polynomial(x: Floats, y: Floats, degree: int) -> Floats:
    """Least squares. Three points cannot settle a cubic, and get their parabola."""
    powers = np.arange(min(degree, x.shape[1] - 1) + 1)
    half_range = (x[:, -1:] - x[:, :1]) / 2
    scaled = (x - x[:, :1]) / half_range - 1
    terms = np.stack([np.ones_like(x), scaled, scaled * scaled, scaled * scaled * scaled][: len(powers)], axis=-1)
    transposed = terms.transpose(0, 2, 1)
    factors = np.linalg.solve(transposed @ terms, transposed @ y[..., None])
    slopes = (terms[..., :-1] * powers[1:]) @ factors[:, 1:]
    return _hermite(x, (terms @ factors)[..., 0], slopes[..., 0] / half_range)


def straight_lines(x: Floats, y: Floats) -> Floats:
    rise = np.diff(y)
    return np.stack([y[:, :-1], rise, np.zeros_like(rise), np.zeros_like(rise)], axis=-1)


FITS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "akima": akima,
    "spline": natural_spline,
    "parabola": lambda x, y: polynomial(x, y, 2),
    "cubic": lambda x, y: polynomial(x, y, 3),
    "highest": straight_lines,
}


def _piece_tops(pieces: Floats) -> tuple[Floats, Floats]:
    """Where in each piece it is highest, and how high."""
    c0, c1, c2, c3 = np.moveaxis(pieces, -1, 0)
    root = np.sqrt(np.maximum(c2 * c2 - 3 * c3 * c1, 0))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        # Two forms of the same root of the slope, each free of cancellation on its side.
        turn = np.where(c2 <= 0, c1 / (root - c2), -(c2 + root) / (3 * c3))
    turn = np.clip(np.nan_to_num(turn), 0, 1)
    at_turn, at_end = c0 + turn * (c1 + turn * (c2 + turn * c3)), c0 + c1 + c2 + c3
    top = np.maximum(np.maximum(c0, at_end), at_turn)
    return np.where(top == at_turn, turn, np.where(top == c0, 0.0, 1.0)), top


def peaks(x: Floats, pieces: Floats) -> tuple[Floats, Floats]:
    """The highest place on each curve within its range: its x and its y."""
    turns, tops = _piece_tops(pieces)
    rows, best = np.arange(len(x)), tops.argmax(axis=1)
    turn = turns[rows, best]
    return x[rows, best] * (1 - turn) + x[rows, best + 1] * turn, tops[rows, best]


def has_peak(y: Floats) -> NDArray[np.bool_]:
    """Whether a point inside the range is the highest, and the points fall away from it on at least one side."""
    inside = y[:, 1:-1].max(axis=1)
    found: NDArray[np.bool_] = (inside >= np.maximum(y[:, 0], y[:, -1])) & (inside > np.minimum(y[:, 0], y[:, -1]))
    return found
