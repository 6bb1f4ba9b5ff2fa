"""Where plate theory, or its solution, should not be trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from structures.base import Notice
from structures.laminate import laminate
from structures.modes import Modes

if TYPE_CHECKING:
    from structures.plate.model import Plate

_UNCONVERGED = 0.005
_ASYMMETRY = 0.002


def plate_doubts(plate: Plate, modes: Modes) -> tuple[Notice, ...]:
    notices = (_unconverged(modes), _unsymmetric(plate))
    return tuple(notice for notice in notices if notice)


def _unconverged(modes: Modes) -> Notice | None:
    assert modes.frequency_errors is not None
    worst = int(modes.frequency_errors[:4].argmax())
    if (error := modes.frequency_errors[worst]) <= _UNCONVERGED:
        return None
    return Notice(
        "plate-unconverged",
        f"The frequency of mode {worst + 1} may be {error:.1%} too high (the aim is under {_UNCONVERGED:.1%}), which "
        "errs on the unsafe side. Smooth sharp notches in the outline, or import modes from a finite-element model.",
    )


def _unsymmetric(plate: Plate) -> Notice | None:
    if len(plate.plies) < 2 or plate.symmetric:
        return None
    reaches = np.array([ply.span_fraction for ply in plate.stack])
    thicknesses = np.array([ply.thickness for ply in plate.stack]) * (reaches >= np.unique(reaches)[:, None])
    if (loss := laminate(plate.stack, thicknesses).asymmetry.max()) <= _ASYMMETRY:
        return None
    return Notice(
        "unsymmetric-laminate",
        f"The lay-up is not symmetric, so bending stretches it. The reduced stiffness D − B A⁻¹ B is used, up to "
        f"{loss:.1%} below D; that errs on the soft side, and warping on cure is ignored. "
        "If the plies are listed only to the mid-plane, add symmetric = true.",
    )
