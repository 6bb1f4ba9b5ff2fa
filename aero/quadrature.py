"""Gauss–Legendre rules."""

import math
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


def refined_gauss(count: int, fineness: float) -> tuple[Real, Real]:
    """A rule on 0 ≤ t ≤ 1 with about ``count`` · ``fineness`` points.

    Past a fineness of 1 it is made of equal panels, which spares the large eigenproblem of one long rule.
    """
    if fineness <= 1:
        return gauss(math.ceil(count * fineness))
    panels = math.ceil(fineness)
    return piecewise_gauss(np.linspace(0, 1, panels + 1), math.ceil(count * fineness / panels))
