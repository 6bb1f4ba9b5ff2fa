"""How many points a quadrature over the wing needs for the shapes of a problem."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from aero.arrays import Real
from aero.errors import Notice
from aero.forces import Problem

AreaRule = Callable[[float], tuple[Real, Real, Real]]
"""From a fineness, by which the number of points is multiplied, to x, y and the weights for ∬ dx dy."""

COARSER = 0.75
"""The fineness of the rule that estimates an error, over that of the rule in use."""

_AIM, _NEGLIGIBLE = 0.05, 0.001
"""Shares of the tolerance."""


class Settled(NamedTuple):
    """A ``fineness``, and the relative ``error`` that it leaves."""

    fineness: float
    error: float

    def is_exact(self, tolerance: float) -> bool:
        return self.error <= _NEGLIGIBLE * tolerance

    def notice(self, tolerance: float) -> Notice | None:
        if self.error <= tolerance:
            return None
        return Notice(
            "rough-quadrature",
            f"The shapes are integrated over the wing to about {self.error:.1%} only, and the tolerance is "
            f"{tolerance:.1%}: look for a jump, noise or very short waves, and allow for that error or smooth them.",
        )


def settle(problem: Problem, rule: AreaRule, finest: int) -> Settled:
    """Double the fineness, from 1 up to ``finest``, until ∬ z_i z_j and ∬ z_i ∂x z_j change little on doubling again.

    Across a jump the error only halves each time, so it is taken as twice the change.
    """
    fineness, (products, _) = 1, _products(problem, *rule(1))
    while True:
        finer, sizes = _products(problem, *rule(2 * fineness))
        error = 2 * float(np.max(np.abs(finer - products) / np.where(sizes > 0, sizes, 1.0)))
        if not error > _AIM * problem.tolerance or fineness >= finest:
            return Settled(fineness, error)
        fineness, products = 2 * fineness, finer


def _products(problem: Problem, x: Real, y: Real, area: Real) -> tuple[Real, Real]:
    """The products of each weight with z/c and with ∂x z, (2, rows, n), and the sizes that bound them, (rows, n)."""
    x, y, area = x.ravel(), y.ravel(), area.ravel()
    z, slope = problem.shapes(x, y)
    weights = z if problem.weights is problem.shapes else problem.weights(x, y)[0]
    upwashes = np.stack([z / problem.planform.root_chord, slope])
    return (weights.T * area) @ upwashes, np.sqrt(np.outer(area @ weights**2, (area @ upwashes**2).sum(axis=0)))
