"""Static divergence: the least positive real q with det(K − q Q(0)) = 0."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from aero.arrays import Real


@dataclass(frozen=True, eq=False)
class StaticRoot:
    pressure: float
    vector: Real
    frequency_sensitivities: Real
    """∂ ln q / ∂ ln ω_j."""


def static_root(frequencies: Real, steady_forces: Real) -> StaticRoot | None:
    """The lowest divergence of the modes whose ``frequencies`` are given; None if the wing has none."""
    count = len(frequencies)
    flexibility = steady_forces[:count, :count] / np.outer(frequencies, frequencies)
    values, vectors = np.linalg.eig(flexibility)
    # Rounding splits a zero eigenvalue of a defective matrix by about the square root of the precision.
    real = (np.abs(values.imag) <= 1e-9 * np.abs(values)) & (values.real > 1e-7 * np.linalg.norm(flexibility))
    if not real.any():
        return None
    largest = int(np.where(real, values.real, -math.inf).argmax())
    value, right = float(values[largest].real), vectors[:, largest].real
    left = np.linalg.svd(flexibility - value * np.eye(count))[0][:, -1]
    overlap = float(left @ right) or 1e-16
    return StaticRoot(1 / value, right / frequencies, 2 * left * right / overlap)
