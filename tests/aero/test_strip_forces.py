"""Strip theory against closed forms, limits, reciprocity, and Possio's equation in Fourier space."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from monomials import monomials, relative_error
from scipy.special import hankel2, j0, j1, jv

import aero
from aero.quadrature import gauss, piecewise_gauss
from aero.shapes import mirrored

STRIP = aero.provider("strip")
UNIT = aero.Planform.trapezoid(1, 1, 1)
RIGID = monomials([(0, 0), (1, 0)])


def theodorsen(k):
    return hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))


def rigid_section(k):
    """Q of Theodorsen's lift and moment for z = 1 and z = x on a unit chord: h = −1, and α = −1 about the nose."""
    p, lag = 1j * k, theodorsen(k)
    downwash = -np.array([2 * p, 1 + 1.5 * p])
    lift = -np.pi * np.array([2 * p**2, p + p**2]) + 2 * np.pi * lag * downwash
    moment = -np.pi * np.array([p**2, 0.75 * p + 9 / 16 * p**2]) + np.pi / 2 * lag * downwash
    return np.array([lift, moment])


@pytest.mark.parametrize("k", [0.01, 0.3, 4, 300])
def test_incompressible_forces_follow_theodorsen_and_sears(k):
    forces = STRIP.forces(UNIT, RIGID, 0)
    assert relative_error(forces.harmonic(k), rigid_section(k)) < 1e-12
    sears = (j0(k) - 1j * j1(k)) * theodorsen(k) + 1j * j1(k)
    assert relative_error(forces.gust(k), 2 * np.pi * sears * np.exp(-1j * k) * np.array([1, 0.25])) < 1e-11


@pytest.mark.parametrize("mach", [0, 0.6, 0.95])
def test_steady_camber_follows_thin_airfoil_theory(mach):
    def arc(x, y):
        return (4 * x * (1 - x))[..., None], (4 - 8 * x)[..., None]

    forces = STRIP.forces(UNIT, arc, mach, weights=RIGID)
    expected = 4 * np.pi / math.sqrt(1 - mach**2) * np.array([1, 0.5])
    assert relative_error(forces.harmonic(0)[:, 0], expected) < 1e-12
    assert relative_error(forces.harmonic(1e-9)[:, 0], expected) < 1e-6


@pytest.mark.parametrize("mach", [0, 1.4])
def test_laplace_is_the_analytic_continuation(mach):
    forces = STRIP.forces(aero.Planform.trapezoid(1, 0.4, 2, 0.5), monomials(), mach)
    circle = 0.5j + 0.2 * np.exp(2j * np.pi * np.arange(32) / 32)
    assert relative_error(forces.laplace(circle).mean(axis=0), forces.harmonic(0.5)) < 1e-10


def test_possio_has_no_laplace():
    with pytest.raises(aero.TheoryError, match="harmonic"):
        STRIP.forces(UNIT, RIGID, 0.5).laplace(-0.1 + 0.3j)


def test_possio_tends_to_theodorsen_and_to_piston_theory():
    shapes, k = monomials([(0, 0), (1, 0), (4, 0)]), [0.02, 0.5, 6]
    slow, still = STRIP.forces(UNIT, shapes, 1e-5), STRIP.forces(UNIT, shapes, 0)
    assert relative_error(slow.harmonic(k), still.harmonic(k)) < 1e-7
    assert relative_error(slow.gust(k), still.gust(k)) < 1e-7
    fast = STRIP.forces(UNIT, RIGID, 0.6)
    assert fast.harmonic(45)[0, 0] / 90j == pytest.approx(-4 / 0.6, rel=0.01)
    assert "strip-frequency" not in {notice.code for notice in fast.warnings}
    assert fast.harmonic(4000)[0, 0] / 8000j == pytest.approx(-4 / 0.6, rel=2e-4)
    assert "strip-frequency" in {notice.code for notice in fast.warnings}


def test_possio_agrees_with_a_galerkin_solution_in_fourier_space():
    """There ŵ = iγ Δĉp/(4 (α + k)), with γ² = α² − M² (α + k)², on a path that passes the singularities causally."""
    mach, k, count = 0.7, 0.6, 9
    beta = math.sqrt(1 - mach**2)
    t, weights = piecewise_gauss(np.concatenate([np.linspace(0, 12, 61), np.arange(14, 1200, 2.0)]), 8)
    t, weights = np.concatenate([-t, t]), np.tile(weights, 2)
    bump = 0.8 * np.exp(-(t**2) / 8)
    alpha, weights = t + 1j * t * bump, weights * (1 + 1j * bump * (1 - t**2 / 4))
    forward, backward = alpha - k * mach / (1 - mach), alpha + k * mach / (1 + mach)
    gamma = beta * np.sqrt(-1j * forward) * np.sqrt(1j * backward)
    # Δcp sin θ = cos nθ + cos (n + 1)θ with x = −cos θ meets the Kutta condition. Its mirror image tests it.
    n = np.arange(count + 1)[:, None]
    waves = np.pi * 1j**n * jv(n, alpha)
    loads = waves[:-1] + waves[1:]
    matrix = loads * (1j * gamma / (4 * (alpha + k)) * weights / (2 * np.pi)) @ loads.T
    areas, first_moments = np.zeros((2, count))
    areas[0], first_moments[:2] = np.pi, -np.pi / 2
    fractions = np.array([areas, (areas + first_moments) / 2])
    upwash = np.array([2j * k * areas, areas + 2j * k * (areas - first_moments) / 2]).T
    expected = fractions @ np.linalg.solve(matrix, upwash) / 2
    assert relative_error(STRIP.forces(UNIT, RIGID, mach).harmonic(k), expected) < 2e-3


@pytest.mark.parametrize(("mach", "k"), [(10 / 9, 0.2), (1.02, 1), (2, 5)])
def test_supersonic_plunge_follows_the_bessel_kernel(mach, k):
    beta, s = math.sqrt(mach**2 - 1), 2j * k
    u, weights = gauss(150)
    kernel = -np.exp(-s * mach**2 * u / beta**2) * j0(2 * k * mach * u / beta**2) / beta
    expected = 4 * s * (weights * kernel * (1 + s * (1 - u))).sum()
    assert STRIP.forces(UNIT, RIGID, mach).harmonic(k)[0, 0] == pytest.approx(expected, rel=1e-9)


@given(st.sampled_from([0, 0.4, 0.85, 1.1, 3]), st.floats(0, 1.5), st.floats(-1, 2), st.floats(0, 2))
def test_reciprocity_on_swept_and_tapered_wings(mach, tip_chord, sweep_length, k):
    planform = aero.Planform.trapezoid(1, tip_chord, 2, sweep_length)
    a, b = monomials([(3, 1)]), monomials([(2, 2)])
    forward = STRIP.forces(planform, a, mach).upwash(k, lambda x, y: b(x, y)[0][..., 0])
    backward = STRIP.forces(planform.reversed(), lambda x, y: b(1 - x, y), mach)
    assert backward.upwash(k, lambda x, y: a(1 - x, y)[0][..., 0]) == pytest.approx(forward, rel=1e-9)


def test_supersonic_step_responses_are_reciprocal_in_reversed_flow():
    planform, chords = aero.Planform.trapezoid(1, 0.3, 2, 0.9), np.linspace(0, 4, 17)
    forward = STRIP.forces(planform, monomials(), 1.4).indicial(chords)
    backward = STRIP.forces(planform.reversed(), mirrored(monomials(), 1.0), 1.4).indicial(chords)
    assert relative_error(forward.rate, backward.rate.transpose(0, 2, 1)) < 1e-11


def test_each_strip_of_a_tapered_wing_has_its_own_reduced_frequency():
    planform = aero.Planform.trapezoid(2, 0.6, 5, 0.7)
    y, weights = piecewise_gauss([0, 5], 40)
    expected = sum(w * rigid_section(0.4 * c / 2)[0, 0] for w, c in zip(weights, planform.chord(y), strict=True))
    assert STRIP.forces(planform, RIGID, 0).harmonic(0.4)[0, 0] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("mach", [0, 0.7, 1.6])
def test_the_gust_meets_each_strip_at_its_own_leading_edge(mach):
    forces = STRIP.forces(aero.Planform.polygon([[0, 0], [1, 1], [1.2, 3], [1.8, 3], [2, 0]]), monomials(), mach)
    assert relative_error(forces.gust(1.5), forces.upwash(1.5, lambda x, y: -np.exp(-1.5j * x))) < 1e-9


def test_subsonic_sweep_gives_the_lift_of_the_yawed_wing():
    planform, cosine = aero.Planform.trapezoid(1, 1, 20, 20), math.sqrt(0.5)
    lift = STRIP.forces(planform, RIGID, 0.8).gust(0)[0] / 20
    assert lift == pytest.approx(2 * np.pi * cosine / math.sqrt(1 - (0.8 * cosine) ** 2))
    streamwise = aero.provider("strip", sweep_correction=False).forces(planform, RIGID, 0.8)
    assert streamwise.gust(0)[0] / 20 == pytest.approx(2 * np.pi / 0.6)


@pytest.mark.parametrize(
    ("span", "sweep_length", "mach", "codes"),
    [(1, 0, 0.3, {"short-wing"}), (10, 0, 0.3, set()), (10, 10, 1.5, {"swept-strips"}), (10, 10, 3, set())],
)
def test_short_and_swept_wings_are_warned_of(span, sweep_length, mach, codes):
    forces = STRIP.forces(aero.Planform.trapezoid(1, 1, span, sweep_length), RIGID, mach)
    assert {notice.code for notice in forces.warnings} == codes


def test_mach_one_is_refused():
    with pytest.raises(aero.TheoryError, match="auto"):
        STRIP.forces(UNIT, RIGID, 1)
