"""Indicial forces and loadings of the supersonic rectangle against NACA TN 3286."""

import csv
import math
from collections import defaultdict
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from monomials import monomials, relative_error

import aero
from aero.quadrature import piecewise_gauss


def closed_forms(mach, aspect_ratio, chords):
    """C_Lα, C_mα, C_Lq and C_mq about the leading edge, as the paper gives them in its time t = chords/M."""
    m, a, t, beta = mach, aspect_ratio, chords / mach, math.sqrt(mach**2 - 1)
    if t <= 1 / (m + 1):
        return (
            4 / m * (1 - t / a * (1 - m * t / 2)),
            -2 / m * (1 - t**2 / 2 - t / (3 * a) * (3 - (m**2 + 1) * t**2)),
            2 / m * (1 + t**2 / 2 - (t - m * t**2 + (m**2 + 1) / 3 * t**3) / a),
            -2 / m * ((2 + m * t**3) / 3 - t / (12 * a) * (8 - 6 * m * t + m * (m**2 + 3) * t**3)),
        )
    if t >= 1 / (m - 1):
        tip = 1 / (beta * a)
        return np.array([4 * (1 - tip / 2), -2 * (1 - 2 * tip / 3), 2 * (1 - tip / 3), -2 * (2 / 3 - tip / 4)]) / beta
    first, second = math.acos((m * t - 1) / t), m / beta * math.acos(m - beta**2 * t)
    root = math.sqrt(t**2 - (1 - m * t) ** 2)
    sections = (
        first + second + root,
        (1 - t**2 / 2) * first + second + (1 + m * t) / 2 * root,
        (1 + t**2 / 2) * first + second + (3 - m * t) / 2 * root,
        (2 + m * t**3) / 3 * first + 2 / 3 * second + (8 - m * t - (m**2 + 2) * t**2) / 9 * root,
    )
    tips = (
        (1 / (m + 1) + 2 * t - (m - 1) * t**2) / 4,
        (2 / (m + 1) + 3 * t - (m - 1) ** 2 * t**3) / 6,
        (1 / (m + 1) + 3 * t - 3 * (m - 1) * t**2 + (m - 1) ** 2 * t**3) / 6,
        (3 / (m + 1) + 8 * t - 6 * (m - 1) * t**2 + (m - 1) ** 3 * t**4) / 24,
    )
    return np.array([4, -2, 2, -2]) / m * (np.array(sections) / math.pi - np.array(tips) / a)


@pytest.mark.parametrize(("mach", "aspect_ratio"), [(1.1, 4), (1.2, 4), (2, 0.6), (1.01, 20), (5, 3)])
def test_lift_and_moment_for_sinking_and_pitching(mach, aspect_ratio):
    chords = np.concatenate([[0], np.geomspace(0.05, 1.2 * mach / (mach - 1), 40)])
    expected = np.array([closed_forms(mach, aspect_ratio, t) for t in chords]) * [1, -1, 1, -1]
    for origin in ("tip", "centre"):
        force = partial(aero.indicial_force, mach=mach, aspect_ratio=aspect_ratio, chords=chords, origin=origin)
        computed = np.transpose([force(l, 0, j, 0) for l in (0, 1) for j in (0, 1)])
        np.testing.assert_allclose(computed, expected, rtol=1e-9)
    span = aspect_ratio / 2
    forces = aero.provider("rectangular").forces(aero.Planform.trapezoid(1, 1, span), monomials([(0, 0), (1, 0)]), mach)
    indicial = forces.indicial(chords)
    np.testing.assert_allclose(-indicial.rate.transpose(0, 2, 1).reshape(-1, 4) / span, expected, rtol=1e-9)
    np.testing.assert_allclose(-indicial.slope[..., 1] / span, expected[:, :2], rtol=1e-9)


def test_table_one(shared):
    table = defaultdict(list)
    with (shared / "reference" / "tn3286_table1.csv").open() as file:
        for row in csv.DictReader(file):
            key = float(row["mach"]), *(int(row[index]) for index in "lnjg")
            table[key].append((float(row["chords"]), float(row["computed"])))
    assert sum(map(len, table.values())) == 4113
    for (mach, *powers), rows in table.items():
        chords, expected = np.transpose(rows)
        np.testing.assert_allclose(
            aero.indicial_force(*powers, mach=mach, aspect_ratio=4, chords=chords), expected, 1e-6
        )


def test_gust_entry(shared):
    table = np.loadtxt(shared / "reference" / "rectangle_gust_entry.csv", delimiter=",", skiprows=1)
    for aspect_ratio, mach, chords, lift in table:
        planform = aero.Planform.trapezoid(1, 1, aspect_ratio / 2)
        indicial = aero.provider("rectangular").forces(planform, monomials([(0, 0)]), mach).indicial(chords)
        assert indicial.gust[0, 0] / planform.area == pytest.approx(lift, rel=1e-6)


@given(st.floats(1.05, 4), st.floats(1, 6), st.integers(0, 3), st.integers(0, 5), st.integers(0, 3), st.integers(0, 2))
def test_transfer_recursion_and_reciprocity(mach, reduced_aspect_ratio, l, n, j, half_g):
    aspect_ratio, powers = reduced_aspect_ratio / math.sqrt(mach**2 - 1), (l, n, j, 2 * half_g + n % 2)
    chords = np.linspace(0, 1.1 * mach / (mach - 1), 12)
    from_tip = partial(aero.indicial_force, mach=mach, aspect_ratio=aspect_ratio, chords=chords)
    from_centre = partial(from_tip, origin="centre")
    direct = from_centre(*powers)
    assert relative_error(aero.indicial_by_reciprocity(from_centre, *powers), direct) < 1e-9
    assert relative_error(aero.indicial_by_recursion(from_centre, *powers), direct) < 1e-9
    assert relative_error(aero.indicial_by_recursion(from_tip, *powers), from_tip(*powers)) < 1e-9
    # The binomial sum of eq. 37 cancels six digits at n = g = 5.
    assert relative_error(aero.indicial_by_transfer(from_tip, *powers, aspect_ratio=aspect_ratio), direct) < 1e-7


def test_weight_and_downwash_of_opposite_parity_do_no_work():
    force = partial(aero.indicial_force, mach=1.2, aspect_ratio=4, chords=1)
    assert force(0, 1, 0, 2, origin="centre") == aero.indicial_by_transfer(force, 0, 1, 0, 2, aspect_ratio=4) == 0


def test_high_orders_start_at_the_piston_value_and_keep_reciprocity():
    force = partial(aero.indicial_force, mach=1.3, aspect_ratio=2, chords=[0, 0.5, 2, 9])
    assert force(12, 20, 9, 16)[0] == pytest.approx(4 / 1.3 / (22 * 37), rel=1e-10)
    assert relative_error(force(0, 20, 0, 16, origin="centre"), force(0, 16, 0, 20, origin="centre")) < 1e-12


@pytest.mark.parametrize(
    ("theory", "planform"),
    [
        ("rectangular", aero.Planform.trapezoid(0.5, 0.5, 0.3)),
        ("strip", aero.Planform.trapezoid(0.5, 0.2, 0.8, -0.3)),
    ],
)
def test_the_transform_of_the_step_responses_is_the_harmonic_force(theory, planform):
    forces = aero.provider(theory).forces(planform, monomials(), 1.5)
    end, s = 4.0, 0.8j
    times, weights = piecewise_gauss(np.linspace(0, end, 201), 5)
    indicial = forces.indicial(np.append(times, end))
    factors = np.append(s * weights * np.exp(-s * times), np.exp(-s * end))
    slope, rate, gust = (np.tensordot(factors, part, axes=1) for part in (indicial.slope, indicial.rate, indicial.gust))
    assert forces.exact_indicial
    assert relative_error(slope + s * rate, forces.harmonic(0.4)) < 1e-6
    assert relative_error(gust * np.exp(-s * planform.extent[0] / 0.5), forces.gust(0.4)) < 1e-6


def test_loading_of_a_sinking_section():
    """Piston theory behind the starting wave, Ackeret's ahead of it, and the closed form of Report 1077 between."""
    mach, chords = 1.5, 0.4
    beta, t = math.sqrt(mach**2 - 1), chords / mach
    x = np.linspace(0, 1, 41)
    fixed = np.clip(x - mach * t, -t, t)
    between = np.arccos(np.clip((mach * fixed + t) / (fixed + mach * t), -1, 1))
    expected = 4 / (np.pi * beta) * (between + beta / mach * (np.pi / 2 + np.arcsin(fixed / t)))
    np.testing.assert_allclose(aero.chordwise_loading(lambda x, y: -1, x, chords, mach=mach), expected, rtol=1e-7)


@pytest.mark.parametrize("aspect_ratio", [1.3, 5])
@pytest.mark.parametrize("chords", [0.3, 2])
def test_loading_of_a_rectangle_integrates_to_its_forces(aspect_ratio, chords):
    # The loading has square-root kinks at the two fronts of the starting wave.
    fronts = np.unique(np.clip([0, chords * (1 - 1 / 1.3), chords * (1 + 1 / 1.3), 1], 0, 1))
    t, weights = piecewise_gauss([0, 1], 14)
    widths = np.diff(fronts)[:, None]
    x, weights = fronts[:-1, None] + widths * t**2 * (3 - 2 * t), widths * weights * 6 * t * (1 - t)
    options = {"mach": 1.3, "aspect_ratio": aspect_ratio, "chords": chords}
    loading = aero.chordwise_loading(lambda x, y: -(1 + x**2) * y**2, x, **options)
    expected = sum(aero.indicial_force(l, 2, 1, 0, origin="centre", **options) for l in (0, 2))
    assert (loading * weights * x).sum() == pytest.approx(expected, rel=2e-5)


def test_steady_loading_of_a_rectangle_follows_miles():
    """His eq. 8.6."""
    x = np.linspace(0, 1, 6)
    loading = aero.chordwise_loading(lambda x, y: -1, x, math.inf, mach=math.sqrt(2), aspect_ratio=1.5)
    np.testing.assert_allclose(loading, 4 * (1 - x / 1.5), rtol=1e-9)


@pytest.mark.parametrize(
    ("powers", "options", "words"),
    [
        ((0, -1, 0, 0), {}, "n is -1"),
        ((0.5, 0, 0, 0), {}, "l is 0.5"),
        ((0, 0, 0, 10**6), {}, "g is"),
        ((0, 0, 0, 0), {"mach": 0.9}, "lifting-surface"),
        ((0, 0, 0, 0), {"aspect_ratio": 1}, "βA"),
        ((0, 0, 0, 0), {"chords": -1}, "chords"),
        ((0, 0, 0, 0), {"origin": "root"}, "origin"),
    ],
)
def test_bad_arguments_are_named(powers, options, words):
    with pytest.raises(ValueError, match=words):
        aero.indicial_force(*powers, **{"mach": 1.1, "aspect_ratio": 4, "chords": 1} | options)
