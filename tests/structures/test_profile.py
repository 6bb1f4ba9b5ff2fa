import numpy as np
import pytest

from aero import Planform
from structures import Profile, StructureError

SHAPED = [
    Profile.bevel(0.2, 0.3),
    Profile.bevel(0.0, 1.0),
    Profile.double_wedge(0.3),
    Profile.biconvex().tapered(0.4),
    Profile.naca().tapered(follows_chord=True),
    Profile.tabulated([[0, 1], [0.4, 5], [1, 2]]),
]


@pytest.mark.parametrize("profile", SHAPED)
def test_the_slope_field_is_the_slope_of_the_half_thickness(profile):
    fin = Planform.trapezoid(0.3, 0.1, 0.15, 0.17)
    x, y, _ = fin.area_rule(8, 4)

    def half_thickness(x):
        return 0.002 * profile.taper(fin, y) * profile.height((x - fin.leading_edge(y)) / fin.chord(y))

    slope = (half_thickness(x + 1e-8) - half_thickness(x - 1e-8)) / 2e-8
    assert profile.thickness_slope(fin, 0.004)(x, -y) == pytest.approx(slope, abs=1e-7)
    assert profile.height(np.linspace(0, 1, 1001)).max() == pytest.approx(1, abs=5e-4)


def test_the_naca_form_has_the_published_ordinates():
    # NACA 0012, per cent of the chord.
    assert 6 * Profile.naca().height([0.05, 0.3, 0.7, 1.0]) == pytest.approx([3.555, 6.002, 3.664, 0.126], abs=1e-3)


def test_a_flat_plate_has_no_slope():
    assert Profile.bevel(0, 0) == Profile()
    assert Profile().tapered(0.5).thickness_slope(Planform.ellipse(1, 1), 0.01) is None


@pytest.mark.parametrize(
    "make",
    [
        lambda: Profile.bevel(0.6, 0.6),
        lambda: Profile.bevel(-0.1, 0.2),
        lambda: Profile.double_wedge(1.2),
        lambda: Profile().tapered(-1),
        lambda: Profile.tabulated([[0, 0], [0.5, 1]]),
        lambda: Profile.tabulated([[0, 1], [0.5, 0], [1, 1]]),
    ],
)
def test_an_impossible_section_is_refused(make):
    with pytest.raises(StructureError):
        make()
