"""Gauss–Legendre rules."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from aero.arrays import Real


@cache
def gauss(count: int) -> tuple[Real, Real]:
    """Read-only points and weights on 0 ≤ t ≤ 1, exact to degree 2·count − 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    points, weights = (points + 1) / 2, weights / 2
    points.flags.writeable = weights.flags.writeable = False
    return points, weights


def piecewise_gauss(breaks: Sequence[float] | Real, count: int) -> tuple[Real, Real]:
    """Points and weights with ``count`` points between each pair of ascending ``breaks``."""
    edges = np.asarray(breaks, dtype=float)
    points, weights = gauss(count)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * points).ravel(), (widths * weights).ravel()
