"""A rigid wing and a vacuum, as people model them."""

import pytest
from reference_cases import reference_case


@pytest.mark.parametrize("modulus", [68.9e15, "68.9e6 GPa"])
def test_a_rigid_wing_runs_with_a_warning(modulus):
    case = reference_case("fin", {"mach": 2, "density": 1.225})
    rigid = case.with_values({"structure.material.youngs_modulus": modulus}).modes()
    assert rigid.natural_frequencies_hz[0] == pytest.approx(1e3 * case.modes().natural_frequencies_hz[0])
    assert "implausible-value" in {notice.code for notice in rigid.warnings}


def test_a_wing_in_a_vacuum_keeps_vibrating():
    case = reference_case("plate", {"mach": 2, "density": 1e-15, "speed": 600}, "auto")
    initial = {"mode": 1, "tip_displacement": "1 mm"}
    tip = case.with_values({"response.duration": 0.1, "response.initial": initial}).response().tip_displacement
    assert max(tip[len(tip) // 2 :]) == pytest.approx(1e-3, rel=0.01)
