"""A flutter point by PanelAero's doublet lattice, to show how much of a difference comes from the size of the boxes."""

import numpy as np
from scipy.interpolate import BarycentricInterpolator
from scipy.optimize import root

from aeroelastic import Wing
from aeroelastic.flutter import Onset


def lattice_flutter(wing: Wing, mach: float, near: Onset, chordwise: int, spanwise: int) -> tuple[float, float]:
    """The speed and the frequency in Hz at which the flutter determinant vanishes, starting from ``near``."""
    k = near.reduced_frequency * np.array([0.85, 1.1, 1.35])
    forces = BarycentricInterpolator(k, [_forces(wing, mach, each, chordwise, spanwise) for each in k])
    natural = wing.modes(wing.mode_count).angular_frequencies

    def determinant(ratios: np.ndarray) -> tuple[float, float]:
        speed, omega = ratios * [near.speed, 2 * np.pi * near.frequency_hz]
        structure = np.diag(natural**2 - omega**2 + 2j * wing.damping_ratio * natural * omega)
        air = near.density * speed**2 / 2 * forces(omega * wing.planform.root_chord / (2 * speed))
        value = np.linalg.det((structure - air) / natural**2)
        return value.real, value.imag

    solution = root(determinant, [1.0, 1.0])
    if not solution.success:
        raise RuntimeError(f"no flutter point was found on {chordwise} × {spanwise} boxes: {solution.message}")
    return solution.x[0] * near.speed, solution.x[1] * near.frequency_hz


def _forces(wing: Wing, mach: float, k: float, chordwise: int, spanwise: int) -> np.ndarray:
    """Q on equal boxes over both halves of the wing."""
    planform, modes = wing.planform, wing.modes(wing.mode_count)
    edges = np.linspace(-planform.span, planform.span, 2 * spanwise + 1)
    left, right = np.repeat(edges[:-1], chordwise), np.repeat(edges[1:], chordwise)
    middle, boxes = (left + right) / 2, np.tile(np.arange(chordwise), 2 * spanwise)

    def points(y: np.ndarray, fraction: float) -> np.ndarray:
        return np.column_stack(
            [planform.leading_edge(y) + planform.chord(y) * (boxes + fraction) / chordwise, y, 0 * y]
        )

    length = planform.chord(middle) / chordwise
    grid = {
        "n": len(middle),
        "l": length,
        "A": length * (right - left),
        "N": np.tile([0.0, 0.0, 1.0], (len(middle), 1)),
        "offset_j": points(middle, 0.75),
        "offset_l": points(middle, 0.25),
        "offset_P1": points(left, 0.25),
        "offset_P3": points(right, 0.25),
    }
    wavenumber = 2 * k / planform.root_chord
    # Importing PanelAero changes numpy's handling of errors, and it divides by zero on purpose.
    with np.errstate(all="ignore"):
        from panelaero import DLM

        pressures = DLM.calc_Qjj(grid, mach, wavenumber)
    z, slope = modes(grid["offset_j"][:, 0], np.abs(middle))
    weights = modes(grid["offset_l"][:, 0], np.abs(middle))[0] * grid["A"][:, None] / 2
    return -weights.T @ pressures @ (slope + 1j * wavenumber * z)
