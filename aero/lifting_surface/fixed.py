"""The forces on one discretisation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from aero.arrays import Complex, Field, Real
from aero.forces import Forces, Problem
from aero.lifting_surface.cache import influence_matrices
from aero.lifting_surface.projection import grid, pressure_basis
from aero.lifting_surface.resolution import LEVELS, resolution_of, resolved_to
from aero.lifting_surface.surface import Surface

NAME = "lifting-surface"


@dataclass(frozen=True)
class Projections:
    """The weights on the trial loadings, (size, rows), and z/c and ∂z/∂x on the test loadings, (size, n)."""

    weights: Real
    displacement: Real
    slope: Real


class Discretisation:
    """One problem at one level. The forces on its whole basis and on its leading blocks share it."""

    def __init__(self, problem: Problem, surface: Surface, level: int) -> None:
        self.problem, self.surface, self.level = problem, surface, level
        self.resolution = resolution_of(surface, level)
        self.grid = grid(surface, self.resolution)
        self.chord = problem.planform.root_chord
        self.points = self.chord * self.grid.x, self.chord * self.grid.y

    @cached_property
    def projections(self) -> Projections:
        problem = self.problem
        z, slope = (np.asarray(values) for values in problem.shapes(*self.points))
        weights = z if problem.weights is problem.shapes else np.asarray(problem.weights(*self.points)[0])
        return Projections(
            self.chord**2 * self.grid.on_trial(weights), self.grid.on_test(z) / self.chord, self.grid.on_test(slope)
        )


class FixedForces(Forces):
    """Q = Fᵀ A⁻¹ W, with F the weights on the trial loadings and W the upwash on the test loadings.

    The basis is hierarchical: with ``dropped`` orders left off in each direction, A is a block of the same matrix.
    """

    theory = NAME

    def __init__(self, discretisation: Discretisation, dropped: int = 0) -> None:
        super().__init__(discretisation.problem)
        self._whole, self._dropped = discretisation, dropped
        resolution = discretisation.resolution
        spanwise, chordwise = resolution.shape
        self.order = chordwise - dropped, spanwise - dropped
        """The numbers of chordwise and of spanwise loadings."""
        self._kept = np.arange(resolution.size).reshape(spanwise, chordwise)[: self.order[1], : self.order[0]].ravel()
        self.has_laplace = discretisation.surface.supersonic
        self.resolved_to = resolved_to(discretisation.surface, self.order[0])

    def at_resolution(self, level: int) -> FixedForces | None:
        whole = self._whole
        if not 0 <= level < LEVELS:
            return None
        return FixedForces(whole if level == whole.level else Discretisation(whole.problem, whole.surface, level))

    def coarser(self) -> FixedForces:
        return FixedForces(self._whole, min(self._dropped + 1, min(self._whole.resolution.shape) - 1))

    def pressure(self, k: float, x: ArrayLike, y: ArrayLike) -> Complex:
        """Δcp of each mode at the points (x, y), in metres, with one more axis for the mode. It is 0 off the wing."""
        if not np.isfinite(k):
            raise ValueError(f"k must be finite, and is {k}")
        whole = self._whole
        along, across = np.broadcast_arrays(np.divide(x, whole.chord), np.divide(y, whole.chord))
        basis = pressure_basis(whole.surface, whole.resolution, along.ravel(), across.ravel())[:, self._kept]
        amplitudes = self._amplitudes(np.array([2j * k]), self._motion)[0]
        return np.asarray(basis @ amplitudes).reshape(*along.shape, amplitudes.shape[-1])

    def _harmonic(self, k: Real) -> Complex:
        return self._forces(2j * k, self._motion)

    def _laplace(self, p: Complex) -> Complex:
        return self._forces(2 * p, self._motion) if self.has_laplace else super()._laplace(p)

    def _gust(self, k: Real) -> Complex:
        points = self._whole.grid
        return self._forces(2j * k, lambda s: points.on_test(-np.exp(-s * points.x)[..., None]))[..., 0]

    def _upwash(self, k: float, w: Field) -> Complex:
        whole = self._whole
        column = whole.grid.on_test(np.broadcast_to(w(*whole.points), whole.grid.x.shape)[..., None])
        return self._forces(np.array([2j * k]), lambda s: column)[0, :, 0]

    def _motion(self, s: complex) -> Complex:
        projections = self._whole.projections
        return np.asarray(projections.slope + s * projections.displacement)

    def _forces(self, s: Complex, upwash: Callable[[complex], Complex]) -> Complex:
        return np.asarray(self._whole.projections.weights[self._kept].T @ self._amplitudes(s, upwash))

    def _amplitudes(self, s: Complex, upwash: Callable[[complex], Complex]) -> Complex:
        """The loadings' coefficients for the columns ``upwash(s)``: (m,) → (m, kept, n)."""
        whole, kept = self._whole, self._kept
        if not len(s):
            return np.zeros((0, *upwash(0j)[kept].shape), dtype=complex)
        return np.array(
            [
                np.linalg.solve(matrix[kept][:, kept] if self._dropped else matrix, upwash(each)[kept])
                for each, matrix in zip(s, influence_matrices(whole.surface, whole.resolution, s), strict=True)
            ]
        )
