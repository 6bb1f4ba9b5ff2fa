"""A wing with its plate changed."""

from collections.abc import Callable
from dataclasses import replace

from aero import Planform
from aeroelastic.case.rocket import SANDED
from aeroelastic.wing import Wing
from structures import Measured, Plate, Profile


def plate_of(wing: Wing) -> Plate | None:
    """The wing's plate, under any tap test; None for another kind of structure."""
    structure = wing.structure.structure if isinstance(wing.structure, Measured) else wing.structure
    return structure if isinstance(structure, Plate) else None


def knife_edged(plate: Plate) -> Plate:
    """With a sharp trailing edge, if the blunt one was only assumed from a rocket file's word "airfoil"."""
    section = plate.profile.tapered()
    if section != Profile.tabulated(SANDED):
        return plate
    return replace(plate, profile=Profile.naca().tapered(plate.profile.tip_ratio, plate.profile.follows_chord))


def changed(wing: Wing, change: Callable[[Plate], Plate]) -> Wing:
    """The wing with ``change`` applied to its plate; the very same wing if that changes nothing.

    Measured frequencies stay with the modes that they were paired with.
    """
    if (before := plate_of(wing)) is None or (plate := change(before)) == before:
        return wing
    assert isinstance(plate.outline, Planform)
    structure: Plate | Measured = plate
    if isinstance(tested := wing.structure, Measured):
        structure = Measured(plate, [(frequency, index + 1) for index, frequency in tested.pairs.items()])
    return replace(
        wing,
        planform=plate.outline,
        structure=structure,
        thickness_slope=wing.thickness_slope and plate.thickness_slope,
        thickness_ratio=plate.thickness_ratio,
    )
