"""The lifting surface against exact solutions, known limits and the doublet lattice."""

import csv
from collections import defaultdict

import numpy as np
import pytest
from monomials import monomials, relative_error
from scipy.special import ellipe

import aero
from aero import Planform

SURFACE = aero.provider("lifting-surface")
RIGID = monomials([(0, 0), (1, 0)])


def reference_matrices(path):
    """{(span, Mach, p): Q}, with the gust as a sixth column."""
    matrices = defaultdict(lambda: np.zeros((5, 6), dtype=complex))
    with path.open() as file:
        for row in csv.DictReader(file):
            p = 1j * float(row["k"]) if "k" in row else complex(float(row["p_re"]), float(row["p_im"]))
            column = 5 if row["column"] == "gust" else int(row["column"])
            value = complex(float(row["re"]), float(row["im"]))
            matrices[float(row["span"]), float(row["mach"]), p][int(row["row"]), column] = value
    return matrices


def lift_slope(planform, mach, symmetry="symmetric"):
    forces = SURFACE.forces(planform, RIGID, mach, symmetry=symmetry, tolerance=0.001)
    return -forces.harmonic(0.0)[0, 1].real / planform.area


def test_tabulated_rectangles_with_gust_and_off_the_axis(shared):
    matrices = reference_matrices(shared / "reference" / "rectangle_forces.csv")
    assert len(matrices) == 20
    for (span, mach, p), exact in matrices.items():
        forces = SURFACE.forces(Planform.trapezoid(1, 1, span), monomials(), mach, tolerance=0.001)
        assert relative_error(forces.laplace(p), exact[:, :5]) < 0.003
        if p.real == 0:
            assert relative_error(forces.harmonic(p.imag), exact[:, :5]) < 0.003
            assert relative_error(forces.gust(p.imag), exact[:, 5]) < 0.003


def test_tabulated_triangles(shared):
    matrices = reference_matrices(shared / "reference" / "triangle_forces.csv")
    assert len(matrices) == 24
    for (span, mach, p), exact in matrices.items():
        forces = SURFACE.forces(Planform.trapezoid(1, 0, span, 1), monomials(), mach, tolerance=0.001)
        assert relative_error(forces.harmonic(p.imag), exact[:, :5]) < 0.003


@pytest.mark.parametrize("mach", [1.2, 8.0])
def test_exact_rectangle_up_to_high_frequency(mach):
    wing, k = Planform.trapezoid(1, 1, 1), np.array([0.3, 3.0, 10.0])
    exact = aero.provider("rectangular").forces(wing, monomials(), mach, tolerance=1e-4)
    forces = SURFACE.forces(wing, monomials(), mach)
    for value, truth, estimate in zip(forces.harmonic(k), exact.harmonic(k), forces.error_estimate(k), strict=True):
        assert relative_error(value, truth) < min(0.02, 2 * estimate)


@pytest.mark.parametrize("p", [0.4, -0.2, 0.3 + 0.5j, -0.3 - 0.5j])
def test_exact_rectangle_in_growing_and_decaying_motion(p):
    wing = Planform.trapezoid(1, 1, 1)
    exact = aero.provider("rectangular").forces(wing, monomials(), 1.6, tolerance=1e-4).laplace(p)
    assert relative_error(SURFACE.forces(wing, monomials(), 1.6).laplace(p), exact) < 0.001


def test_incompressible_lift_slopes_of_the_rectangle_and_the_circle():
    assert lift_slope(Planform.trapezoid(1, 1, 1), 0) == pytest.approx(2.474, rel=5e-4)
    assert lift_slope(Planform.ellipse(1, 0.5), 0) == pytest.approx(1.790, rel=5e-4)


def test_prandtl_glauert_rule():
    assert 0.6 * lift_slope(Planform.ellipse(1, 0.5 / 0.6), 0.8) == pytest.approx(1.790, rel=5e-4)


@pytest.mark.parametrize("mach", [0.0, 0.6, 0.99, 1.01, 1.3])
@pytest.mark.parametrize("wing", [Planform.trapezoid(1, 0, 0.01, 1), Planform.trapezoid(1, 1, 0.02)])
def test_slender_wing_theory(wing, mach):
    slope = -SURFACE.forces(wing, RIGID, mach).at_resolution(1).harmonic(0.0)[0, 1].real / wing.area
    assert slope == pytest.approx(np.pi / 2 * wing.aspect_ratio, rel=0.02)


def test_conical_lift_of_a_triangle_next_to_mach_one():
    wing = Planform.trapezoid(1, 0, 1, 1)
    assert lift_slope(wing, 1.01) == pytest.approx(2 * np.pi / ellipe(2 - 1.01**2), rel=0.002)


@pytest.mark.parametrize("mach", [0.0, 0.6, 1.5])
def test_very_wide_wing_is_a_strip(mach):
    wing = Planform.trapezoid(1, 1, 200)
    strip = aero.provider("strip").forces(wing, RIGID, mach).harmonic(0.4)
    assert relative_error(SURFACE.forces(wing, RIGID, mach, tolerance=0.003).harmonic(0.4), strip) < 0.005


@pytest.mark.parametrize("mach", [0.0, 2.0])
def test_very_wide_swept_wing_follows_simple_sweep_theory(mach):
    cosine = np.cos(np.pi / 4)
    section = (4 if mach > 1 else 2 * np.pi) / np.sqrt(abs((mach * cosine) ** 2 - 1))
    wing = Planform.trapezoid(1, 1, 300, 300)
    slope = -SURFACE.forces(wing, RIGID, mach).at_resolution(1).harmonic(0.0)[0, 1].real / wing.area
    assert slope == pytest.approx(section * cosine, rel=0.02)


def test_narrow_mach_cones_on_a_very_wide_wing():
    assert lift_slope(Planform.trapezoid(1, 0, 1e4, 1), 8.0) == pytest.approx(4 / np.sqrt(63), rel=0.001)


@pytest.mark.parametrize("hinge", [0.62, 0.75, 0.8])
def test_supersonic_lift_of_a_flap(hinge):
    def flap(x, y):
        return -np.maximum(x - hinge, 0)[..., None], -1.0 * (x > hinge)[..., None]

    beta, chord = np.sqrt(1.25), 1 - hinge
    exact = 4 / beta * chord * (1 - chord / (4 * beta))
    forces = SURFACE.forces(Planform.trapezoid(1, 1, 1), flap, 1.5, weights=monomials([(0, 0)]))
    assert forces.harmonic(0.0)[0, 0] == pytest.approx(exact, rel=0.005)
    assert forces.upwash(0.0, lambda x, y: -1.0 * (x > hinge))[0] == pytest.approx(exact, rel=0.005)


def test_supersonic_lift_of_a_flap_on_part_of_the_span():
    forces = SURFACE.forces(Planform.trapezoid(1, 1, 2), monomials([(0, 0)]), 2.0)
    lift = forces.upwash(0.0, lambda x, y: -1.0 * ((x > 0.7) & (y > 0.5) & (y < 1.3)))[0]
    assert lift == pytest.approx(4 / np.sqrt(3) * 0.3 * 0.8, rel=0.01)


def test_piston_theory_is_the_limit_at_high_frequency():
    wing = Planform.trapezoid(1, 0.4, 0.7, 0.5)
    piston = aero.provider("piston", order=1).forces(wing, monomials(), 2.0).harmonic(24.0)
    for mach, tolerance in (0.7, 0.08), (2.0, 0.02):
        forces = SURFACE.forces(wing, monomials(), mach).at_resolution(1)
        assert relative_error(forces.harmonic(24.0), piston * 2.0 / mach) < tolerance


@pytest.mark.parametrize("symmetry", ["symmetric", "antisymmetric", "none"])
def test_doublet_lattice_extrapolated_to_a_fine_mesh(symmetry):
    pytest.importorskip("panelaero")
    from benchmarks.panelaero import doublet_lattice

    wing, k = Planform.trapezoid(1, 0.5, 1, 0.6), np.array([0.0, 0.5])
    shapes = monomials([(0, 1), (1, 1), (0, 2), (2, 2)])
    coarse, middle, fine = (doublet_lattice(wing, shapes, 0.7, k, (n, n), symmetry, quartic=True) for n in (6, 9, 12))
    limit = 2 * coarse - 9 * middle + 8 * fine  # a parabola in the size of the panels
    forces = SURFACE.forces(wing, shapes, 0.7, symmetry=symmetry, tolerance=0.001).harmonic(k)
    assert relative_error(forces, limit) < 0.003
