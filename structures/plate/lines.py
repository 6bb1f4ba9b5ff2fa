"""The chordwise and the spanwise functions of a plate, and what each is for."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from structures.plate.frame import Frame
from structures.plate.functions import HERMITE, Layer, LineBasis, Piece, twice_integrated
from structures.plate.resolution import Resolution

DEEP = 99
"""The ``depth`` of a function that even the coarsest basis has."""

_SHRINK = 0.25  # from one corner scale to the next
_FIRST_SCALE = 0.3


class Role(NamedTuple):
    """What one function is for."""

    depth: int
    """How many orders or scales of its kind are finer than it: 0 is the finest."""
    level: int = -1
    """Which corner scale it is, from 0 for the largest; −1 for a function that is no corner's."""
    order: int = 2
    """Along the span: 0 or 1 if it has a value or a slope at the root. Along the chord: 0 if it overhangs."""
    kinked: bool = False
    """Its slope jumps, so only shear may use it."""
    rotation_only: bool = False


@dataclass(frozen=True, eq=False)
class Line:
    """A basis, and each field of `Role` as an array over its functions."""

    basis: LineBasis
    depth: NDArray[Any]
    level: NDArray[Any]
    order: NDArray[Any]
    kinked: NDArray[Any]
    rotation_only: NDArray[Any]

    @classmethod
    def of(cls, pieces: list[Piece], layers: list[Layer], roles: list[Role]) -> "Line":
        return cls(LineBasis(pieces, layers), *map(np.array, zip(*roles, strict=True)))


def corner_scale(resolution: Resolution, frame: Frame) -> float:
    """The largest corner scale, as a length along the chord."""
    return float(_FIRST_SCALE * min(frame.width[0], resolution.stretch * frame.nodes[-1]))


def chord_line(resolution: Resolution, frame: Frame) -> Line:
    """Legendre polynomials in ξ; more on each part that overhangs the fixed root; and the scales of its two ends."""
    order = resolution.chord_order
    pieces = [Piece(0.0, 1.0, np.eye(order), 0)]
    roles = [Role(order - 1 - k) for k in range(order)]
    layers, layer_roles = [], []
    largest = corner_scale(resolution, frame) / frame.width[0]
    for end, edge, levels in zip(resolution.fixed, (0.0, 1.0), resolution.corner_levels, strict=True):
        inward, overhang = 1 - 2 * edge, abs(edge - end)
        if overhang:
            count = 2 + math.ceil((order - 2) * math.sqrt(overhang))
            support = (end, math.inf) if edge else (-math.inf, end)
            pieces.append(Piece(end, edge, twice_integrated(count), len(roles), support))
            roles += [Role(count - 1 - k, order=0) for k in range(count)]
        for level in range(levels):
            width, depth = largest * _SHRINK**level, levels - 1 - level
            layers.append(Layer(end, inward * width, 2 if overhang else 0))
            layer_roles.append(Role(depth, level))
            if overhang > width:
                layers.append(Layer(end, -inward * width, 2))
                layer_roles.append(Role(depth, level, order=0))
    return Line.of(pieces, layers, roles + layer_roles)


def span_line(resolution: Resolution, frame: Frame) -> Line:
    """Hermite's cubics and bubbles between the frame's nodes, and the scales of the root and of each step.

    Each element has, in order: the value and the slope at its inner node, which it shares with the element before;
    the slope again, its own side only; its bubbles; and the value and the slope at its outer node.
    """
    nodes, span = frame.nodes, frame.nodes[-1]
    pieces, roles = [], [Role(DEEP, order=0), Role(DEEP, order=1)]
    for element, (start, end) in enumerate(pairwise(nodes)):
        bubbles = max(2, round(resolution.span_order * ((end - start) / span) ** 0.6) - 2)
        cubics = np.zeros((bubbles + 4, 4))
        cubics[:4] = HERMITE * np.array([1, (end - start) / 2, 1, (end - start) / 2])
        inner = cubics[:, [0, 1, 1] if element else [0, 1]]
        series = np.hstack([inner, twice_integrated(bubbles + 2)[:, 2:], cubics[:, 2:]])
        support = (start if element else -math.inf, end if end < span else math.inf)
        pieces.append(Piece(start, end, series, len(roles) - 2, support))
        roles += [Role(DEEP, kinked=True)] * (element > 0)
        roles += [Role(bubbles - 1 - k) for k in range(bubbles)] + [Role(DEEP)] * 2

    layers = []
    largest, levels = corner_scale(resolution, frame) / resolution.stretch, max(resolution.corner_levels)
    partial = resolution.fixed != (0, 1)
    powers = (0, 1, 2) if partial else (1, 2) if resolution.shear or resolution.hinged else (2,)
    for anchor in [0.0, *(step for step in resolution.steps if step in nodes)]:
        width = largest / _SHRINK
        while width < 1.5 * _FIRST_SCALE * (span - anchor):  # a slender plate needs scales between chord and span
            layers.append(Layer(anchor, width, 2))
            roles.append(Role(DEEP))
            width /= _SHRINK
        for level in range(levels):
            width = min(largest, (span - anchor) / 2) * _SHRINK**level
            for power in powers if anchor == 0 else (2,):
                layers.append(Layer(anchor, width, power))
                roles.append(Role(levels - 1 - level, level, order=power))
    if resolution.shear and resolution.shear.tip_layer:
        layers.append(Layer(span, -resolution.shear.tip_layer * span, 0))
        roles.append(Role(DEEP, rotation_only=True))
    return Line.of(pieces, layers, roles)
