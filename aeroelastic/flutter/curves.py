"""Damping and frequency along a path: the true roots, and the classical V–g curves."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from aero import TheoryError
from aero.arrays import Complex, Real
from aeroelastic.flutter.boundary import Boundary
from aeroelastic.flutter.branches import Branches, pair_greedily
from aeroelastic.flutter.model import Model
from aeroelastic.flutter.system import Path, SpeedPath, System, add_diagonal

_WIDEST_TABLE = 8.0
_MOST_HALVINGS = 5
_TRUSTED_DAMPING = 0.7  # of |Re p|/|p|: forces off the axis are used up to here


@dataclass(frozen=True, eq=False)
class Curves:
    """Each array is (points, modes). A curve keeps the column of the mode that it starts from.

    ``damping`` is g = 2 Re λ/|λ|, negative where the mode is stable, or the V–g method's required damping. NaN marks a
    point that lies above the reduced frequencies at which the forces are known, or that could not be followed.
    """

    speed: Real
    dynamic_pressure: Real
    frequency_hz: Real
    damping: Real
    growth_rate: Real
    """Re λ in 1/s; NaN in V–g curves, which have no meaning away from g = 0."""
    labels: tuple[str, ...]
    method: str


def pressures_up_to(highest: float, count: int = 60) -> Real:
    """Dynamic pressures for a curve, evenly spaced in their square root."""
    return highest * (np.arange(1, count + 1) / count) ** 2


def root_curves(boundary: Boundary, path: Path, pressures: ArrayLike, most: int = 6) -> Curves:
    """The roots λ of the lowest modes at ascending dynamic ``pressures``, each followed by continuation from q = 0.

    They solve det[λ² I + λ C + K − q Q(p)] = 0 with p = λb/V. Where the theory does not reach p,
    Q(g + ik) = Q(k) − i g dQ/dk: the g-method's first-order term.
    """
    wanted = np.asarray(pressures, dtype=float)
    model = _widened(boundary.model)
    system, count = model.system, min(most, model.used)
    laplace = model.forces.laplace if model.forces.has_laplace else None
    natural, ratio = system.frequencies[:count], system.damping_ratio
    roots, vectors = (
        natural * (-ratio + 1j * np.sqrt(max(1 - ratio**2, 0.0))),
        np.eye(len(system), dtype=complex)[:count],
    )
    tracker = _Tracker(system, path, laplace)
    history, pressure = [], wanted[0] / 64
    for target in wanted:
        roots, vectors, settled = tracker.advance(roots, vectors, pressure, float(target))
        known = settled & (roots.imag * system.semichord / path.speed(target) <= system.forces.top)
        history.append(np.where(known, roots, np.nan + 1j * np.nan))
        pressure = float(target)
    found = np.array(history)
    speeds = np.array([path.speed(each) for each in wanted])
    return Curves(
        np.repeat(speeds[:, None], count, axis=1),
        np.repeat(wanted[:, None], count, axis=1),
        found.imag / (2 * np.pi),
        2 * found.real / np.abs(found),
        found.real,
        model.modes.labels[:count],
        "g-method"
        if laplace is None
        else "forces off the harmonic axis as far as the theory reaches, and the g-method beyond",
    )


def vg_curves(boundary: Boundary, density: float, highest_speed: float, most: int = 6) -> Curves:
    """The structural damping g, in K(1 + ig), that would just sustain harmonic motion at each reduced frequency."""
    model = _widened(boundary.model)
    system = replace(model.system, damping_ratio=0.0)
    k = np.geomspace(system.frequencies[0] * system.semichord / highest_speed / 4, system.forces.top, 300)
    inverse = 1 / Branches.solve(system, SpeedPath(density), k).tracked[::-1]
    inverse = inverse[:, np.argsort(-inverse[0].real)[:most]]
    pressure = 1 / np.where(inverse.real > 0, inverse.real, np.nan)
    speed = np.sqrt(2 * pressure / density)
    frequency = k[::-1, None] * speed / (2 * np.pi * system.semichord)
    labels = model.modes.labels[: inverse.shape[1]]
    return Curves(speed, pressure, frequency, inverse.imag * pressure, np.nan * speed, labels, "V–g")


def _widened(model: Model) -> Model:
    """Low speeds mean high reduced frequencies, which a search has no need of."""
    top = min(_WIDEST_TABLE, model.forces.resolved_to)
    octaves = np.floor(np.log2(max(top / model.table.top, 1.0)))
    wanted = model.table.top * 2.0 ** np.arange(1, octaves + 1)
    return model.with_nodes(wanted) or model


@dataclass(frozen=True, eq=False)
class _Tracker:
    system: System
    path: Path
    laplace: Callable[[complex], Complex] | None

    def advance(
        self, roots: Complex, vectors: Complex, start: float, end: float, halvings: int = 0
    ) -> tuple[Complex, Complex, NDArray[np.bool_]]:
        """Carry roots and vectors from one pressure to another, in smaller steps if a vector turns sharply."""
        new_roots, new_vectors, settled = self._correct(roots, vectors, end)
        likeness = np.abs(np.sum(new_vectors.conj() * vectors, axis=1))
        if halvings < _MOST_HALVINGS and (likeness.min() < 0.95 or self._merged(new_roots, new_vectors).any()):
            middle = (np.sqrt(start) + np.sqrt(end)) ** 2 / 4
            roots, vectors, _ = self.advance(roots, vectors, start, middle, halvings + 1)
            return self.advance(roots, vectors, middle, end, halvings + 1 if likeness.min() < 0.95 else _MOST_HALVINGS)
        return new_roots, new_vectors, settled & ~self._merged(new_roots, new_vectors)

    def _correct(self, roots: Complex, vectors: Complex, pressure: float) -> tuple[Complex, Complex, NDArray[np.bool_]]:
        """Linearise Q about each root, solve the quadratic eigenproblem, take the likest solution, and repeat."""
        roots, vectors, active = roots.copy(), vectors.copy(), np.arange(len(roots))
        for _ in range(15):
            values, shapes = self._eigenpairs(roots[active], pressure)
            moved = np.zeros(len(active))
            for row, index in enumerate(active):
                likeness = np.abs(vectors.conj() @ shapes[row])
                distance = np.abs(values[row] - roots[:, None]) / self.system.frequencies[: len(roots), None]
                mirrored = values[row].imag < -0.02 * np.abs(values[row])
                best = pair_greedily(likeness - 2 * distance - 1e6 * mirrored)[index]
                moved[row] = distance[index, best]
                roots[index] = complex(values[row, best].real, max(values[row, best].imag, 0.0))
                vectors[index] = shapes[row, :, best]
            if not (active := active[moved > 2e-6]).size:
                break
        return roots, vectors, ~np.isin(np.arange(len(roots)), active[moved[moved > 2e-6] > 1e-3])

    def _eigenpairs(self, roots: Complex, pressure: float) -> tuple[Complex, Complex]:
        system, count = self.system, len(self.system)
        time = system.semichord / self.path.speed(pressure)
        p = roots * time
        slope = -1j * system.forces.slope(p.imag)
        forces = system.forces(p.imag) + p.real[:, None, None] * slope
        exact = (np.abs(p.real) < _TRUSTED_DAMPING * np.abs(p)) & (p.imag <= system.forces.top)
        if self.laplace is not None:
            for index in np.flatnonzero(exact):
                with suppress(TheoryError):
                    forces[index] = self.laplace(p[index])[:count, :count]
        companion = np.zeros((len(roots), 2 * count, 2 * count), dtype=complex)
        companion[:, :count, count:] = np.eye(count)
        companion[:, count:, :count] = add_diagonal(pressure * (forces - p[:, None, None] * slope), -system.stiffness)
        companion[:, count:, count:] = add_diagonal(pressure * time * slope, -system.damping)
        values, shapes = np.linalg.eig(companion)
        return values, shapes[:, :count] / np.linalg.norm(shapes[:, :count], axis=1, keepdims=True)

    def _merged(self, roots: Complex, vectors: Complex) -> NDArray[np.bool_]:
        """The roots that have fallen onto an earlier one."""
        same = np.abs(roots[:, None] - roots) < 1e-4 * self.system.frequencies[0]
        return np.asarray(np.tril(same & (np.abs(vectors.conj() @ vectors.T) > 0.9999), -1).any(axis=1))
