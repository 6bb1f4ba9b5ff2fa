"""What must hold for the lifting surface on any planform: reciprocity, symmetry, scale, and pressures that add up."""

import numpy as np
import pytest
from monomials import monomials, relative_error

import aero
from aero import Planform
from aero.reciprocity import reciprocity_error

SURFACE = aero.provider("lifting-surface")
FIN = Planform.trapezoid(1, 0.4, 0.6, 0.5)


def random_outline(random):
    y = random.uniform(0.3, 2) * np.array([0, random.uniform(0.3, 0.7), 1])
    front = np.cumsum(np.diff(y, prepend=0) * np.tan(np.radians(random.uniform(-30, 65, 3))))
    back = front + np.array([1, random.uniform(0.5, 1), random.choice([0, 0.3, 0.8])])
    return Planform.polygon([*zip(front, y, strict=True), *zip(back[::-1], y[::-1], strict=True)])


@pytest.mark.parametrize(("seed", "mach"), list(enumerate([0.0, 0.7, 0.99, 1.01, 1.1, 1.5, 2.5, 8.0])))
def test_reciprocity_on_random_planforms(seed, mach):
    wing = random_outline(np.random.default_rng(seed))
    symmetry = ("symmetric", "antisymmetric", "none")[seed % 3]
    assert reciprocity_error(SURFACE, wing, mach, k=0.4, symmetry=symmetry) < 0.005


@pytest.mark.parametrize("mach", [0.5, 1.2, 2.5])
@pytest.mark.parametrize(("symmetry", "powers"), [("symmetric", (0, 2)), ("antisymmetric", (1, 3))])
def test_a_half_wing_with_its_twin_is_a_whole_wing_with_a_free_root(mach, symmetry, powers):
    half = Planform.trapezoid(1, 0.5, 0.8, 0.4)
    whole = Planform.polygon([(0, 0), (-0.4, 0.8), (0, 1.6), (0.5, 1.6), (0.6, 0.8), (0.5, 0)])
    shapes = monomials([(a, b) for a in range(3) for b in powers])
    on_half = SURFACE.forces(half, shapes, mach, symmetry=symmetry).at_resolution(1).harmonic(0.3)
    on_whole = SURFACE.forces(whole, lambda x, y: shapes(x + 0.4, y - 0.8), mach, symmetry="none").at_resolution(1)
    assert relative_error(on_whole.harmonic(0.15), 2 * on_half) < 0.003


@pytest.mark.parametrize("mach", [0.6, 1.4])
def test_forces_scale_with_the_wing(mach):
    def large(x, y):
        z, slope = monomials()(x / 7, y / 7)
        return 7 * z, slope

    small, big = SURFACE.forces(FIN, monomials(), mach), SURFACE.forces(FIN.scaled(7), large, mach)
    assert relative_error(big.harmonic(0.3), 7**3 * small.harmonic(0.3)) < 1e-10
    assert relative_error(big.gust(0.3), 7**3 * small.gust(0.3)) < 1e-10
    assert relative_error(big.pressure(0.3, 3.5, 1.4), small.pressure(0.3, 0.5, 0.2)) < 1e-8


@pytest.mark.parametrize("mach", [0.6, 1.4])
def test_weights_upwash_and_gust_agree_with_the_matrix(mach):
    square = SURFACE.forces(FIN, monomials(), mach).at_resolution(0)
    rows = SURFACE.forces(FIN, monomials(), mach, weights=monomials([(0, 2), (0, 0)])).at_resolution(0)
    matrix = square.harmonic(0.3)
    assert relative_error(rows.harmonic(0.3), matrix[[3, 0]]) < 1e-10
    assert relative_error(square.upwash(0.3, lambda x, y: 1 + 0.6j * x), matrix[:, 1]) < 1e-10
    assert relative_error(square.upwash(0.3, lambda x, y: 0.6j), matrix[:, 0]) < 1e-10
    assert relative_error(square.upwash(0.3, lambda x, y: -np.exp(-0.6j * x)), square.gust(0.3)) < 1e-10
    assert relative_error(square.harmonic(-0.3), matrix.conj()) < 1e-14


@pytest.mark.parametrize("mach", [0.6, 1.4])
def test_pressures_add_up_to_the_forces(mach):
    forces = SURFACE.forces(FIN, monomials(), mach)
    y, span_weights = FIN.span_rule(40)
    angle = np.pi * (np.arange(60) + 0.5) / 60
    x = FIN.leading_edge(y)[:, None] + FIN.chord(y)[:, None] * (1 - np.cos(angle)) / 2
    area = (span_weights * FIN.chord(y))[:, None] * np.sin(angle) * np.pi / 120
    total = np.einsum("sc,sci,scj->ij", area, monomials()(x, y[:, None])[0], forces.pressure(0.3, x, y[:, None]))
    assert relative_error(total, forces.harmonic(0.3)) < 0.003


def test_pressure_is_ackerets_outside_the_tip_cone_and_zero_off_the_wing():
    forces = SURFACE.forces(Planform.trapezoid(1, 1, 2), monomials([(1, 0)]), 2.0, tolerance=0.001)
    assert forces.pressure(0, [0.3, 0.5, 0.8], 0.7)[:, 0] == pytest.approx(-4 / np.sqrt(3), rel=0.02)
    assert not forces.pressure(0, [-0.1, 1.1, 0.5, 0.0], [0.5, 0.5, 2.1, 0.5]).any()


def test_pressure_on_the_other_half_follows_the_symmetry():
    for symmetry, sign in ("symmetric", 1), ("antisymmetric", -1), ("none", 0):
        forces = SURFACE.forces(FIN, monomials(), 0.5, symmetry=symmetry).at_resolution(0)
        right, left = forces.pressure(0.2, 0.6, [0.3, -0.3])
        assert right.all()
        assert left == pytest.approx(sign * right)


@pytest.mark.parametrize("mach", [0.6, 1.3])
def test_an_outline_of_a_hundred_points_is_the_curve_that_it_draws(mach):
    angle = np.linspace(0, np.pi, 101)
    drawn = Planform.polygon(np.column_stack([(1 - np.cos(angle)) / 2, 0.8 * np.sin(angle)]))
    exact = SURFACE.forces(Planform.ellipse(1, 0.8), monomials(), mach).harmonic(0.3)
    for level in range(3):
        forces = SURFACE.forces(drawn, monomials(), mach).at_resolution(level)
        assert relative_error(forces.harmonic(0.3), exact) < 0.0015


@pytest.mark.parametrize(
    "points",
    [
        pytest.param([(0, 0), (1, 0.12), (1, 0)], id="slender delta"),
        pytest.param([(0, 0), (0.6, 0.1), (0.9, 0.5), (1, 0.5), (1, 0)], id="strake"),
        pytest.param([(0, 0), (0.3, 0.4), (0.15, 0.401), (0.6, 1), (0.9, 1), (1, 0)], id="dog tooth"),
    ],
)
def test_levels_agree_on_sharply_swept_edges(points):
    forces = SURFACE.forces(Planform.polygon(points), monomials([(0, 0), (1, 0), (2, 0)]), 0.6)
    assert relative_error(forces.at_resolution(0).harmonic(0.3), forces.at_resolution(2).harmonic(0.3)) < 0.005


@pytest.mark.parametrize("mach", [0.0, 0.3, 0.8, 1.5])
def test_the_air_damps_every_mode_far_above_the_resolved_frequency(mach):
    forces = SURFACE.forces(FIN, monomials(), mach).at_resolution(0)
    assert forces.resolved_to < 5
    assert (np.diagonal(forces.harmonic([5.0, 9.0, 12.0, 20.0]), axis1=1, axis2=2).imag < 0).all()
