"""Forces that raise their own order, at each frequency, until they meet the tolerance."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.arrays import Complex, Field, Real
from aero.errors import Notice
from aero.forces import Forces, Problem
from aero.lifting_surface.fixed import NAME, Discretisation, FixedForces
from aero.lifting_surface.resolution import LEVELS
from aero.lifting_surface.surface import Surface

Evaluate = Callable[[FixedForces, Complex], Complex]


class AdaptiveForces(Forces):
    """Each frequency takes the lowest level whose estimated error is within the tolerance.

    The forces may therefore step by about the tolerance from one k to the next. Those of `at_resolution` are smooth.
    """

    theory = NAME

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._surface = Surface.of(problem.planform, problem.mach, problem.symmetry)
        self._levels: dict[int, FixedForces] = {}
        self._worst = 0.0
        self.has_laplace = self._surface.supersonic

    def at_resolution(self, level: int) -> FixedForces | None:
        return self._level(level) if 0 <= level < LEVELS else None

    def error_estimate(self, k: ArrayLike) -> Real:
        """The estimated error of ``harmonic(k)``, relative to the norm of the matrix."""
        frequencies = np.abs(np.asarray(k, dtype=float))
        if not np.isfinite(frequencies).all():
            raise ValueError(f"k must be finite, and is {k!r}")
        return self._refine(1j * frequencies.ravel(), FixedForces.laplace)[1].reshape(frequencies.shape)

    def pressure(self, k: float, x: ArrayLike, y: ArrayLike) -> Complex:
        """Δcp of each mode at the points (x, y), in metres, with one more axis for the mode. It is 0 off the wing.

        Pressures converge more slowly than forces, so they are taken two levels above those of ``harmonic(k)``.
        """
        if not np.isfinite(k):
            raise ValueError(f"k must be finite, and is {k}")
        level = int(self._refine(np.array([1j * abs(k)]), FixedForces.laplace)[2][0])
        return self._level(min(level + 2, LEVELS - 1)).pressure(k, x, y)

    def _harmonic(self, k: Real) -> Complex:
        return self._refine(1j * k, FixedForces.laplace)[0]

    def _laplace(self, p: Complex) -> Complex:
        return self._refine(p, FixedForces.laplace)[0] if self.has_laplace else super()._laplace(p)

    def _gust(self, k: Real) -> Complex:
        return self._refine(1j * k, lambda forces, p: forces.gust(p.imag))[0]

    def _upwash(self, k: float, w: Field) -> Complex:
        return np.asarray(self._refine(np.array([1j * k]), lambda forces, p: forces.upwash(k, w)[None])[0][0])

    def _level(self, level: int) -> FixedForces:
        if level not in self._levels:
            self._levels[level] = FixedForces(Discretisation(self.problem, self._surface, level))
        return self._levels[level]

    def _refine(self, p: Complex, evaluate: Evaluate) -> tuple[Complex, Real, NDArray[np.int_]]:
        """The values at each p, their estimated errors, and the levels that gave them."""
        values = evaluate(self._level(0), p[:0] if not len(p) else p)
        errors, levels = np.full(len(p), np.inf), np.zeros(len(p), dtype=int)
        for level in range(LEVELS):
            forces = self._level(level)
            due = (errors > self.problem.tolerance) & ((np.abs(p) <= forces.resolved_to) | (level == LEVELS - 1))
            if due.any():
                values[due], levels[due] = evaluate(forces, p[due]), level
                errors[due] = _relative_change(values[due], evaluate(forces.coarser(), p[due]))
            if (errors <= self.problem.tolerance).all():
                break
        return values, errors, levels


def _relative_change(values: Complex, others: Complex) -> Real:
    size, change = (np.linalg.norm(array.reshape(len(values), -1), axis=1) for array in (values, values - others))
    return np.asarray(change / np.maximum(size, np.finfo(float).tiny))
