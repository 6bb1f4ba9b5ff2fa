"""What every built-in provider promises, whatever its theory."""

import re

import numpy as np
import pytest

import aero

RECTANGLE = aero.Planform.trapezoid(1, 1, 0.5)
TRIANGLE = aero.Planform.trapezoid(1, 0, 1, 1)
TRAPEZOID = aero.Planform.trapezoid(1, 0.4, 0.6, 0.5)
every_theory = pytest.mark.parametrize("name", aero.THEORIES)


def rigid(x, y):
    one = np.ones_like(x)
    return np.stack([one, -x], axis=-1), np.stack([0 * one, -one], axis=-1)


def forces_of(name, shapes=rigid, **options):
    return aero.provider(name).forces(TRIANGLE if name == "triangular" else RECTANGLE, shapes, 2, **options)


def outboard_twist(edge):
    def shapes(x, y):
        return (x * (y > edge))[..., None], (1.0 * (y > edge))[..., None]

    return shapes


@every_theory
def test_frequencies_may_be_any_array(name):
    forces = forces_of(name)
    assert forces.harmonic([]).shape == (0, 2, 2)
    assert forces.gust([]).shape == forces.upwash([], np.add).shape == (0, 2)
    k = np.array([[0.1, -0.3]])
    per_unit_upwash = forces.harmonic(k)[..., 0] / (2j * k[..., None])
    np.testing.assert_allclose(forces.upwash(k, lambda x, y: 1 + 0 * x), per_unit_upwash, rtol=0.01)


@every_theory
@pytest.mark.parametrize(
    ("shapes", "message"),
    [
        (lambda x, y: (x, np.ones_like(x)), "one more axis"),
        (lambda x, y: (np.array([x, y]), np.array([x, y])), "one more axis"),
        (lambda x, y: rigid(x, y)[0], "two arrays"),
        (lambda x, y: (1j * rigid(x, y)[0], 1j * rigid(x, y)[1]), "complex"),
        (lambda x, y: (np.where(y[..., None] > 0.4, np.nan, rigid(x, y)[0]), rigid(x, y)[1]), "not finite"),
    ],
)
def test_malformed_shapes_and_weights_are_refused(name, shapes, message):
    with pytest.raises(ValueError, match=message):
        forces_of(name, shapes).harmonic(0.3)
    with pytest.raises(ValueError, match=message):
        forces_of(name, weights=shapes).harmonic(0.3)


@pytest.mark.parametrize("name", ["strip", "rectangular", "rectangular-sections", "triangular", "piston"])
def test_the_exact_theories_ask_for_shapes_on_flat_arrays(name):
    def flat(x, y):
        return np.column_stack([1 + 0 * x, -x]), np.column_stack([0 * x, 0 * x - 1])

    np.testing.assert_allclose(forces_of(name, flat).harmonic(0.3), forces_of(name).harmonic(0.3))


@every_theory
@pytest.mark.parametrize("planform", [RECTANGLE, TRIANGLE, TRAPEZOID])
def test_a_refusal_names_only_theories_that_fit(name, planform):
    for mach in (0, 0.5, 0.99, 0.995, 1, 1.005, 1.01, 1.1, 3):
        for symmetry in ("symmetric", "none"):
            if reason := aero.provider(name).refusal(planform, mach, symmetry):
                offered = re.findall("|".join(aero.THEORIES), reason.partition(": use ")[2])
                assert offered
                assert not any(aero.provider(each).refusal(planform, mach, symmetry) for each in offered)


@pytest.mark.parametrize(("name", "gain"), [("strip", 4 / 3**0.5), ("piston", 2)])
@pytest.mark.parametrize("edge", [0.071, 0.19, 0.237, 0.333, 0.411])
def test_a_jump_along_the_span_is_integrated_to_the_tolerance_or_warned_of(name, gain, edge):
    forces = forces_of(name, outboard_twist(edge))
    error = abs(forces.harmonic(0).item() / (-gain * (0.5 - edge) / 2) - 1)
    assert error < (0.03 if "rough-quadrature" in [notice.code for notice in forces.warnings] else 0.01)


@pytest.mark.parametrize("name", ["strip", "rectangular-sections", "piston"])
def test_the_error_estimate_sees_the_span_quadrature(name):
    forces = forces_of(name, outboard_twist(0.237))
    coarser = forces.coarser()
    assert 1e-5 < abs(coarser.harmonic(0.3).item() / forces.harmonic(0.3).item() - 1) < 0.03
    assert coarser.gust(0.3) == pytest.approx(forces.gust(0.3), rel=0.03)
    assert forces_of(name).coarser() is None


@pytest.mark.parametrize(("name", "gain"), [("strip", 4 / 3**0.5), ("piston", 2)])
def test_short_waves_along_the_span_are_not_aliased(name, gain):
    def wavy(x, y):
        return (x * np.sin(150 * y))[..., None], np.sin(150 * y)[..., None]

    assert forces_of(name, wavy).harmonic(0).item() == pytest.approx(-gain / 2 * (0.25 - np.sin(150) / 600), rel=1e-3)
