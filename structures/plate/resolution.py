"""How fine a basis a plate needs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from structures.base import Outline
from structures.laminate import Laminate
from structures.plate.sections import steps_of
from structures.plate.supports import Shaft

if TYPE_CHECKING:
    from structures.plate.model import Plate

_LAYER_OVER_DECAY = 4.5  # (1 − d/δ)⁴ has least energy, 0.8 % above that of exp(−d/ℓ), at δ = 4.5 ℓ


@dataclass(frozen=True)
class Shear:
    """What transverse shear adds to the basis."""

    fewer_orders: int
    """By how many orders the rotations may fall short of the deflection."""
    edge_layers: tuple[float, float]
    """The widths of the boundary layers at the leading and trailing edge, over the chord; 0 for none."""
    tip_layer: float
    """The same at the tip, over the span."""


@dataclass(frozen=True)
class Resolution:
    """All that shapes the basis and its quadrature. The values are coarse, so that similar plates share them."""

    outline: Outline
    chord_order: int
    span_order: int
    corner_levels: tuple[int, int]
    """How many ever smaller scales resolve the front and the back end of the fixed root."""
    stretch: float
    """(D₁₁/D₂₂)^¼: by how much the span must be stretched for the plate to look isotropic."""
    steps: tuple[float, ...]
    section_breaks: tuple[float, ...]
    fixed: tuple[float, float]
    hinged: bool
    shaft: float | None
    shear: Shear | None


def resolution_for(plate: Plate, section: Laminate, count: int, step: int) -> Resolution:
    """The basis for ``count`` modes of a plate whose root has this ``section``, made finer ``step`` times."""
    outline, bending = plate.outline, section.bending
    y = outline.span * np.array([0.0, 0.02, 0.35, 0.7])
    front, chord = outline.leading_edge(y), outline.chord(y)
    edges = np.array([front, front + chord])
    root_slopes, mean_slopes = (edges[:, 1] - edges[:, 0]) / y[1], (edges[:, 3] - edges[:, 0]) / y[3]
    stretch = _coarse((bending[0, 0] / bending[1, 1]) ** 0.25)

    # Modes fill a quarter ellipse of wave numbers, whose axes are in the ratio of the plate's sides.
    slenderness = stretch * outline.span * math.hypot(1, mean_slopes.mean()) / chord[2]
    count = max(count, 10)
    chord_waves = min(math.sqrt(4 * count / (math.pi * slenderness)), count)
    span_waves = min(math.sqrt(4 * count * slenderness / math.pi), 0.8 * count)

    # In the stretched and sheared plane where the plate is nearest to isotropic, an obtuse corner is singular.
    skew = (bending[0, 2] + bending[1, 2]) / (bending[1, 1] + bending[0, 1] + 2 * bending[2, 2])
    leans = np.array([-1, 1]) * (root_slopes - skew) / stretch
    overhangs = plate.root.fixed[0] > 0, plate.root.fixed[1] < 1
    front_levels, back_levels = (
        (4 if overhang else 2 if lean > 0.21 else 1) + step for lean, overhang in zip(leans, overhangs, strict=True)
    )
    root = plate.root
    return Resolution(
        outline=outline,
        chord_order=round(1.4 * chord_waves + 4.6) + 2 * step,
        span_order=round(1.4 * span_waves + 4.1) + 2 * step,
        corner_levels=(front_levels, back_levels),
        stretch=stretch,
        steps=steps_of(plate),
        section_breaks=plate.profile.breaks,
        fixed=root.fixed,
        hinged=not isinstance(root, Shaft) and math.isfinite(root.stiffness_per_length),
        shaft=root.position if isinstance(root, Shaft) else None,
        shear=_shear(plate, section, chord[2], tuple(mean_slopes)) if plate.transverse_shear else None,
    )


def _shear(plate: Plate, section: Laminate, chord: float, edge_slopes: tuple[float, ...]) -> Shear:
    """At a free edge the twisting moment dies away over ℓ = √(D_twist / S), with S for shear along the edge."""
    span = plate.outline.span

    def decay_length(along_x: float, along_y: float) -> float:
        tangent = np.array([along_x, along_y]) / math.hypot(along_x, along_y)
        twist = np.array([-tangent[0] * tangent[1], tangent[0] * tangent[1], tangent[0] ** 2 - tangent[1] ** 2])
        return math.sqrt((twist @ section.bending @ twist) / (tangent @ section.shear @ tangent))

    def layer(width: float) -> float:
        return _coarse(_LAYER_OVER_DECAY * width) if 1e-5 < width < 0.12 else 0.0

    front, back = (
        layer(height * decay_length(slope, 1) * math.hypot(1, slope) / chord)
        for slope, height in zip(edge_slopes, plate.profile.height([0.0, 1.0]), strict=True)
    )
    tip = layer(float(plate.profile.taper(plate.outline, span)) * decay_length(1, 0) / span)
    softness = max(section.bending[0, 0] / section.shear[0, 0], section.bending[1, 1] / section.shear[1, 1])
    softness /= min(chord, span) ** 2
    return Shear(4 if softness < 3e-4 else 2 if softness < 3e-3 else 0, (front, back), tip)


def _coarse(value: float) -> float:
    """The nearest power of √2."""
    return float(2 ** (round(2 * math.log2(value)) / 2))
