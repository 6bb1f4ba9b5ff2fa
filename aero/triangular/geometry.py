"""A pointed wing with a straight leading edge, in root chords."""

from dataclasses import dataclass

import numpy as np

from aero.arrays import Real
from aero.planform import Planform

SONIC_SLACK = 1e-6
"""An edge whose slope is this near that of the Mach line, relatively, is sonic."""


@dataclass(frozen=True)
class Triangle:
    """The leading edge is x = ``leading`` · y, and the trailing edge x = 1 + ``trailing`` · y."""

    leading: float
    trailing: float

    @classmethod
    def of(cls, planform: Planform) -> "Triangle":
        leading, trailing = edge_slopes(planform)
        return cls(float(leading[0]), float(trailing[0]))

    @property
    def span(self) -> float:
        return 1 / (self.leading - self.trailing)

    def chord(self, y: Real) -> Real:
        return 1 - y / self.span


def edge_slopes(planform: Planform) -> tuple[Real, Real]:
    """dx/dy of each straight piece of the leading edge, and of the trailing edge."""
    widths = np.diff(planform.stations)
    return np.diff(planform.leading) / widths, np.diff(planform.trailing) / widths


def is_pointed(planform: Planform) -> bool:
    """Whether one straight leading edge runs to a tip without a chord."""
    if planform.elliptical or planform.tip_chord > 1e-9 * planform.root_chord:
        return False
    return bool(np.ptp(np.arctan(edge_slopes(planform)[0])) < 1e-7)


def has_supersonic_edges(planform: Planform, beta: float) -> bool:
    """Whether the half wing is a triangle whose two edges are each supersonic or sonic."""
    if planform.kinks or not is_pointed(planform):
        return False
    return bool(np.abs(edge_slopes(planform)).max() <= beta * (1 + SONIC_SLACK))


def lies_in_apex_cone(planform: Planform, beta: float) -> bool:
    """Whether the leading edge is swept back to the Mach line or behind it, with a supersonic trailing edge."""
    leading, trailing = edge_slopes(planform)
    subsonic = leading[0] >= beta * (1 - SONIC_SLACK)
    return bool(is_pointed(planform) and subsonic and np.abs(trailing).max() <= beta * (1 + SONIC_SLACK))
