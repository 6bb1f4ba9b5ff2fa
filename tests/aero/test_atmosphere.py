import pytest
from fluids.atmosphere import ATMOSPHERE_1976
from hypothesis import given
from hypothesis import strategies as st

from aero import atmosphere


def test_the_tabulated_air_of_the_standard():
    sea_level, high = atmosphere.standard(0.0), atmosphere.standard(10_000.0)
    assert (sea_level.density, sea_level.speed_of_sound) == pytest.approx((1.225, 340.294), rel=1e-5)
    assert (high.density, high.temperature, high.pressure) == pytest.approx((0.41351, 223.252, 26_500), rel=1e-4)


@pytest.mark.parametrize("altitude", [-2e6, -5e3, *range(0, 86_001, 2_000)])
def test_every_layer_agrees_with_another_implementation(altitude):
    air, other = atmosphere.standard(altitude), ATMOSPHERE_1976(altitude)
    found = (air.density, air.speed_of_sound, air.temperature, air.pressure)
    assert found == pytest.approx((other.rho, other.v_sonic, other.T, other.P), rel=1e-6)


@given(st.floats(-200_000, 150_000))
def test_density_and_pressure_lead_back_to_the_altitude(altitude):
    air = atmosphere.standard(altitude)
    assert atmosphere.at_density(air.density).altitude == pytest.approx(altitude, abs=0.01)
    assert atmosphere.at_pressure(air.pressure).altitude == pytest.approx(altitude, abs=0.01)


def test_what_is_no_air_is_refused():
    with pytest.raises(ValueError, match="altitude"):
        atmosphere.standard(float("nan"))
    with pytest.raises(ValueError, match="density"):
        atmosphere.at_density(-1.0)
