"""Functions on the half wing as double Legendre series in the fractions of the chord and of the span."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from aero.arrays import Real
from aero.planform import Planform
from aero.quadrature import gauss

MOST_TERMS = 20


def polynomials(t: Real, count: int) -> Real:
    """P_n(2t − 1) for n < count: (…) → (…, count)."""
    return np.asarray(legendre.legvander(2 * t - 1, count - 1))


@cache
def analysis(count: int) -> Real:
    """The matrix that takes values at ``count`` Gauss points to the coefficients of `polynomials`."""
    points, weights = gauss(count)
    return (2 * np.arange(count) + 1)[:, None] * polynomials(points, count).T * weights


@cache
def derivative(count: int) -> Real:
    """The matrix that takes the coefficients of f to those of df/dt."""
    return 2 * np.pad(legendre.legder(np.eye(count + 1)), ((0, 1), (0, 0)))[:count, :count]


def expand(planform: Planform, field: Callable[[Real, Real], Real]) -> Real:
    """The coefficients, (span, chord, n), of a field that gives (points, n)."""
    t = gauss(MOST_TERMS)[0]
    y = np.repeat(planform.span * t, MOST_TERMS)
    values = field(planform.leading_edge(y) + planform.chord(y) * np.tile(t, MOST_TERMS), y)
    chordwise = analysis(MOST_TERMS) @ values.reshape(MOST_TERMS, MOST_TERMS, -1)
    return np.tensordot(analysis(MOST_TERMS), chordwise, 1)


def energy_past(coefficients: Real) -> Real:
    """The mean square of what is left out when each series has 0, 1, … terms: (MOST_TERMS, n)."""
    index = np.arange(MOST_TERMS)
    energy = coefficients**2 / np.outer(2 * index + 1, 2 * index + 1)[..., None]
    return np.tensordot(np.maximum.outer(index, index) >= index[:, None, None], energy, 2)


def along_chords(coefficients: Real, span_fraction: Real) -> Real:
    """The chordwise coefficients at span stations: (…) → (…, chord, n)."""
    return np.tensordot(polynomials(span_fraction, len(coefficients)), coefficients, 1)


def evaluate(coefficients: Real, span_fraction: Real, chord_fraction: Real) -> Real:
    """Values at points: (…), (…) → (…, n)."""
    chordwise = polynomials(chord_fraction, coefficients.shape[1])
    return np.asarray(np.einsum("...c,...cn->...n", chordwise, along_chords(coefficients, span_fraction)))
