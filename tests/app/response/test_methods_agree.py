"""For every provider: three ways to the same response, and growth from the flutter solver's speed."""

import numpy as np
import pytest
from response_cases import OwnProvider, by_fourier, codes, cosine, gap, gap_between, plate_case

OWN = OwnProvider(factor=1.3)
PROVIDERS = [
    ("plate", "strip", 0.0, 150, None),
    ("plate", "strip", 0.6, 200, None),
    ("fin", "strip", 2.0, 600, None),
    ("plate", "rectangular", 1.3, 400, None),
    ("plate", "rectangular-sections", 1.5, 450, None),
    ("delta", "triangular", 2.0, 600, None),
    ("delta", "triangular", 1.3, 400, None),
    ("fin", "lifting-surface", 0.6, 200, None),
    ("fin", "lifting-surface", 2.0, 600, None),
    ("forward", "piston", 3.0, 500, None),
    ("plate", "auto", 2.0, 500, OWN),
]
every_provider = pytest.mark.parametrize(("outline", "theory", "mach", "speed", "provider"), PROVIDERS)


@every_provider
def test_duhamel_state_space_and_fourier_agree(outline, theory, mach, speed, provider):
    passage = 0.006
    response = {"duration": 0.06, "gust": {"velocity": 10, "length": passage * speed}}
    case = plate_case(outline, theory, {"mach": mach, "density": 0.8, "speed": speed}, response, damping_ratio=0.02)
    duhamel = case.response(provider)
    state_space = case.with_values({"response.method": "state-space"}).response(provider)
    top = 2 * np.pi * 1000 * case.planform.root_chord / 2 / speed
    fourier = by_fourier(case.wings(provider)[0], duhamel, cosine(10, passage), period=0.8, top=top)
    assert duhamel.stability.stable
    for name, values in fourier.items():
        assert gap(getattr(duhamel, name), values) < 0.003
        assert gap_between(duhamel, state_space, name) < 0.003


@every_provider
def test_a_disturbance_grows_from_the_flutter_speed(outline, theory, mach, speed, provider):
    case = plate_case(outline, theory, {"mach": mach, "density": 0.8}, damping_ratio=0.01)
    point = case.flutter(provider).points[0]
    onsets = [each for each in (point.flutter, point.divergence) if each is not None]
    onset = min(onsets, key=lambda each: each.speed)
    for factor in (0.995, 1.005):
        response = {"duration": 1.0, "time_step": 2.5e-4, "initial": {"mode": 1, "tip_displacement": "1 mm"}}
        result = case.with_values({"flow.speed": factor * onset.speed, "response": response}).response(provider)
        _, _, earlier, later = (np.abs(part).max() for part in np.array_split(result.tip_displacement, 4))
        assert (later > earlier) == (factor > 1)
        assert result.stability.stable == (factor < 1)


@pytest.mark.parametrize(
    ("outline", "theory", "mach"),
    [("plate", "rectangular", 1.2), ("fin", "strip", 2.0), ("delta", "triangular", 2.0), ("plate", "piston", 3.0)],
)
def test_exact_and_fitted_forces_agree_on_a_sharp_gust(outline, theory, mach):
    response = {"duration": 0.01, "gust": {"shape": "sharp-edged", "velocity": 10}}
    case = plate_case(outline, theory, {"mach": mach, "density": 0.5, "speed": 300 * mach}, response)
    exact, fitted = case.response(), case.with_values({"response.method": "state-space"}).response()
    assert exact.exact_indicial
    assert not fitted.exact_indicial
    for name in ("tip_displacement", "lift", "root_bending_moment"):
        assert gap_between(exact, fitted, name) < 0.01


def test_both_methods_carry_thickness_and_every_manoeuvre():
    manoeuvre = {
        "time": [0, 0.01, 0.02],
        "angle_of_attack": [0, 2, 1],
        "pitch_angle": [0, 3, 3],
        "roll_rate": [50, 0, 90],
    }
    case = plate_case(response={"duration": 0.03, "manoeuvre": manoeuvre}, bevel={"leading": 0.3, "trailing": 0.3})
    exact = case.response()
    assert "impulse" in codes(exact)
    fitted = case.with_values({"response.method": "state-space", "response.time_step": exact.time_step}).response()
    for name in ("tip_displacement", "lift", "root_bending_moment", "root_torque"):
        assert gap_between(exact, fitted, name) < 0.003
