"""The potential of a polynomial upwash behind subsonic leading edges, as a power series in frequency.

Lengths are in root chords, and v = y/tan ε, so that the wing is |v| ≤ x. With m = β tan ε, μ = Ms/β² and
φ = exp(−M² s x/β²) ψ, the flow equation gives, after a Laplace transform in x (p) and a Fourier transform in v (κ),

    exp(M² s x/β²) w = −β √(p² + κ²/m² − μ²) ψ.

Expanded in μ, each term turns √(x² − v²) times a homogeneous polynomial into a homogeneous polynomial on the wing, so
ψ follows degree by degree. A polynomial of degree n is held as the factors on xⁿ⁻ʲ vʲ, for the j of one ``parity``:
0 for symmetric motion and 1 for antisymmetric.
"""

import math
from functools import lru_cache

import numpy as np

from aero.arrays import Real
from aero.quadrature import piecewise_gauss


def powers(degree: int, parity: int) -> np.typing.NDArray[np.intp]:
    """The powers j of v in a homogeneous polynomial."""
    return np.arange(parity, degree + 1, 2)


def monomials(degree: int, parity: int) -> list[tuple[int, int]]:
    """(n, j) of each xⁿ⁻ʲ vʲ up to a total degree."""
    return [(n, int(j)) for n in range(degree + 1) for j in powers(n, parity)]


@lru_cache(maxsize=16)
def potentials(mach: float, apex: float, parity: int, degree: int, order: int) -> Real:
    """The factor on sʳ xⁿ⁺ʳ⁻ʲ vʲ √(x² − v²) in φ, for tan ε = ``apex``: (upwash, r, j).

    The upwashes are the `monomials` up to ``degree``, each of its own degree n, and last the gust −exp(−s x).
    """
    beta = math.sqrt(mach**2 - 1)
    drift, top = (mach / beta) ** 2, degree + order
    operators = _upwash_operators(beta * apex, parity, top)
    starts, places = np.array([(n, j // 2) for n, j in monomials(degree, parity)] + [(0, 0)]).T
    rates, signs = np.full(len(starts), drift), np.ones(len(starts))
    rates[-1], signs[-1] = drift - 1, -1.0 if parity == 0 else 0.0
    factorials, columns = _factorials(top), np.arange(len(starts))

    psi = np.zeros((top + 1, len(powers(top, parity)), len(starts)))  # with s = 1: the degree tells the power of s
    for n in range(parity, top + 1):
        size, r = len(powers(n, parity)), np.maximum(n - starts, 0)
        right = np.zeros(psi.shape[1:])
        right[places, columns] = -(n >= starts).astype(float) * signs * rates**r / factorials[r] / beta
        binomial = 1.0
        for k in range(1, (n - parity) // 2 + 1):
            binomial *= (k - 1.5) / k * (drift / mach) ** 2
            right[:size] -= binomial * operators[n][k] @ psi[n - 2 * k, : size - k]
        psi[n, :size] = np.linalg.solve(operators[n][0], right[:size])

    gap = np.subtract.outer(np.arange(top + 1), np.arange(top + 1))
    phi = np.tensordot(np.tril((-drift) ** np.abs(gap) / factorials[np.abs(gap)]), psi, 1)
    return np.stack([phi[start : start + order + 1, :, column] for column, start in enumerate(starts)])


def _upwash_operators(m: float, parity: int, top: int) -> list[list[Real]]:
    """[n][k] applies (p² + κ²/m²)^(½ − k) to √(x² − v²) × a polynomial of degree n − 2k, and gives one of degree n.

    Everything is homogeneous, so that on the wing the inverse transform is one smooth integral of plane waves:

        (1/2π) ∫ (x cos ϑ + i v sin ϑ)ⁿ/n! · (cos²ϑ + sin²ϑ/m²)^(½ − k) ψ̂(cos ϑ, sin ϑ) dϑ,        |ϑ| < π/2.
    """
    breaks = [0.0, *np.geomspace(m / 2, np.pi / 2, 2 + math.ceil(math.log2(np.pi / m)))]
    angle, weight = piecewise_gauss(breaks, 32)
    cosine, sine = np.cos(angle), np.sin(angle)
    symbol, factorials = cosine**2 + (sine / m) ** 2, _factorials(top)
    transforms = _transforms(cosine, sine, parity, top)
    operators = []
    for n in range(top + 1):
        j = powers(n, parity)[:, None]
        waves = (-1.0) ** (j // 2) * cosine ** (n - j) * sine**j / (factorials[j] * factorials[n - j]) * weight
        operators.append([waves * symbol ** (0.5 - k) @ transforms[n - 2 * k].T for k in range(n // 2 + 1)])
    return operators


def _transforms(p: Real, kappa: Real, parity: int, top: int) -> list[Real]:
    """For each degree n, the transforms of xⁿ⁻ʲ vʲ √(x² − v²) where p² + κ² = 1, times i^parity/π: (j, points).

    They are (−∂p)ⁿ⁻ʲ (i∂κ)ʲ of π (p² + κ²)^(−3/2), whose Taylor coefficients T, by degree and power of κ, obey

        n T[n, j] = −(2n + 1)(p T[n−1, j] + κ T[n−1, j−1]) − (n + 1)(T[n−2, j] + T[n−2, j−2]).
    """
    taylor = np.zeros((top + 2, top + 3, len(p)))  # one row and two columns of zeros come first
    taylor[1, 2] = 1.0
    for n in range(1, top + 1):
        last, before = taylor[n], taylor[n - 1]
        taylor[n + 1, 2:] = (
            -((2 * n + 1) * (p * last[2:] + kappa * last[1:-1]) + (n + 1) * (before[2:] + before[:-2])) / n
        )
    factorials, transforms = _factorials(top), []
    for n in range(top + 1):
        j = powers(n, parity)
        scale = (-1.0) ** (n - j + (j + parity) // 2) * factorials[j] * factorials[n - j]
        transforms.append(scale[:, None] * taylor[n + 1, j + 2])
    return transforms


def _factorials(top: int) -> Real:
    return np.cumprod(np.maximum(np.arange(top + 1.0), 1.0))
