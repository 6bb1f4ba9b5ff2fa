"""The two Legendre polynomials of a time step, P₀ = 1 and P₁ = 2u − 1 on 0 ≤ u ≤ 1."""

import numpy as np

from aero.arrays import Real

NORMS = np.array([1.0, 3.0])
"""1/∫ P_b² du."""

CORRELATION = np.array(
    [[[1, 0], [0, 1 / 3]], [[-1, -1], [1, -1]], [[0, 1], [-1, 0]], [[0, 0], [0, 2 / 3]]],
)
"""C_ba(w) = ∫ P_b(u) P_a(u − w) du for 0 ≤ w ≤ 1, by rising powers of w: (4, b, a). C(−w) is its transpose."""


def powers(w: Real, count: int) -> Real:
    """1, w, w², …: (m,) → (m, count)."""
    return np.vander(w, count, increasing=True)
