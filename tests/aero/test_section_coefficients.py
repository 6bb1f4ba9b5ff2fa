"""The rigid sections against the numbers and series of NACA TN 3076, and against the exact rectangle."""

import math

import numpy as np
import pytest
from monomials import monomials, relative_error

import aero
from aero.sections.stations import simpson_stations


def test_the_sample_of_appendix_b():
    distance = np.array([0, 0.25, 0.5, 0.75, 1, 1.5]) / math.sqrt(0.69)
    published = [0, 0.4549 + 7.1684j, 0.9335 + 9.5932j, 1.3839 + 10.9939j, 1.6646 + 11.6236j, 1.6646 + 11.6236j]
    found = aero.section_coefficients(0.1, mach=1.3, aspect_ratio=4, tip_distance=distance, series_order=7)
    np.testing.assert_allclose(found.L1 + 1j * found.L2, published, rtol=2e-4, atol=1e-12)

    y, weights = simpson_stations(2, 1 / math.sqrt(0.69))
    assert 1 - y / 2 == pytest.approx([0, 0.1505, 0.3010, 0.4515, 0.6020, 0.8010, 1], abs=1e-4)
    integrand = [0, 0.2854 + 4.4965j, 0.3238 + 3.3281j, 0.2192 + 1.7415j, 0.0865 + 0.6042j, 0.0068 + 0.0476j, 0]
    assert weights @ integrand / 2 == pytest.approx(0.1456 + 1.6685j, abs=2e-4)


def test_the_two_dimensional_series_is_the_papers():
    mach, k = 10 / 9, 0.18
    squared = mach**2 - 1
    x = (2 * k * mach / squared) ** 2
    series = 1 - x / 4 + (4 * squared + 7) / 192 * x**2 - (8 * squared**2 + 36 * squared + 33) / 11520 * x**3
    found = aero.section_coefficients(k, mach=mach, series_order=7).L2
    assert found == pytest.approx(series / (math.sqrt(squared) * k), rel=1e-12)


@pytest.mark.parametrize("order", [3, 5, 7])
def test_the_series_errs_by_its_first_missing_power(order):
    options = {"mach": 1.3, "aspect_ratio": 1.5, "axis": 0.3, "tip_distance": 0.4}
    k = [0.02, 0.04]
    cut, whole = aero.section_coefficients(k, series_order=order, **options), aero.section_coefficients(k, **options)
    small, large = np.abs(cut.moment_pitch - whole.moment_pitch)
    assert math.log2(large / small) == pytest.approx(order + 1, abs=0.05)


def test_steady_sections_follow_the_conical_tip_solution():
    reduced = np.array([0.01, 0.3, 0.9])
    root, angle = np.sqrt(reduced * (1 - reduced)), np.arcsin(np.sqrt(reduced))
    found = aero.section_coefficients(0, mach=math.sqrt(2), tip_distance=reduced)
    np.testing.assert_allclose(found.lift_pitch, 8 / np.pi * (root + angle), rtol=1e-10)
    with pytest.raises(ValueError, match="k = 0"):
        _ = found.L3


@pytest.mark.parametrize("aspect_ratio", [1.25, 2, 4])
def test_the_totals_are_the_forces_on_the_rigid_rectangle(aspect_ratio):
    k, axis, span = np.array([0.05, 0.4, 3]), 0.413, aspect_ratio / 2

    def plunge_and_pitch(x, y):
        return np.stack([np.full_like(x, -0.5), axis - x], axis=-1), np.stack([0 * x, 0 * x - 1], axis=-1)

    planform = aero.Planform.trapezoid(1, 1, span)
    exact, sections = (
        aero.provider(theory).forces(planform, plunge_and_pitch, 1.3)
        for theory in ("rectangular", "rectangular-sections")
    )
    c = aero.section_coefficients(k, mach=1.3, aspect_ratio=aspect_ratio, axis=axis)
    matrix = np.array([[c.L1 + 1j * c.L2, c.L3 + 1j * c.L4], [c.M1 + 1j * c.M2, c.M3 + 1j * c.M4]])
    assert relative_error((-2 * span * k**2 * matrix).transpose(2, 0, 1), exact.harmonic(k)) < 1e-9
    assert relative_error(sections.harmonic(k), exact.harmonic(k)) < 1e-9
    assert relative_error(sections.gust(k), exact.gust(k)) < 1e-9


def test_a_free_cambered_panel_is_exact_too():
    planform, shapes = aero.Planform.trapezoid(2, 2, 3), monomials([(1, 0), (3, 0)])
    exact, sections = (
        aero.provider(theory).forces(planform, shapes, 1.3, symmetry="none")
        for theory in ("rectangular", "rectangular-sections")
    )
    assert relative_error(sections.harmonic(0.5), exact.harmonic(0.5)) < 1e-9


def test_the_series_provider_says_how_far_it_holds():
    planform = aero.Planform.trapezoid(1, 1, 2)
    whole = aero.provider("rectangular-sections").forces(planform, monomials(), 10 / 9)
    cut = aero.provider("rectangular-sections", series_order=7).forces(planform, monomials(), 10 / 9)
    assert cut.resolved_to == pytest.approx(0.19)
    assert "truncated-series" in {notice.code for notice in cut.warnings}
    assert relative_error(cut.harmonic(0.03), whole.harmonic(0.03)) < 1e-7
    assert relative_error(cut.gust(0.03), whole.gust(0.03)) < 1e-7


@pytest.mark.parametrize("options", [{"series_order": 0}, {"span_rule": "gauss"}, {"series_axis": 34}])
def test_bad_options_are_named(options):
    with pytest.raises(aero.TheoryError, match=next(iter(options))):
        aero.provider("rectangular-sections", **options)


@pytest.mark.parametrize("options", [{"k": -1}, {"tip_distance": 5}, {"aspect_ratio": 1}, {"mach": 1}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        aero.section_coefficients(**{"k": 0.1, "mach": 1.3, "aspect_ratio": 4} | options)
