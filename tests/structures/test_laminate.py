import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plate_comparisons import ALUMINIUM, CLOTH, FOAM, TAPE
from plate_elements import solid_stiffness

from structures import Material, Ply, StructureError
from structures.laminate import laminate, plane_stiffness

angles = st.floats(-math.pi, math.pi)


@given(angles)
def test_a_turned_ply_agrees_with_the_rotated_tensor(angle):
    moduli = solid_stiffness(TAPE, angle)
    assert plane_stiffness(TAPE, angle) == pytest.approx(moduli[np.ix_([0, 1, 5], [0, 1, 5])], abs=1.0)
    section = laminate([Ply(TAPE, 0.002, angle)])
    assert section.shear == pytest.approx(5 / 6 * 0.002 * moduli[np.ix_([4, 3], [4, 3])], abs=1e-3)


def test_a_sheet_cut_into_plies_is_the_same_sheet():
    section = laminate([Ply(ALUMINIUM, thickness) for thickness in (0.0005, 0.002, 0.0015)])
    rigidity = 68.9e9 * 0.004**3 / (12 * (1 - 0.33**2))
    assert section.bending == pytest.approx(rigidity * np.array([[1, 0.33, 0], [0.33, 1, 0], [0, 0, 0.335]]))
    assert section.shear == pytest.approx(5 / 6 * ALUMINIUM.g12 * 0.004 * np.eye(2))
    assert section.mass == pytest.approx(2700 * 0.004)
    assert section.rotary_inertia == pytest.approx(2700 * 0.004**3 / 12)
    assert section.asymmetry == pytest.approx(0, abs=1e-12)


def test_a_sandwich_has_the_stiffnesses_of_sandwich_theory():
    face, core = 0.0002, 0.01
    section = laminate([Ply(CLOTH, face), Ply(FOAM, core), Ply(CLOTH, face)])
    assert section.shear[0, 0] == pytest.approx(FOAM.g12 * (core + face) ** 2 / core, rel=0.003)
    assert section.bending[0, 0] == pytest.approx(60e9 * face * (core + face) ** 2 / 2, rel=0.015)


def test_two_metals_bend_about_their_neutral_axis():
    stiff, soft = Material.isotropic(200e9, 0.0, 7800), Material.isotropic(50e9, 0.0, 2000)
    section = laminate([Ply(stiff, 0.001), Ply(soft, 0.003)])
    neutral = (200 * 0.0005 + 3 * 50 * 0.0025) / (200 + 3 * 50)  # below the upper face
    rigidity = 200e9 * (0.001**3 / 12 + 0.001 * (neutral - 0.0005) ** 2)
    rigidity += 50e9 * (0.003**3 / 12 + 0.003 * (neutral - 0.0025) ** 2)
    assert section.bending[0, 0] == pytest.approx(rigidity)
    assert section.face_stress[0, 0] == pytest.approx(-200e9 * neutral)
    assert section.asymmetry > 0.1


@given(st.lists(st.tuples(st.sampled_from([TAPE, CLOTH, FOAM]), st.floats(1e-4, 3e-3), angles), min_size=1, max_size=6))
def test_any_stack_is_stable_and_the_same_from_either_face(layers):
    plies = [Ply(*layer) for layer in layers]
    section, flipped = laminate(plies), laminate(plies[::-1])
    for own, other in ((section.bending, flipped.bending), (section.shear, flipped.shear)):
        assert np.linalg.eigvalsh(own).min() > 0
        assert own == pytest.approx(other, abs=1e-8 * own.max())


@pytest.mark.parametrize("values", [{"thickness": 0.0}, {"angle": math.nan}, {"span_fraction": 1.5}])
def test_a_bad_ply_names_its_parameter(values):
    with pytest.raises(StructureError) as caught:
        Ply(TAPE, **{"thickness": 0.001} | values)
    assert caught.value.parameter in values
