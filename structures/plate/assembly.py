"""The stiffness and mass matrices: K from ∬ κᵀDκ + γᵀSγ, and M from ∬ m w² + I θ², over the plate."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement
from typing import TYPE_CHECKING

import numpy as np

from structures.base import Outline, PointMass, Real
from structures.modes import MassPoints
from structures.plate.fields import Field, plate_fields
from structures.plate.operators import QUANTITIES, Quantity, Table, quantity_at, untied
from structures.plate.quadrature import Grid, area_rule, composite_rule, span_rule
from structures.plate.resolution import Resolution
from structures.plate.sections import sections_at
from structures.plate.supports import Shaft

if TYPE_CHECKING:
    from structures.plate.model import Plate

_RIGID = 1e12  # times the plate's own stiffness


@dataclass(frozen=True, eq=False)
class Space:
    """A basis on its quadrature points: all that does not depend on the material or the thickness."""

    fields: tuple[Field, ...]
    grid: Grid
    tables: tuple[Table, ...]

    @classmethod
    def of(cls, resolution: Resolution) -> Space:
        fields = plate_fields(resolution)
        bending, outline = fields[0], resolution.outline
        breaks = [
            np.array(resolution.section_breaks),
            *(field.chord.breaks for field in fields if field.kind == "edge"),
        ]
        span = span_rule(outline, bending.span, resolution.steps)
        grid = area_rule(outline, span, bending.frame, bending.chord, np.concatenate(breaks), resolution.chord_order)
        return cls(fields, grid, tuple(Table.of(field, grid.x, grid.y) for field in fields))

    @property
    def slices(self) -> list[slice]:
        """Where each field's coefficients lie."""
        ends = list(accumulate(field.size for field in self.fields))
        return [slice(end - field.size, end) for field, end in zip(self.fields, ends, strict=True)]


@dataclass(frozen=True, eq=False)
class Matrices:
    stiffness: Real
    mass: Real
    grid_mass: Real
    """The plate's own mass at each point of the grid."""
    attached: MassPoints


def assemble(plate: Plate, space: Space) -> Matrices:
    grid = space.grid
    section, scale = sections_at(plate, grid.fraction, grid.y)
    size = space.slices[-1].stop
    stiffness, mass = np.zeros((size, size)), np.zeros((size, size))
    linear = grid.weights * scale
    cubic, grid_mass = linear * scale**2, linear * section.mass
    _add_energy(stiffness, space, "curvature", cubic, section.bending)
    _add_energy(mass, space, "deflection", grid_mass)
    if plate.transverse_shear:
        _add_energy(stiffness, space, "shear", linear, section.shear)
        _add_energy(mass, space, "rotation", cubic * section.rotary_inertia)

    attached = _attached_masses(plate.masses)
    if plate.masses:
        motion = _arm_deflections(space, plate.outline, attached)
        mass += motion.T @ (attached.mass[:, None] * motion)
    if isinstance(plate.root, Shaft):
        pitch, rigid = space.slices[1].start, _RIGID * section.bending.max()
        stiffness[pitch, pitch] += min(plate.root.torsional_stiffness, rigid)
        stiffness[pitch + 1, pitch + 1] += min(plate.root.bending_stiffness, rigid)
        mass[pitch, pitch] += plate.root.inertia
    elif math.isfinite(plate.root.stiffness_per_length):
        rigid = _RIGID * section.bending.max() / plate.outline.span
        stiffness += min(plate.root.stiffness_per_length, rigid) * _hinge_matrix(space, plate.root.fixed)
    return Matrices(stiffness, mass, grid_mass, attached)


def _add_energy(matrix: Real, space: Space, quantity: Quantity, weights: Real, moduli: Real | None = None) -> None:
    """Add Σ weight · eᵀ moduli e over the grid, for the quantity e.

    The sum is taken along each chord first, for all pairs of chordwise functions, and then along the span. That costs
    far less than a sum over all points for all pairs of terms.
    """
    root = np.sqrt(weights)[..., None, None]
    if moduli is not None:
        root = root * np.linalg.cholesky(moduli).swapaxes(-1, -2)
    parts = []
    for table, place in zip(space.tables, space.slices, strict=True):
        if quantity in QUANTITIES[table.field.kind]:
            factors = table.factors(quantity)
            flat = factors.reshape(*factors.shape[:3], -1)
            weighted = root * flat if moduli is None else root @ flat
            parts.append((table, place, table.chordwise(weighted.reshape(factors.shape))))
    for (left, rows, left_values), (right, columns, right_values) in combinations_with_replacement(parts, 2):
        block = _block(left, left_values, right, right_values)
        matrix[rows, columns] += block
        if left is not right:
            matrix[columns, rows] += block.T


def _block(left: Table, left_values: Real, right: Table, right_values: Real) -> Real:
    """The matrix between two fields, from their weighted values (stations, points, rows, a, functions)."""
    (stations, _, _, a, m), (b, n) = left_values.shape, right_values.shape[3:]
    chords = left_values.reshape(stations, -1, a * m).swapaxes(1, 2) @ right_values.reshape(stations, -1, b * n)
    chords = chords.reshape(stations, a, m, b, n).swapaxes(2, 3).reshape(-1, m * n)
    spans = left.span[:, :a, None, :, None] * right.span[:, None, :b, None, :]
    products = spans.reshape(len(chords), -1).T @ chords
    (i, j), (k, l) = left.places, right.places
    block = products.ravel().take((j * spans.shape[-1] * m * n + i * n)[:, None] + (l * m * n + k))
    return untied(untied(block, right.field).T, left.field).T


def _hinge_matrix(space: Space, fixed: tuple[float, float]) -> Real:
    """∫ θ_y² dx along the fixed part of the root."""
    bending = space.fields[0]
    breaks = np.concatenate([bending.chord.breaks, fixed])
    xi, weights = (row[0] for row in composite_rule(breaks[None], bending.chord.polynomial_count))
    held = (fixed[0] < xi) & (xi < fixed[1])
    x = bending.frame.front[0] + bending.frame.width[0] * xi[held]
    lean = quantity_at(space.fields, "rotation", x, np.zeros_like(x))[:, 1]
    return np.asarray(lean.T @ (bending.frame.width[0] * weights[held, None] * lean))


def _attached_masses(masses: tuple[PointMass, ...]) -> MassPoints:
    """A mass with inertia is two halves, a radius of gyration fore and aft: a plate cannot resist a point couple."""
    points = []
    for point in masses:
        radius = math.sqrt(point.inertia / point.mass)
        offsets = (-radius, radius) if radius else (0.0,)
        points += [(point.x + offset, point.y, point.mass / len(offsets)) for offset in offsets]
    return MassPoints(*np.array(points).reshape(-1, 3).T)


def _arm_deflections(space: Space, outline: Outline, points: MassPoints) -> Real:
    """The deflection of each point for each coefficient. One off the chord rides on a rigid arm from the edge."""
    front = outline.leading_edge(points.y)
    x = np.clip(points.x, front, front + outline.chord(points.y))
    deflection, slope = (
        quantity_at(space.fields, "deflection", x, points.y),
        quantity_at(space.fields, "slope", x, points.y),
    )
    return np.asarray(deflection[:, 0] + (points.x - x)[:, None] * slope[:, 0])
