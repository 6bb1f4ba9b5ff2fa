"""The Ritz basis: products of chordwise and spanwise functions, gathered into fields.

With w the deflection and θ the rotation of the normal, there are three kinds of field:

    bending    w = b,  θ = ∇b    all of a thin plate; b has continuous slopes
    shear      w = s,  θ = 0     only where w may have a slope and θ may not: at the root and at steps
    rotation   w = 0,  θ = φ

The shear strain is ∇s − φ. It vanishes with those two fields, so that a thin plate cannot lock.
"""

from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from structures.base import Real
from structures.plate.frame import Frame, exact_frame, fitted_frame
from structures.plate.functions import Layer, LineBasis, Piece
from structures.plate.lines import Line, chord_line, span_line
from structures.plate.quadrature import composite_rule
from structures.plate.resolution import Resolution

Integers: TypeAlias = NDArray[np.integer[Any]]
Kind: TypeAlias = Literal["bending", "shear", "rotation", "edge", "rigid"]


@dataclass(frozen=True, eq=False)
class Field:
    """Terms F_i(ξ) ψ_j(y). A rotation has each term twice: first all for φ_x, then all for φ_y.

    An "edge" is a rotation in the boundary layers of the free edges; a "rigid" field is bending without curvature.
    """

    kind: Kind
    frame: Frame
    chord: LineBasis
    span: LineBasis
    i: Integers
    j: Integers
    shell: Integers
    """For each free term: 0 among the finest of the basis, 1 among the next, 2 for the rest."""
    ties: Real | None = None
    """The last terms follow from the free ones: (tied, free)."""

    @property
    def components(self) -> int:
        return 2 if self.kind in ("rotation", "edge") else 1

    @property
    def size(self) -> int:
        """The number of free coefficients."""
        return self.components * len(self.shell)


def plate_fields(resolution: Resolution) -> tuple[Field, ...]:
    """The fields of a plate: bending first, and those without deflection last."""
    frame = fitted_frame(resolution.outline, resolution.steps)
    chord, span = chord_line(resolution, frame), span_line(resolution, frame)

    def field(kind: Kind, allowed: NDArray[np.bool_], fewer_orders: int = 0) -> Field:
        depth = _pair_depths(chord, span, fewer_orders)
        i, j = np.nonzero(allowed & (depth >= 0))
        return Field(kind, frame, chord.basis, span.basis, i, j, np.minimum(depth[i, j] // 2, 2))

    overhanging = (chord.order == 0)[:, None]
    smooth = ~span.kinked & ~span.rotation_only
    fields = [_with_ties(field("bending", smooth & (overhanging | (span.order >= 2 - resolution.hinged))), span)]
    if resolution.shaft is not None:
        fields.append(_rigid_field(resolution.shaft * frame.width[0] + frame.front[0], frame.nodes[-1]))
    if shear := resolution.shear:
        fields.append(field("shear", ~overhanging & (span.kinked | (span.order == 1)), shear.fewer_orders))
        fields.append(field("rotation", overhanging | (span.order >= 1), shear.fewer_orders))
        layers = [Layer(edge, (1 - 2 * edge) * width, 0) for edge, width in enumerate(shear.edge_layers) if width]
        if layers:
            along = (span.order >= 1) & (span.level <= 0) & ((span.level == 0) | (span.depth >= shear.fewer_orders))
            i, j = np.nonzero(np.tile(along, (len(layers), 1)))
            edges = exact_frame(resolution.outline)
            fields.append(Field("edge", edges, LineBasis([], layers), span.basis, i, j, np.full(len(i), 2)))
    return tuple(fields)


def _pair_depths(chord: Line, span: Line, fewer_orders: int) -> Integers:
    """How far each product lies inside the basis, in orders, (chord, span). A negative one is left out.

    Products of two high orders add little. A corner's scale is multiplied only by those next to it in size.
    """
    chord_depth = np.where(chord.level < 0, chord.depth - fewer_orders, 2 * chord.depth)[:, None]
    span_depth = np.where(span.level < 0, span.depth - fewer_orders, 2 * span.depth)
    chord_level, span_level = chord.level[:, None], span.level
    depth = np.minimum(chord_depth, span_depth)
    both_orders = (chord_level < 0) & (span_level < 0)
    depth = np.where(both_orders, np.minimum(depth, chord_depth + span_depth - 3), depth)
    return np.where(np.abs(chord_level - span_level) <= 1, depth, -1)


def _with_ties(field: Field, span: Line) -> Field:
    """Make ∂w/∂y continuous across each kink of the frame.

    With w = Σ a_i(y) F_i(ξ), the slopes a_i′ must jump there by Σ [a_i′] F_i = Σ a_i F_i′ [front′ + ξ width′] / width.
    For polynomials the right side is a polynomial of the same degree; for the rest it is projected on the F_i.
    """
    frame = field.frame
    if len(frame.nodes) == 2:
        return field
    front_jumps, width_jumps = (np.diff(slope) for slope in frame.slopes(frame.nodes[:-1]))
    kinks = np.flatnonzero(np.abs(front_jumps) + np.abs(width_jumps) > 1e-9)
    if not kinks.size:
        return field
    at_nodes = field.span(frame.nodes[1:-1], 0)[0]
    used = np.unique(field.i[np.abs(at_nodes[field.j][:, kinks]).max(axis=1) > 1e-12])
    xi, weights = (a[0] for a in composite_rule(field.chord.breaks[None], field.chord.polynomial_count))
    values, slopes = field.chord(xi, 1) * np.sqrt(weights)
    sizes = np.linalg.norm(values[used], axis=1)[:, None]
    projection = np.linalg.pinv((values[used] / sizes).T, rcond=1e-7) / sizes
    ties = [
        (projection @ (slopes * (front_jumps[k] + xi * width_jumps[k])).T / frame.width[k + 1])[:, field.i]
        * at_nodes[field.j, k]
        for k in kinks
    ]
    i = np.concatenate([field.i, np.tile(used, len(kinks))])
    j = np.concatenate([field.j, np.repeat(np.flatnonzero(span.kinked)[kinks], len(used))])
    return replace(field, i=i, j=j, ties=np.vstack(ties))


def _rigid_field(shaft: float, span: float) -> Field:
    """w = x − shaft, and w = y."""
    frame = Frame(np.array([0.0, span]), np.full(2, shaft - span), np.full(2, 2 * span))
    chord = LineBasis([Piece(0.0, 1.0, np.diag([1.0, span]), 0)], [])
    along = LineBasis([Piece(-span, span, np.diag([1.0, span]), 0)], [])
    return Field("rigid", frame, chord, along, np.array([1, 0]), np.array([0, 1]), np.full(2, 2))
