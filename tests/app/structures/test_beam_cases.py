from pathlib import Path

import numpy as np
import pytest

import aeroelastic
from aeroelastic import InputError

EXAMPLES = Path(__file__).parents[3] / "examples"


def example(name, **structure):
    return aeroelastic.load(EXAMPLES / f"{name}.toml", {f"structure.{key}": value for key, value in structure.items()})


def test_the_goland_wing_flutters_at_its_published_speed_and_diverges_at_the_closed_form():
    (point,) = example("goland").flutter().points
    assert point.flutter.speed == pytest.approx(137.2, rel=0.01)
    assert 2 * np.pi * point.flutter.frequency_hz == pytest.approx(70.7, rel=0.02)
    pressure = (np.pi / 2 / 6.096) ** 2 * 0.987e6 / (2 * np.pi * 0.08 * 1.8288**2)
    assert point.divergence.dynamic_pressure == pytest.approx(pressure, rel=1e-4)


def test_the_section_is_neutral_in_theodorsens_determinant():
    from scipy.special import hankel2

    (point,) = example("section").flutter().points
    omega = 2 * np.pi * point.flutter.frequency_hz
    k, ratio, a = omega * 0.5 / point.flutter.speed, (100 / omega) ** 2, -0.2
    c = hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))
    l_h, l_a, m_a, e = 1 - 2j * c / k, 0.5 - 1j * (1 + 2 * c) / k - 2 * c / k**2, 3 / 8 - 1j / k, 0.5 + a
    matrix = [
        [20 * (1 - 0.16 * ratio) + l_h, 20 * 0.1 + l_a - e * l_h],
        [20 * 0.1 + 0.5 - e * l_h, 20 * 0.24 * (1 - ratio) + m_a - e * (l_a + 0.5) + e**2 * l_h],
    ]
    assert np.linalg.cond(matrix) > 2000
    assert point.divergence.speed / 50 == pytest.approx(np.sqrt(20 * 0.24 / (1 + 2 * a)), rel=1e-4)


def test_the_papers_parameters_are_the_dimensional_ones():
    mass = 20 * np.pi * 1.225 * 0.25
    papers = dict.fromkeys(
        ["x_alpha", "r_alpha_squared", "mass_ratio", "reference_density", "frequency_ratio", "torsion_frequency"]
    )
    plain = {"centre_of_mass": 0.45, "mass_per_span": mass, "inertia_per_span": 0.06 * mass}
    springs = {"bending_stiffness": f"{mass * 1.6} kN/m/m", "torsional_stiffness": 0.06 * mass * 100**2}
    expected = example("section").modes().natural_frequencies_hz
    assert example("section", **papers | plain | springs).modes().natural_frequencies_hz == pytest.approx(expected)


def test_the_a_453_wing_meets_its_converged_strip_value():
    structure = {"kind": "beam", "elastic_axis": 0.341, "x_alpha": 0.35, "r_alpha_squared": 0.39, "mass_ratio": 95.3}
    case = example("section", **structure, frequency_ratio=0.583, bending_modes=1, torsion_modes=1)
    case = case.with_values({"planform.span": 4.53 / 2, "flow.mach": 1.3, "aero.theory": "strip"})
    assert case.flutter().points[0].flutter.speed / 50 == pytest.approx(6.9089, rel=2e-3)


def test_lists_taper_the_beam_and_masses_add_to_it():
    store = [{"mass": "20 kg", "x": "1 ft", "y": "10 ft"}]
    case = example("goland", mass_per_span=[40, 30, 30], stations=[0, 0.25, 1], masses=store)
    assert case.modes().mass == pytest.approx(6.096 * (0.25 * 35 + 0.75 * 30) + 20)


def test_the_section_shapes_the_air_alone():
    thick = example("goland", thickness="3.6 in", bevel={"leading": 0.5, "trailing": 0.5})
    (wing,) = thick.wings()
    assert wing.thickness_ratio == pytest.approx(0.05)
    assert wing.thickness_slope(np.array([0.3, 1.5]), np.ones(2)) == pytest.approx([0.05, -0.05])
    assert thick.modes().natural_frequencies_hz == pytest.approx(example("goland").modes().natural_frequencies_hz)


def test_measured_frequencies_retune_a_beam():
    frequencies = example("goland", measured_frequencies={"torsion 1": "14 Hz"}).modes().natural_frequencies_hz
    bending, torsion = example("goland").modes().natural_frequencies_hz[:2]
    assert frequencies[:2] == pytest.approx([14 * bending / torsion, 14])


@pytest.mark.parametrize(
    ("name", "change", "key", "mend"),
    [
        ("goland", {"inertia_per_span": 1.0}, "inertia_per_span", "1.194.*centre_of_mass"),
        ("section", {"r_alpha_squared": 0.005}, "r_alpha_squared", "0.01"),
        ("section", {"reference_density": None}, "reference_density", "1.225"),
        ("goland", {"bending_frequency": 7}, "bending_frequency", "one of the two"),
        ("goland", {"torsional_stiffness": None}, "torsional_stiffness", "torsion_frequency"),
        ("goland", {"mass_per_span": [30, -1]}, "mass_per_span", "positive"),
        ("goland", {"mass_per_span": [30, 20], "stations": [0, 0.5, 1]}, "mass_per_span", "each station"),
        ("goland", {"masses": [{"mass": 1, "x": 0, "y": 7}]}, "masses", "span"),
        ("goland", {"elastic_axis": 33}, "elastic_axis", "at most"),
    ],
)
def test_bad_input_names_the_key_and_the_mend(name, change, key, mend):
    with pytest.raises(InputError, match=mend) as refusal:
        example(name, **change).modes()
    assert refusal.value.key == f"structure.{key}"


@pytest.mark.parametrize(
    ("symbol", "key"),
    [("mu", "mass_ratio"), ("r_alpha2", "r_alpha_squared"), ("a", "elastic_axis"), ("omega_ratio", "frequency_ratio")],
)
def test_a_papers_symbol_is_answered_with_its_key(symbol, key):
    with pytest.raises(InputError, match=f"unknown key: give {key},"):
        example("section", **{symbol: 0.5})
