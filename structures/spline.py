"""The thin-plate surface spline of Harder and Desmarais, with its analytic slope.

    z(x, y) = a0 + a1 x + a2 y + Σ c_j r_j² ln r_j²,      Σ c_j = Σ c_j x_j = Σ c_j y_j = 0

Many points are thinned to a bounded number of centres, so that time and memory grow linearly with their count.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

from structures.base import Real

MOST_CENTRES = 600
THINNING_GOAL = 1e-3
"""Centres are added until every point is met to this share of its column's peak."""

_FIRST_CENTRES, _ADDED_CENTRES = 300, 100
_LEAST_SPACING = 1e-3
"""Points nearer than this share of the cloud's size are one to the spline, as are the two faces of a solid."""
_CHUNK = 128


@dataclass(frozen=True, eq=False)
class SurfaceSpline:
    """Columns of values on a plane. A point is the complex number (x + iy − origin)/size."""

    origin: complex
    size: float
    centres: NDArray[np.complex128]
    coefficients: Real
    """(centres + 3, columns): the c_j, then a0, a1 and a2."""

    def __call__(self, x: Real, y: Real) -> tuple[Real, Real]:
        """z and ∂z/∂x, with the columns on one more axis. ∂(r² ln r²)/∂x = 2 Δx (ln r² + 1)."""
        points = ((x + 1j * y - self.origin) / self.size).ravel()
        weights, (a0, a1, a2) = self.coefficients[:-3], self.coefficients[-3:]
        z = a0 + points.real[:, None] * a1 + points.imag[:, None] * a2
        slope = np.zeros_like(z) + a1
        for start in range(0, len(points), _CHUNK):
            rows = slice(start, start + _CHUNK)
            dx, squares, logarithms = _distances(points[rows], self.centres)
            z[rows] += (squares * logarithms) @ weights
            slope[rows] += 2 * (dx * (logarithms + 1)) @ weights
        shape = (*x.shape, z.shape[1])
        return z.reshape(shape), slope.reshape(shape) / self.size

    def columns(self, count: int) -> SurfaceSpline:
        """The spline of the first ``count`` columns."""
        return SurfaceSpline(self.origin, self.size, self.centres, self.coefficients[:, :count])


def fit_surface(x: Real, y: Real, values: Real) -> tuple[SurfaceSpline, Real]:
    """The spline through ``values``, (points, columns), and each column's greatest miss as a share of its peak.

    Up to `MOST_CENTRES` distinct points are met exactly. Of more, an evenly spread subset is taken first, and then
    those that it misses most.
    """
    origin, size = complex(x.mean(), y.mean()), float(max(np.ptp(x), np.ptp(y)))
    points = (x + 1j * y - origin) / size
    peaks = np.maximum(np.abs(values).max(axis=0), np.finfo(float).tiny)
    gaps = np.full(len(points), 4.0)
    count = MOST_CENTRES if len(points) <= MOST_CENTRES else _FIRST_CENTRES
    chosen = _spread(points, gaps, 1 + 1e-3 * np.abs(points), count)
    while True:
        spline = SurfaceSpline(origin, size, points[chosen], _coefficients(points[chosen], values[chosen]))
        misses = np.abs(spline(x, y)[0] - values) / peaks
        if misses.max() <= THINNING_GOAL:
            break
        added = _spread(points, gaps, misses.max(axis=1), min(_ADDED_CENTRES, MOST_CENTRES - len(chosen)))
        if not added:
            break
        chosen += added
    return spline, misses.max(axis=0)


def _spread(points: NDArray[np.complex128], gaps: Real, priority: Real, count: int) -> list[int]:
    """Up to ``count`` points, each with the greatest priority × gap. Updates the squared ``gaps`` to those chosen."""
    x, y = np.ascontiguousarray(points.real), np.ascontiguousarray(points.imag)
    chosen: list[int] = []
    for _ in range(count):
        scores = priority * gaps * (gaps > _LEAST_SPACING**2)
        best = int(scores.argmax())
        if scores[best] == 0:
            break
        chosen.append(best)
        np.minimum(gaps, (x - x[best]) ** 2 + (y - y[best]) ** 2, out=gaps)
    return chosen


def _coefficients(centres: NDArray[np.complex128], values: Real) -> Real:
    _, squares, logarithms = _distances(centres, centres)
    plane = np.column_stack([np.ones(len(centres)), centres.real, centres.imag])
    system = np.block([[squares * logarithms, plane], [plane.T, np.zeros((3, 3))]])
    right_side = np.vstack([values, np.zeros((3, values.shape[1]))])
    return np.asarray(scipy.linalg.lu_solve(scipy.linalg.lu_factor(system), right_side))


def _distances(points: NDArray[np.complex128], centres: NDArray[np.complex128]) -> tuple[Real, Real, Real]:
    """Δx, r² and ln r², each (points, centres)."""
    dx = points.real[:, None] - centres.real
    squares = dx**2 + (points.imag[:, None] - centres.imag) ** 2
    return dx, squares, np.log(squares + 1e-300)
