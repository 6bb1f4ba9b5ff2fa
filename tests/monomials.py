"""Mode shapes z = xᵃyᵇ, for tests of the aerodynamic providers."""

import numpy as np

REFERENCE_POWERS = ((0, 0), (1, 0), (2, 0), (0, 2), (1, 2))


def monomials(powers=REFERENCE_POWERS):
    def shapes(x, y):
        x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
        z = np.stack([x**a * y**b for a, b in powers], axis=-1)
        dz_dx = np.stack([a * x ** max(a - 1, 0) * y**b for a, b in powers], axis=-1)
        return z, dz_dx

    return shapes


def relative_error(value, reference):
    return np.linalg.norm(np.asarray(value) - reference) / np.linalg.norm(reference)
