"""Q(k), computed at a few frequencies and interpolated between them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from aero.arrays import Complex, Real
from aeroelastic.errors import SolverError

Harmonic = Callable[[Real], Complex]

_RUNGS_PER_OCTAVE = 32


@dataclass(frozen=True, eq=False)
class ForceTable:
    """A not-a-knot cubic spline through ``values`` (m × n × n) at the ascending ``nodes``, the first of which is 0.

    Above the last node the air keeps its stiffness and its damping grows in proportion to k, as in piston theory.
    That serves to count roots. A search that finds flutter up there extends the table first.
    """

    nodes: Real
    values: Complex

    @classmethod
    def sample(cls, harmonic: Harmonic, nodes: Real) -> ForceTable:
        return cls(nodes, _finite(harmonic(nodes), nodes))

    def with_nodes(self, harmonic: Harmonic, wanted: Real) -> ForceTable:
        """The table with more nodes; itself if it has them all.

        Each is moved to the nearest rung of one fine ladder, so that a provider's cache meets the same k again.
        """
        rungs = 2.0 ** (np.round(np.log2(wanted) * _RUNGS_PER_OCTAVE) / _RUNGS_PER_OCTAVE)
        new = np.array(sorted({k for k in rungs.tolist() if np.abs(self.nodes - k).min() > 0.005 * k}))
        if not new.size:
            return self
        nodes = np.concatenate([self.nodes, new])
        order = np.argsort(nodes)
        return ForceTable(nodes[order], np.concatenate([self.values, _finite(harmonic(new), new)])[order])

    def first(self, count: int) -> ForceTable:
        """The table of the lowest ``count`` modes."""
        return self if count == self.values.shape[1] else ForceTable(self.nodes, self.values[:, :count, :count])

    @property
    def top(self) -> float:
        return float(self.nodes[-1])

    def __call__(self, k: Real) -> Complex:
        """(m,) → (m, n, n)."""
        piece = self.interval(k)
        offset = (k - self.nodes[piece])[:, None, None]
        c = self._pieces[:, piece]
        return np.asarray(((c[3] * offset + c[2]) * offset + c[1]) * offset + c[0])

    def slope(self, k: Real) -> Complex:
        """dQ/dk: (m,) → (m, n, n)."""
        piece = self.interval(k)
        offset = (k - self.nodes[piece])[:, None, None]
        c = self._pieces[:, piece]
        return np.asarray((3 * c[3] * offset + 2 * c[2]) * offset + c[1])

    def error(self, k: Real) -> Complex:
        """The remainder of the cubic through the four nearest nodes, which as a rule exceeds the spline's own.

        It is 0 above the last node, where the table is not an interpolation.
        """
        count = len(self.nodes)
        start = np.clip(self.interval(k) - 1, 0, count - 4)
        product = np.prod(k[:, None] - self.nodes[start[:, None] + np.arange(4)], axis=1) * (k < self.top)
        return np.asarray(product[:, None, None] * self._fourth_differences[np.clip(start - 1, 0, count - 5)])

    def interval(self, k: Real) -> NDArray[np.intp]:
        """The index of the last node at or below each k."""
        return np.searchsorted(self.nodes, k, side="right") - 1

    @cached_property
    def _pieces(self) -> Complex:
        """Coefficients of (k − node)⁰…³ after each node: (4, m, n, n)."""
        widths = np.diff(self.nodes)[:, None, None]
        chords = np.diff(self.values, axis=0) / widths
        curvature = _second_derivatives(widths.ravel(), chords)
        pieces = np.zeros((4, *self.values.shape), dtype=complex)
        pieces[0] = self.values
        pieces[1, :-1] = chords - widths * (2 * curvature[:-1] + curvature[1:]) / 6
        pieces[2, :-1] = curvature[:-1] / 2
        pieces[3, :-1] = np.diff(curvature, axis=0) / (6 * widths)
        # The Hermitian part of Q/i is the work that the air does in a cycle. Continue it with its sign made negative.
        work, directions = np.linalg.eigh((self.values[-1] - self.values[-1].conj().T) / 2j)
        pieces[1, -1] = -1j * (directions * np.abs(work)) @ directions.conj().T / self.top
        return pieces

    @cached_property
    def _fourth_differences(self) -> Complex:
        differences = self.values
        for order in range(1, 5):
            differences = np.diff(differences, axis=0) / (self.nodes[order:] - self.nodes[:-order])[:, None, None]
        return differences


def _second_derivatives(widths: Real, chords: Complex) -> Complex:
    """The spline's second derivative at each node. Written out because scipy.interpolate is slow to import."""
    count = len(widths) + 1
    inner = np.arange(1, count - 1)
    matrix = np.zeros((count, count))
    matrix[inner, inner - 1], matrix[inner, inner + 1] = widths[:-1], widths[1:]
    matrix[inner, inner] = 2 * (widths[:-1] + widths[1:])
    matrix[0, :3] = widths[1], -widths[0] - widths[1], widths[0]
    matrix[-1, -3:] = widths[-1], -widths[-1] - widths[-2], widths[-2]
    jumps = 6 * np.diff(chords, axis=0).reshape(count - 2, -1)
    return np.asarray(np.linalg.inv(matrix)[:, 1:-1] @ jumps).reshape(count, *chords.shape[1:])


def _finite(values: Complex, k: Real) -> Complex:
    broken = ~np.isfinite(values).all(axis=(1, 2))
    if broken.any():
        raise SolverError(f"the air forces are not finite at the reduced frequency {k[broken][0]:.4g}")
    return values
