import numpy as np
import pytest

from aero import Planform
from structures import Beam, Measured, StructureError

BEAM = Beam(
    Planform.trapezoid(0.2, 0.2, 1.0),
    elastic_axis=0.4,
    centre_of_mass=0.4,
    mass_per_span=1.0,
    inertia_per_span=0.01,
    bending_frequency=10,
    torsion_frequency=56,
)
COMPUTED = BEAM.modes(4).frequencies_hz  # 10, 56, 62.7 and 168 Hz


def test_unmeasured_modes_scale_by_the_lowest_ratio():
    modes = Measured(BEAM, [(9.0, None), (54.0, None)]).modes(4)
    assert modes.frequencies_hz == pytest.approx([9, 54, *(0.9 * COMPUTED[2:])])
    assert not modes.warnings


def test_unmeasured_modes_never_scale_upward():
    assert Measured(BEAM, [(11.0, None)]).modes(4).frequencies_hz == pytest.approx([11, *COMPUTED[1:]])


@pytest.mark.parametrize("mode", ["torsion 1", "Torsion", "first torsion", 2])
def test_a_named_mode_keeps_its_shape_when_it_passes_another(mode):
    modes = Measured(BEAM, [(64.0, mode)]).modes(3)
    assert modes.labels == ("bending 1", "bending 2", "torsion 1")
    assert modes.frequencies_hz[2] == pytest.approx(64)
    assert modes(0.0, 1.0)[1][2] == pytest.approx(BEAM.modes(3)(0.0, 1.0)[1][1])


def test_a_high_measurement_counts_when_few_modes_are_asked_for():
    high = BEAM.modes(9).frequencies_hz[-1]
    assert Measured(BEAM, [(0.99 * high, None)]).modes(2).frequencies_hz == pytest.approx(0.99 * COMPUTED[:2])


def test_a_difference_past_15_percent_is_a_warning():
    (warning,) = Measured(BEAM, [(8.0, None)]).modes(2).warnings
    assert warning.code == "measured-frequency" and "20%" in warning.message


@pytest.mark.parametrize(
    "measurements", [[(9, None), (11, None)], [(9, "flapping")], [(9, 0)], [(9, 99)], [(np.nan, 1)]]
)
def test_measurements_that_pair_with_no_mode_of_their_own_are_refused(measurements):
    with pytest.raises(StructureError) as refusal:
        Measured(BEAM, measurements).modes(2)
    assert refusal.value.parameter == "measured_frequencies"
