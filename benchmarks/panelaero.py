"""Subsonic forces at 16 frequencies, from the lifting surface and from PanelAero's doublet lattice.

    python -m benchmarks.panelaero

The wing is a swept aluminium fin with six modes at Mach 0.6. Errors are the largest over the frequencies, relative to
the norm of the matrix, against the lifting surface at a much higher order.
"""

import time
from dataclasses import dataclass
from importlib.util import find_spec

import numpy as np
from threadpoolctl import threadpool_limits

import aero
import structures
from aero.arrays import Complex, Real, Shapes, Symmetry
from aero.lifting_surface import clear_cache

MACH = 0.6
FREQUENCIES = np.linspace(0.0, 1.5, 16)
TOLERANCE = 0.005


@dataclass(frozen=True)
class Comparison:
    """Processor times in seconds, on one thread, and relative errors."""

    seconds: float
    error: float
    peer_seconds: float
    peer_error: float
    panels: int

    @property
    def ratio(self) -> float:
        """How many times faster the lifting surface is."""
        return self.peer_seconds / self.seconds


def doublet_lattice(
    planform: aero.Planform,
    shapes: Shapes,
    mach: float,
    k: Real,
    mesh: tuple[int, int],
    symmetry: Symmetry = "symmetric",
    quartic: bool = False,
) -> Complex:
    """PanelAero's Q(k), (m, n, n), with ``mesh`` equal panels along the chord and the span of the half wing.

    Both halves are modelled, because PanelAero's own symmetry option holds only in steady flow. Its default
    method converges to forces that are about 1 % off in harmonic motion; the slower ``quartic`` one does not.
    """
    chordwise, spanwise = mesh
    sides = np.linspace(0, planform.span, spanwise + 1)
    if symmetry != "none":
        sides = np.concatenate([-sides[:0:-1], sides])

    def on_sides(fraction: float) -> Real:
        """The point that far along each side of each panel: (sides, chordwise, 3)."""
        along = (np.arange(chordwise) + fraction) / chordwise
        x = planform.leading_edge(sides)[:, None] + planform.chord(sides)[:, None] * along
        return np.stack([x, np.broadcast_to(sides[:, None], x.shape), np.zeros_like(x)], axis=-1)

    quarter, three_quarters = on_sides(0.25), on_sides(0.75)
    sending, receiving = (((points[:-1] + points[1:]) / 2).reshape(-1, 3) for points in (quarter, three_quarters))
    lengths = 2 * (receiving - sending)[:, 0]
    areas = lengths * planform.span / spanwise
    grid = {
        "n": len(areas),
        "A": areas,
        "l": lengths,
        "N": np.tile([0.0, 0.0, 1.0], (len(areas), 1)),
        "offset_j": receiving,
        "offset_l": sending,
        "offset_P1": quarter[:-1].reshape(-1, 3),
        "offset_P3": quarter[1:].reshape(-1, 3),
    }
    wavenumbers = 2 * np.asarray(k) / planform.root_chord  # PanelAero's k is ω/V
    with np.errstate(all="ignore"):  # importing PanelAero changes these settings, and this restores them
        from panelaero import DLM  # type: ignore[import-untyped]

        if quartic:
            pressure_per_angle = np.array([DLM.calc_Qjj(grid, mach, each, "quartic") for each in wavenumbers])
        else:
            pressure_per_angle = DLM.calc_Qjjs(grid, [mach], wavenumbers)[0]
    y = receiving[:, 1]
    parity = np.sign(y)[:, None] if symmetry == "antisymmetric" else 1.0
    z, slope = shapes(receiving[:, 0], np.abs(y))
    weights = shapes(sending[:, 0], np.abs(y))[0] * (areas * (y > 0))[:, None]
    return np.asarray(-weights.T @ pressure_per_angle @ (parity * (slope + 1j * wavenumbers[:, None, None] * z)))


def compare(mesh: tuple[int, int] = (16, 32)) -> Comparison | None:
    """Time both, with nothing cached. None if PanelAero is not installed."""
    if find_spec("panelaero") is None:
        return None
    planform = aero.Planform.trapezoid(root_chord=0.3, tip_chord=0.1, span=0.15, sweep_length=0.17)
    aluminium = structures.Material.isotropic(youngs_modulus=68.9e9, poisson_ratio=0.33, density=2700)
    modes = structures.Plate(planform, 0.003, aluminium, transverse_shear=False).modes(6)
    with threadpool_limits(1):
        converged = aero.provider("lifting-surface", level=4, highest_level=4).forces(planform, modes, MACH)
        reference = converged.harmonic(FREQUENCIES)
        times = []
        for _ in range(3):
            clear_cache()
            start = time.process_time()
            ours = aero.provider("lifting-surface").forces(planform, modes, MACH, tolerance=TOLERANCE)
            forces = ours.harmonic(FREQUENCIES)
            times.append(time.process_time() - start)
        start = time.process_time()
        peer = doublet_lattice(planform, modes, MACH, FREQUENCIES, mesh)
        peer_seconds = time.process_time() - start

    def error(values: Complex) -> float:
        return float(np.max(np.linalg.norm(values - reference, axis=(1, 2)) / np.linalg.norm(reference, axis=(1, 2))))

    return Comparison(float(np.median(times)), error(forces), peer_seconds, error(peer), mesh[0] * mesh[1])


def main() -> None:
    if (result := compare()) is None:
        print("PanelAero is not installed, so this comparison is skipped: pip install PanelAero")
        return
    print(f"{'lifting-surface':24}{result.seconds:8.3f} s   error {result.error:.2%}")
    print(f"{f'PanelAero, {result.panels} panels':24}{result.peer_seconds:8.3f} s   error {result.peer_error:.2%}")
    print(f"{result.ratio:.0f} times faster")


if __name__ == "__main__":
    main()
