"""Deflection, rotation, curvature and shear strain of a field's terms.

Each is a sum over the derivatives a of ψ(y) and d of F(ξ): Σ factor[row, a, component, d] ψ⁽ᵃ⁾ F⁽ᵈ⁾.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from structures.base import Real
from structures.plate.fields import Field, Integers, Kind

Quantity: TypeAlias = Literal["deflection", "slope", "rotation", "curvature", "shear"]

QUANTITIES: dict[Kind, tuple[Quantity, ...]] = {
    "bending": ("deflection", "slope", "rotation", "curvature"),
    "rigid": ("deflection", "slope", "rotation"),
    "shear": ("deflection", "slope", "shear"),
    "rotation": ("rotation", "curvature", "shear"),
    "edge": ("curvature", "shear"),  # too narrow to have inertia
}


@dataclass(frozen=True, eq=False)
class Table:
    """The functions that a field uses, at points x (stations, points) of stations y."""

    field: Field
    chord: Real
    """F⁽ᵈ⁾: (stations or 1, points, d, functions)."""
    span: Real
    """ψ⁽ᵃ⁾: (stations, a, functions)."""
    i: Integers
    j: Integers
    """Each term's place in those two."""
    xi_x: Real
    xi_y: Real
    widening: Real
    """width′ / width."""

    @classmethod
    def of(cls, field: Field, x: Real, y: Real) -> "Table":
        front, width = (values[:, None] for values in field.frame.at(y))
        width = np.maximum(width, 1e-9 * field.frame.width[0])
        front_slope, width_slope = (values[:, None] for values in field.frame.slopes(y))
        xi = (x - front) / width
        rows = xi[:1] if np.abs(xi - xi[:1]).max() < 1e-13 else xi
        (chord_used, i), (span_used, j) = _compact(field.i), _compact(field.j)
        chord = field.chord(rows.ravel())[:, chord_used].transpose(2, 0, 1).reshape(*rows.shape, 3, -1)
        span = field.span(y)[:, span_used].transpose(2, 0, 1)
        xi_y = -(front_slope + xi * width_slope) / width
        return cls(field, np.ascontiguousarray(chord), span, i, j, 1 / width, xi_y, width_slope / width)

    def factors(self, quantity: Quantity) -> Real:
        """(stations, points, rows, a, components, d). Curvature is (θx,x, θy,y, θx,y + θy,x)."""
        p, q, r = self.xi_x, self.xi_y, self.widening
        terms: dict[tuple[int, int, int, int], Real | float]
        if quantity == "deflection":
            terms = {(0, 0, 0, 0): 1.0}
        elif self.field.components == 1 and quantity == "curvature":
            # ξ_xx = 0, ξ_xy = −ξ_x r and ξ_yy = −2 ξ_y r.
            terms = {(0, 0, 0, 2): p * p}
            terms |= {(1, 2, 0, 0): 1.0, (1, 1, 0, 1): 2 * q, (1, 0, 0, 2): q * q, (1, 0, 0, 1): -2 * q * r}
            terms |= {(2, 1, 0, 1): 2 * p, (2, 0, 0, 2): 2 * p * q, (2, 0, 0, 1): -2 * p * r}
        elif self.field.components == 1:  # the gradient
            terms = {(0, 0, 0, 1): p, (1, 1, 0, 0): 1.0, (1, 0, 0, 1): q}
        elif quantity == "curvature":
            terms = {(0, 0, 0, 1): p, (1, 1, 1, 0): 1.0, (1, 0, 1, 1): q}
            terms |= {(2, 1, 0, 0): 1.0, (2, 0, 0, 1): q, (2, 0, 1, 1): p}
        else:
            sign = -1.0 if quantity == "shear" else 1.0
            terms = {(0, 0, 0, 0): sign, (1, 0, 1, 0): sign}
        factors = np.zeros((*q.shape, *(max(axis) + 1 for axis in zip(*terms, strict=True))))
        for place, factor in terms.items():
            factors[:, :, *place] = factor
        return factors

    def chordwise(self, factors: Real) -> Real:
        """The sum over d: (stations, points, rows, a, components × functions)."""
        stations, points, rows, a, _, d = factors.shape
        summed = factors.reshape(stations, points, -1, d) @ self.chord[:, :, :d]
        return np.asarray(summed.reshape(stations, points, rows, a, -1))

    @property
    def places(self) -> tuple[Integers, Integers]:
        """Each coefficient's place in the last axis of `chordwise`, and in that of ``span``."""
        components = range(self.field.components)
        return np.concatenate([self.i + k * self.chord.shape[-1] for k in components]), np.tile(self.j, len(components))


def quantity_at(fields: tuple[Field, ...], quantity: Quantity, x: Real, y: Real) -> Real:
    """The quantity for each free coefficient of all the fields, at flat arrays of points: (points, rows, size)."""
    rows = {"deflection": 1, "curvature": 3}.get(quantity, 2)
    parts: list[Real] = []
    for field in fields:
        if quantity not in QUANTITIES[field.kind]:
            parts.append(np.zeros((len(x), rows, field.size)))
            continue
        table = Table.of(field, x[:, None], y)
        chordwise, (i, j) = table.chordwise(table.factors(quantity))[:, 0], table.places
        values = np.einsum("prac,pac->prc", chordwise[..., i], table.span[:, : chordwise.shape[2], j])
        parts.append(untied(values, field))
    return np.concatenate(parts, axis=-1)


def untied(values: Real, field: Field) -> Real:
    """From values for every term, along the last axis, to those for the free coefficients."""
    return values if field.ties is None else values[..., : field.size] + values[..., field.size :] @ field.ties


def _compact(places: Integers) -> tuple[Integers, Integers]:
    """The different values in rising order, and where each of ``places`` is among them."""
    present = np.bincount(places) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[places]
