"""A record holds the peak loads, or says that it does not; and no instability passes for stable."""

import numpy as np
import pytest
from response_cases import codes, plate_case
from user_providers import Altered

import aeroelastic

SHARP = {"shape": "sharp-edged", "velocity": 0.1}
SHORT = {"velocity": 10, "length": 1}


def nearly_divergent(**response):
    """At 99 % of its divergence speed."""
    beam = {"kind": "beam", "elastic_axis": 0.4, "centre_of_mass": 0.3, "mass_per_span": 30, "inertia_per_span": 2}
    data = {
        "planform": {"root_chord": 1, "tip_chord": 1, "span": 5},
        "structure": {**beam, "bending_stiffness": 1e6, "torsional_stiffness": 1e5},
        "aero": {"theory": "strip"},
        "flow": {"mach": 0, "density": 1, "speed": 143},
        "response": response,
    }
    return aeroelastic.Case.from_dict(data).response()


def test_the_default_record_waits_for_a_load_that_creeps_up():
    result = nearly_divergent(gust=SHARP)
    twist = 5 * np.sqrt(143**2 / 2 * 2 * np.pi * 0.15 / 1e5)
    steady = 143 / 2 * 0.1 * 5 * 2 * np.pi * np.tan(twist) / twist
    assert result.peaks["lift"].value == pytest.approx(steady, rel=0.01)
    assert "short-record" not in codes(result)


def test_a_long_record_that_ends_while_the_load_creeps_up_says_so():
    assert "short-record" in codes(nearly_divergent(gust=SHARP, duration=3))


def test_a_record_that_outlasts_the_gust_but_not_the_swing_says_how_much_it_misses():
    short, whole = (plate_case(response={"gust": SHORT, **keys}).response() for keys in ({"duration": 0.003}, {}))
    share = abs(short.peaks["root_bending_moment"].value / whole.peaks["root_bending_moment"].value)
    assert share < 0.8
    assert [notice.code for notice in short.warnings if f"only {share:.0%}" in notice.message] == ["short-record"]
    assert "short-record" not in codes(whole)


def test_a_short_record_that_holds_the_peaks_draws_no_warning():
    result = plate_case(response={"gust": {"velocity": 10, "length": 12}, "duration": 0.025}).response()
    assert "short-record" not in codes(result)


def test_the_worst_gust_near_flutter_counts_the_peak_of_a_slow_beat():
    flutter = plate_case(flow={"mach": 2, "density": 0.8}).flutter().points[0].flutter.speed
    flow = {"mach": 2, "density": 0.8, "speed": 0.999 * flutter}
    search = {"shortest": 3, "longest": 4, "load": "tip_displacement"}
    result = plate_case(flow=flow, response={"gust": SHORT, "worst_gust": search, "duration": 0.5}).response()
    assert result.worst_gust.peak == pytest.approx(abs(result.peaks["tip_displacement"].value), rel=0.01)


def test_of_several_wings_a_greater_root_load_than_the_one_shown_is_named():
    def fly(**keys):
        response = {"gust": {"velocity": 10, "length": 2}}
        flow = {"mach": 2, "density": 0.01, "speed": 600}
        return plate_case(flow=flow, response=response, material="balsa", thickness=0.006, **keys).response()

    shown, stiff = fly(), fly(angle=90)
    excess = abs(stiff.peaks["root_bending_moment"].value / shown.peaks["root_bending_moment"].value) - 1
    (notice,) = (notice for notice in shown.warnings if notice.code == "several-wings")
    assert f"root bending moment is {excess:.0%} greater" in notice.message


def test_flutter_beyond_the_frequencies_of_the_fit_is_not_called_stable():
    def feeds_fast_motion(harmonic, k):
        forces = harmonic(k)
        return forces.real + 1j * forces.imag * np.tanh(1 - k)

    flow, response = {"mach": 2, "density": 0.8, "speed": 4}, {"initial": {"tip_displacement": 1e-4}, "duration": 0.01}
    case = plate_case(flow=flow, response={**response, "turbulence": {"rms_velocity": 1}}, thickness=0.004)
    result = case.response(provider=Altered(feeds_fast_motion))
    assert result.natural_frequencies_hz[0] * np.pi * 0.1 / 4 > 10
    assert (result.stability.stable, result.stability.kind) == (False, "flutter")
    assert "unstable" in codes(result)
    assert not result.peaks
    assert result.turbulence is None
    assert "unstable" in result.view().headline[0]
    assert result.plot().axes[0].get_xlim() == (0, 0.01)
