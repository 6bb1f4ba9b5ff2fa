import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

from aero import Planform
from structures import StructureError, TabulatedModes
from structures.spline import MOST_CENTRES, fit_surface

FIN = Planform.trapezoid(0.3, 0.1, 0.15, 0.17)


def grid(chordwise, spanwise, first=0.0, last=1.0):
    y = np.repeat(np.linspace(first, last, spanwise) * FIN.span, chordwise)
    return FIN.leading_edge(y) + FIN.chord(y) * np.tile(np.linspace(0, 1, chordwise), spanwise), y


def shapes(x, y):
    return np.stack([(y / 0.15) ** 2, (y / 0.15) ** 2 * np.sin(20 * (x - 0.2))], axis=-1)


def fit(x, y, masses=(0.02, 0.01), **options):
    return TabulatedModes.fit(FIN, x, y, shapes(x, y), [100, 300], masses, **options)


def test_the_spline_is_scipys_thin_plate_spline_and_its_slope_is_exact():
    x, y, a, b = np.random.default_rng(1).random((4, 40))
    spline, misses = fit_surface(x, y, shapes(x / 5, y))
    z, slope = spline(a, b)
    assert z == pytest.approx(RBFInterpolator(np.c_[x, y], shapes(x / 5, y))(np.c_[a, b]), abs=1e-8)
    assert slope == pytest.approx((spline(a + 1e-6, b)[0] - spline(a - 1e-6, b)[0]) / 2e-6, abs=1e-5)
    assert misses.max() < 1e-10


def test_modes_do_not_depend_on_normalisation_or_order():
    x, y = grid(7, 7)
    other = TabulatedModes.fit(FIN, x, y, shapes(x, y)[:, ::-1] * [3, 50], [300, 100], [0.01 * 9, 0.02 * 2500])
    assert other.modes(2)(0.2, 0.1)[0] == pytest.approx(fit(x, y).modes(2)(0.2, 0.1)[0])
    assert other.modes(2).labels == ("mode 2", "mode 1")
    assert other.modes(1)(x, y)[0][:, 0] == pytest.approx(shapes(x, y)[:, 0] / np.sqrt(0.02), abs=1e-8)


def test_a_large_mesh_is_thinned_and_reports_its_true_error():
    x, y = grid(250, 200)
    structure = fit(x, y)
    exact = shapes(x, y)[::7] / np.sqrt([0.02, 0.01])
    miss = (np.abs(structure.modes(2)(x[::7], y[::7])[0] - exact) / np.abs(exact).max(axis=0)).max()
    assert len(structure.spline.centres) <= MOST_CENTRES
    assert 0.3 * structure.thinning_error < miss <= structure.thinning_error * 1.01 < 2e-3
    assert not structure.warnings


def test_points_on_both_faces_of_a_solid_are_one_surface():
    x, y = grid(6, 6)
    assert fit(np.r_[x, x + 1e-7], np.r_[y, y]).modes(2)(0.2, 0.1)[1] == pytest.approx(
        fit(x, y).modes(2)(0.2, 0.1)[1], rel=1e-3
    )


def test_points_that_share_a_place_but_move_apart_get_a_warning():
    x, y = grid(6, 6)
    torn = TabulatedModes.fit(FIN, np.r_[x, x[-1]], np.r_[y, y[-1]], np.r_[shapes(x, y)[:, 0], 0.5], [100], [0.02])
    assert [warning.code for warning in torn.warnings] == ["mode-thinning"]


def test_a_clamped_root_is_still_and_level():
    structure = fit(*grid(5, 4, first=0.25), clamp_root=True)
    x = np.linspace(0.02, 0.28, 9)
    z, slope = structure.modes(1)(x, 0 * x)
    peak = 1 / np.sqrt(0.02)
    assert np.abs(z).max() < 1e-3 * peak and np.abs(slope).max() * 0.3 < 0.02 * peak
    assert np.abs(structure.modes(1)(x, 0 * x + 0.003)[0]).max() < 0.002 * peak
    assert not structure.warnings


def test_points_that_do_not_cover_the_planform_are_warned_of_or_refused():
    assert [warning.code for warning in fit(*grid(6, 6, last=0.7)).warnings] == ["mode-coverage"]
    assert "gap" in fit(*grid(6, 2, first=0.95), clamp_root=True).warnings[0].message
    with pytest.raises(StructureError, match="cover"):
        fit(*grid(6, 6, last=0.2))


@pytest.mark.parametrize("factor", [1e3, 1e-3])
def test_masses_in_the_wrong_unit_get_a_warning(factor):
    assert [warning.code for warning in fit(*grid(6, 6), np.multiply(factor, [0.04, 0.02])).warnings] == ["mode-mass"]


def test_points_on_one_line_are_refused():
    with pytest.raises(StructureError, match="one line"):
        fit(*grid(1, 9))
