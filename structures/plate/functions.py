"""Functions of one coordinate, from which the plate's basis is multiplied together."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from structures.base import Real

# s^p (1 − s)⁴ for p = 0, 1, 2, and two derivatives, in powers of u = 1 − s from u² to u⁶: (p, derivative, power).
_LAYERS = np.array(
    [
        [[0, 0, 1, 0, 0], [0, -4, 0, 0, 0], [12, 0, 0, 0, 0]],
        [[0, 0, 1, -1, 0], [0, -4, 5, 0, 0], [12, -20, 0, 0, 0]],
        [[0, 0, 1, -2, 1], [0, -4, 10, -6, 0], [12, -40, 30, 0, 0]],
    ],
    dtype=float,
)

# Hermite's cubics on −1…1 as Legendre series: unit value, then unit slope, at −1 and then at +1.
HERMITE = np.array([[15, 5, 15, -5], [-18, -3, 18, -3], [0, -5, 0, 5], [3, 3, -3, 3]]) / 30


def legendre(t: Real, count: int) -> Real:
    """P₀(t) … P_{count−1}(t), (count, points), by Bonnet's recursion."""
    values = np.empty((count, len(t)))
    values[0], values[1] = 1.0, t
    for k in range(1, count - 1):
        values[k + 1] = (2 * k + 1) / (k + 1) * t * values[k] - k / (k + 1) * values[k - 1]
    return values


@cache
def differentiation(count: int) -> Real:
    """The matrix that takes a Legendre series to that of its derivative: P′_j = Σ (2k + 1) P_k, k = j − 1, j − 3, …"""
    k, j = np.indices((count, count))
    return np.asarray((2.0 * k + 1) * ((j > k) & ((j - k) % 2 == 1)))


@cache
def twice_integrated(count: int) -> Real:
    """Legendre series, (count + 2, count), of P₀ … P_{count−1} integrated twice from −1.

    From P₂ on, they and their slopes vanish at +1 too: they are the bubbles of an element.
    """
    k = np.arange(count + 2)
    once = (np.eye(count + 2, k=-1) - np.eye(count + 2, k=1)) / (2 * k + 1)
    once[0, 0] = 1.0
    return np.asarray((once @ once)[:, :count])


@dataclass(frozen=True, eq=False)
class Piece:
    """Polynomials in t, which runs from −1 at ``start`` to +1 at ``end``. They are zero outside ``support``."""

    start: float
    end: float
    series: Real
    """Legendre coefficients, (terms, functions)."""
    first: int
    """The place of its first function in the basis. Pieces that share a place are parts of one function."""
    support: tuple[float, float] = (-math.inf, math.inf)


@dataclass(frozen=True)
class Layer:
    """s^power (1 − s)⁴ for s = (coordinate − anchor) / width from 0 to 1: a boundary layer, or a corner's scale."""

    anchor: float
    width: float
    power: int


class LineBasis:
    """Piecewise polynomials, followed by layers."""

    def __init__(self, pieces: list[Piece], layers: list[Layer]) -> None:
        self.pieces, self.layers = pieces, layers
        self.polynomial_count = max((piece.first + piece.series.shape[1] for piece in pieces), default=0)
        self._series = []
        for piece in pieces:
            derivative = differentiation(len(piece.series)) * (2 / (piece.end - piece.start))
            slope = derivative @ piece.series
            self._series.append(np.array([piece.series.T, slope.T, (derivative @ slope).T]))
        self._anchors, self._widths, powers = np.array([(x.anchor, x.width, x.power) for x in layers]).reshape(-1, 3).T
        self._factors = _LAYERS[powers.astype(int)] / self._widths[:, None, None] ** np.arange(3)[:, None]
        self._starts = np.where(powers == 0, -math.inf, 0.0)[:, None]

    def __len__(self) -> int:
        return self.polynomial_count + len(self.layers)

    @property
    def breaks(self) -> Real:
        """Where some function is not smooth."""
        supports = [end for piece in self.pieces for end in piece.support if math.isfinite(end)]
        return np.concatenate([supports, self._anchors, self._anchors + self._widths])

    def __call__(self, at: Real, derivatives: int = 2) -> Real:
        """The functions and their derivatives at a flat array of points: (derivatives + 1, functions, points)."""
        values = np.zeros((derivatives + 1, len(self), len(at)))
        for piece, series in zip(self.pieces, self._series, strict=True):
            t = (at - (piece.start + piece.end) / 2) * (2 / (piece.end - piece.start))
            if piece.support == (-math.inf, math.inf):
                terms = legendre(t, len(piece.series))
            else:
                inside = (piece.support[0] <= at) & (at < piece.support[1])
                terms = legendre(t * inside, len(piece.series)) * inside
            values[:, piece.first : piece.first + series.shape[1]] += series[: derivatives + 1] @ terms
        if self.layers:
            s = (at - self._anchors[:, None]) / self._widths[:, None]
            u = np.maximum(1 - s, 0.0) * (s >= self._starts)
            powers = np.empty((len(self.layers), 5, len(at)))
            powers[:, 0] = u * u
            for k in range(4):
                powers[:, k + 1] = powers[:, k] * u
            values[:, self.polynomial_count :] = (self._factors[:, : derivatives + 1] @ powers).swapaxes(0, 1)
        return values
