"""How the thickness varies along the chord and along the span."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from structures.base import Outline, Real, StructureError

MOST_POINTS = 200

# The NACA four-digit thickness form over its greatest thickness: factors of √ξ, ξ, ξ², ξ³ and ξ⁴.
_NACA = (2.969, -1.260, -3.516, 2.843, -1.015)


@dataclass(frozen=True)
class Profile:
    """The local thickness over the root's greatest: `height` along the chord times `taper` along the span.

    The default is a flat plate with square edges. ξ is the fraction of the local chord from the leading edge.
    """

    form: Literal["polygon", "biconvex", "naca"] = "polygon"
    positions: tuple[float, ...] = (0.0, 1.0)
    heights: tuple[float, ...] = (1.0, 1.0)
    """A polygon's corners: the height at each of the ``positions`` ξ."""
    tip_ratio: float = 1.0
    """The thickness at the tip over that at the root; it varies linearly between them."""
    follows_chord: bool = False
    """True to scale the thickness with the local chord too, which keeps the root's thickness ratio."""

    def __post_init__(self) -> None:
        if not 0 <= self.tip_ratio < math.inf:
            raise StructureError(
                f"the tip is {self.tip_ratio:g} times as thick as the root: give 0 or more", "tip_ratio"
            )

    @classmethod
    def bevel(cls, leading: float = 0.0, trailing: float = 0.0) -> Profile:
        """A flat plate that tapers linearly to sharp edges over these fractions of the local chord."""
        if not (leading >= 0 and trailing >= 0 and leading + trailing <= 1 + 1e-12):
            raise StructureError(
                f"the bevels cover {leading:g} and {trailing:g} of the chord: "
                "give fractions of the chord, each 0 or more, whose sum is at most 1",
                "bevel",
            )
        corners = {0.0: 0.0, 1.0: 0.0} | {round(leading, 12): 1.0, round(1 - trailing, 12): 1.0}
        positions = sorted(corners)
        return cls("polygon", tuple(map(float, positions)), tuple(corners[position] for position in positions))

    @classmethod
    def double_wedge(cls, crest: float = 0.5) -> Profile:
        """A diamond, thickest at the fraction ``crest`` of the chord."""
        if not 0 <= crest <= 1:
            raise StructureError(f"the crest is at {crest:g} of the chord: give a fraction from 0 to 1", "airfoil")
        return cls.bevel(crest, 1 - crest)

    @classmethod
    def biconvex(cls) -> Profile:
        """Two parabolic arcs, 4ξ(1 − ξ)."""
        return cls("biconvex")

    @classmethod
    def naca(cls) -> Profile:
        """The thickness form of the NACA four-digit sections: a round nose, thickest at 30 % of the chord."""
        return cls("naca")

    @classmethod
    def tabulated(cls, points: Sequence[Sequence[float]]) -> Profile:
        """Straight lines through ``points``, [ξ, thickness]. The thickness is in any unit: its greatest becomes 1."""
        if not 2 <= len(points) <= MOST_POINTS or any(len(point) != 2 for point in points):
            raise StructureError(f"give 2 to {MOST_POINTS} points, each [fraction of the chord, thickness]", "airfoil")
        positions, heights = (tuple(float(point[axis]) for point in points) for axis in (0, 1))
        if positions[0] != 0 or positions[-1] != 1 or not all(a < b for a, b in pairwise(positions)):
            raise StructureError(
                "the fractions of the chord must rise from 0 at the first point to 1 at the last", "airfoil"
            )
        if not (all(0 <= h < math.inf for h in heights) and all(h > 0 for h in heights[1:-1]) and max(heights) > 0):
            raise StructureError("the thickness must be positive at every point; only an edge may have 0", "airfoil")
        return cls("polygon", positions, tuple(height / max(heights) for height in heights))

    def tapered(self, tip_ratio: float = 1.0, follows_chord: bool = False) -> Profile:
        """The same section, with a thickness that varies along the span."""
        return replace(self, tip_ratio=tip_ratio, follows_chord=follows_chord)

    @property
    def is_flat(self) -> bool:
        """True where the thickness is the same all along each chord."""
        return self.form == "polygon" and min(self.heights) == 1

    @property
    def breaks(self) -> tuple[float, ...]:
        """The ξ between the edges at which a quadrature rule should be split."""
        return (0.01, 0.1) if self.form == "naca" else self.positions[1:-1]

    def height(self, fraction: ArrayLike) -> Real:
        """The thickness at ξ over the greatest of that chord."""
        xi = np.clip(np.asarray(fraction, dtype=float), 0.0, 1.0)
        if self.form == "biconvex":
            return np.asarray(4 * xi * (1 - xi))
        if self.form == "naca":
            a0, a1, a2, a3, a4 = _NACA
            return np.asarray(a0 * np.sqrt(xi) + xi * (a1 + xi * (a2 + xi * (a3 + xi * a4))))
        return np.asarray(np.interp(xi, self.positions, self.heights))

    def slope(self, fraction: ArrayLike) -> Real:
        """d(height)/dξ. At a round nose, where it is infinite, it keeps its value at ξ = 10⁻⁶."""
        xi = np.clip(np.asarray(fraction, dtype=float), 1e-6, 1.0)
        if self.form == "biconvex":
            return np.asarray(4 - 8 * xi)
        if self.form == "naca":
            a0, a1, a2, a3, a4 = _NACA
            return np.asarray(a0 / (2 * np.sqrt(xi)) + a1 + xi * (2 * a2 + xi * (3 * a3 + xi * 4 * a4)))
        slopes = np.diff(self.heights) / np.diff(self.positions)
        return np.asarray(slopes[np.searchsorted(self.positions[1:-1], xi)])

    def taper(self, outline: Outline, y: ArrayLike) -> Real:
        """The greatest thickness at the station y over that at the root."""
        distance = np.minimum(np.abs(np.asarray(y, dtype=float)), outline.span)
        linear = 1 + (self.tip_ratio - 1) * distance / outline.span
        return np.asarray(linear * outline.chord(distance) / outline.chord(0.0) if self.follows_chord else linear)

    def thickness_slope(self, outline: Outline, thickness: float) -> ThicknessSlope | None:
        """∂(half thickness)/∂x of a wing whose root is ``thickness`` thick; None for a flat plate."""
        return None if self.is_flat else ThicknessSlope(self, outline, ((outline.span, thickness),))


@dataclass(frozen=True)
class ThicknessSlope:
    """The field ∂(half thickness)/∂x at points (x, y), which the thickness term of the air forces needs."""

    profile: Profile
    outline: Outline
    sheets: tuple[tuple[float, float], ...]
    """The sheets that make up the thickness: how far each reaches from the root, and how thick it is there."""

    @property
    def breaks(self) -> tuple[float, ...]:
        """The fractions of the chord at which the slope jumps or turns fast."""
        return self.profile.breaks

    def __call__(self, x: Real, y: Real) -> Real:
        distance = np.minimum(np.abs(y), self.outline.span)
        chord = np.maximum(self.outline.chord(distance), 1e-9 * self.outline.span)
        stack = sum(thickness * (distance <= reach) for reach, thickness in self.sheets)
        slope = self.profile.slope((x - self.outline.leading_edge(distance)) / chord)
        return np.asarray(stack * self.profile.taper(self.outline, distance) * slope / (2 * chord))
