"""Mode shapes at any points, and their names."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from structures.base import Outline, Real
from structures.plate.assembly import Space
from structures.plate.frame import Frame
from structures.plate.functions import LineBasis
from structures.plate.operators import QUANTITIES

_BATCH = 2048


@dataclass(frozen=True, eq=False)
class Series:
    """w = Σ coefficients[j, mode, i] F_i(ξ) ψ_j(y)."""

    frame: Frame
    chord: LineBasis
    span: LineBasis
    coefficients: Real

    def __call__(self, x: Real, y: Real) -> Real:
        """z and ∂z/∂x at flat arrays of points: (points, modes, 2)."""
        front, width = self.frame.at(y)
        chordwise = self.chord((x - front) / width, 1)
        chordwise[1] /= width
        spanwise = self.span(y, 0)[0].T @ self.coefficients.reshape(len(self.span), -1)
        return np.asarray(spanwise.reshape(len(x), -1, len(self.chord)) @ np.ascontiguousarray(chordwise.T))


@dataclass(frozen=True, eq=False)
class Shapes:
    """``(z, dz_dx)`` of the modes. Off the outline each chord continues straight, and the shapes are even in y."""

    outline: Outline
    series: tuple[Series, ...]

    @classmethod
    def of(cls, outline: Outline, space: Space, vectors: Real) -> "Shapes":
        series: dict[Frame, Series] = {}
        for field, place in zip(space.fields, space.slices, strict=True):
            if "deflection" in QUANTITIES[field.kind]:
                empty = np.zeros((len(field.span), vectors.shape[1], len(field.chord)))
                own = series.setdefault(field.frame, Series(field.frame, field.chord, field.span, empty))
                free = vectors[place]
                own.coefficients[field.j, :, field.i] += (
                    free if field.ties is None else np.vstack([free, field.ties @ free])
                )
        return cls(outline, tuple(series.values()))

    def scaled(self, factors: Real | float) -> "Shapes":
        """Each mode multiplied by its factor."""
        by_mode = np.reshape(factors, (-1, 1))
        return Shapes(
            self.outline, tuple(Series(s.frame, s.chord, s.span, s.coefficients * by_mode) for s in self.series)
        )

    def __call__(self, x: Real, y: Real) -> tuple[Real, Real]:
        flat_x, flat_y = np.ravel(x), np.ravel(y)
        on_x, on_y = nearest_on(self.outline, flat_x, flat_y)
        count = self.series[0].coefficients.shape[1]
        values = np.zeros((len(on_x), count, 2))
        for start in range(0, len(on_x), _BATCH):
            batch = slice(start, start + _BATCH)
            for series in self.series:
                values[batch] += series(on_x[batch], on_y[batch])
        dz_dx = values[..., 1].copy()
        z = values[..., 0] + (flat_x - on_x)[:, None] * dz_dx
        return z.reshape(*np.shape(x), count), dz_dx.reshape(*np.shape(x), count)


def nearest_on(outline: Outline, x: Real, y: Real) -> tuple[Real, Real]:
    """The points, moved onto the plate along the span and then along the chord."""
    y = np.minimum(np.abs(y), outline.span)
    front = outline.leading_edge(y)
    return np.minimum(np.maximum(x, front), front + outline.chord(y)), y


def mode_labels(z: Real, grid_x: Real, grid_mass: Real, spring_shares: Real | None) -> tuple[str, ...]:
    """Name each mode by where most of its kinetic energy is: in the chords' plunge, their pitch or their camber.

    ``z`` is (stations, points, modes). ``spring_shares`` are the parts of the strain energy in a shaft's two springs.
    """
    mass = grid_mass.sum(axis=1, keepdims=True)
    arm = grid_x - (grid_mass * grid_x).sum(axis=1, keepdims=True) / mass
    inertia = (grid_mass * arm**2).sum(axis=1, keepdims=True)
    rigid = np.stack([grid_mass / np.sqrt(mass), grid_mass * arm / np.sqrt(inertia)], axis=1)
    plunge, pitch = ((rigid @ z) ** 2).sum(axis=0)
    camber = grid_mass.ravel() @ z.reshape(-1, z.shape[-1]) ** 2 - plunge - pitch
    kinds = [("bending", "torsion", "chordwise")[kind] for kind in np.argmax([plunge, pitch, camber], axis=0)]
    if spring_shares is not None:
        for name, shares in zip(("shaft pitch", "shaft bending"), spring_shares, strict=True):
            if shares.max() > 0.5:
                kinds[int(shares.argmax())] = name
    seen: Counter[str] = Counter()
    labels = []
    for kind in kinds:
        seen[kind] += 1
        labels.append(kind if kind.startswith("shaft") else f"{kind} {seen[kind]}")
    return tuple(labels)
