"""Forces that raise their own order, at each frequency, until they meet the tolerance."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero.arrays import Complex, Field, Real
from aero.errors import Notice
from aero.forces import Forces, Problem
from aero.lifting_surface.fixed import NAME, Discretisation, FixedForces
from aero.lifting_surface.projection import density_for
from aero.lifting_surface.resolution import HIGHEST_K, affordable, resolution_of
from aero.lifting_surface.surface import Surface

Evaluate = Callable[[FixedForces, Complex], Complex]

_SHORT_WAVES = 0.01
"""What the waves that a basis cannot hold add to the forces on an unswept wing. Comparing levels does not show it."""


class AdaptiveForces(Forces):
    """Each frequency takes the lowest level whose estimated error is within the tolerance.

    The forces may therefore step by about the tolerance from one k to the next. Those of `at_resolution` are smooth.
    """

    theory = NAME

    def __init__(self, problem: Problem, levels: range) -> None:
        super().__init__(problem)
        self._surface = Surface.of(problem.planform, problem.mach, problem.symmetry)
        self._allowed = affordable(self._surface, levels)
        self._levels: dict[int, FixedForces] = {}
        self._worst = problem.tolerance
        self.has_laplace = self._surface.supersonic

    def at_resolution(self, level: int) -> FixedForces | None:
        return self._level(self._allowed[level]) if 0 <= level < len(self._allowed) else None

    def error_estimate(self, k: ArrayLike) -> Real:
        """The estimated error of ``harmonic(k)``, relative to the norm of the matrix."""
        frequencies = np.abs(np.asarray(k, dtype=float))
        if not np.isfinite(frequencies).all():
            raise ValueError(f"k must be finite, and is {k!r}")
        return self._refine(1j * frequencies.ravel(), FixedForces.laplace)[1].reshape(frequencies.shape)

    def pressure(self, k: float, x: ArrayLike, y: ArrayLike) -> Complex:
        """Δcp of each mode at the points (x, y), in metres, with one more axis for the mode. It is 0 off the wing.

        Pressures converge more slowly than forces, so they are taken one level above those of ``harmonic(k)``.
        """
        if not np.isfinite(k):
            raise ValueError(f"k must be finite, and is {k}")
        level = int(self._refine(np.array([1j * abs(k)]), FixedForces.laplace)[2][0])
        return self._level(min(level + 1, self._allowed[-1])).pressure(k, x, y)

    def _harmonic(self, k: Real) -> Complex:
        return self._refine(1j * k, FixedForces.laplace)[0]

    def _laplace(self, p: Complex) -> Complex:
        return self._refine(p, FixedForces.laplace)[0] if self.has_laplace else super()._laplace(p)

    def _gust(self, k: Real) -> Complex:
        return self._refine(1j * k, lambda forces, p: forces.gust(p.imag))[0]

    def _upwash(self, k: float, w: Field) -> Complex:
        chord = self.problem.planform.root_chord
        density = density_for(self._surface, lambda x, y: (w(chord * x, chord * y) + 0 * x)[..., None, None])
        values = self._refine(np.array([1j * k]), lambda forces, p: forces.upwash_on(density, k, w)[None])[0]
        return np.asarray(values[0])

    def _level(self, level: int) -> FixedForces:
        if level not in self._levels:
            self._levels[level] = FixedForces(Discretisation(self.problem, self._surface, level))
        return self._levels[level]

    def _refine(self, p: Complex, evaluate: Evaluate) -> tuple[Complex, Real, NDArray[np.int_]]:
        """The values at each p, their estimated errors, and the levels that gave them.

        The leading block shows the error of the basis, and the level below shows that of the quadrature as well.
        """
        first = max(self._allowed[0], 1)
        values = evaluate(self._level(first - 1), p)
        errors, levels = np.zeros(len(p)), np.zeros(len(p), dtype=int)
        due = np.arange(len(p))
        for level in range(first, self._allowed.stop):
            if not len(due):
                break
            forces = self._level(level)
            finer = evaluate(forces, p[due])
            by_block, by_level = _change(finer, evaluate(forces.coarser(), p[due])), _change(finer, values[due])
            shown, k = np.maximum(by_block, by_level / 2), np.abs(p[due])
            hidden = _SHORT_WAVES * (k > self._follows_waves_to(level))
            values[due], errors[due], levels[due] = finer, np.maximum(shown, hidden), level
            curable = np.where(k <= self._follows_waves_to(self._allowed[-1]), errors[due], shown)
            due = due[(curable > self.problem.tolerance) & (k <= HIGHEST_K)]
            for notice in forces.warnings:
                self.warn(notice)
        if len(p) and errors.max() > self._worst:
            self._worst = errors.max()
            self.warn(self._shortfall(abs(p[errors.argmax()])))
        return values, errors, levels

    def _follows_waves_to(self, level: int) -> float:
        """The k up to which a level's basis holds the shortest sound wave, of 2kM/|1 − M| radians per chord."""
        mach = self.problem.mach
        return 1.1 * resolution_of(self._surface, level).chordwise * abs(1 - mach) / (2 * mach) if mach else np.inf

    def _shortfall(self, k: float) -> Notice:
        return Notice(
            "forces-not-converged",
            f"At Mach {self.problem.mach:g} and the reduced frequency {k:.3g}, the forces of {NAME} have an estimated "
            f"error of {100 * self._worst:.2g} %, above the tolerance of {100 * self.problem.tolerance:.2g} %. Allow "
            "for that error, or use fewer and smoother modes, a lower frequency or a simpler outline.",
        )


def _change(values: Complex, others: Complex) -> Real:
    """‖values − others‖/‖values‖ along the first axis."""
    size, change = (np.linalg.norm(array.reshape(len(values), -1), axis=1) for array in (values, values - others))
    return np.asarray(change / np.maximum(size, 1e-300))
