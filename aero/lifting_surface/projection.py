"""Integrals of mode shapes and upwash against the loadings."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aero.arrays import Real
from aero.lifting_surface.chord_basis import edge_rule, loadings
from aero.lifting_surface.resolution import Resolution
from aero.lifting_surface.surface import Surface


@dataclass(frozen=True)
class Grid:
    """Points ``x`` and ``y`` (stations, points) in root chords, and the loadings there times the rule's weights."""

    x: Real
    y: Real
    span_loadings: Real
    chord_loadings: Real

    def on_trial(self, values: NDArray[Any]) -> NDArray[Any]:
        """∬ values · Sⱼ Lᵢ(ξ)/c dx dy: (stations, points, n) → (size, n)."""
        chordwise = self.chord_loadings @ values
        return np.asarray(self.span_loadings @ chordwise.reshape(len(values), -1)).reshape(-1, values.shape[-1])

    def on_test(self, values: NDArray[Any]) -> NDArray[Any]:
        """The same for the loadings of the reversed flow, Lᵢ(1 − ξ)."""
        return self.on_trial(values[:, ::-1])


@lru_cache(maxsize=128)
def grid(surface: Surface, resolution: Resolution) -> Grid:
    y, span_weights = surface.station_rule(resolution.stations, resolution.kinks)
    fraction, chord_weights = edge_rule(resolution.chordwise + resolution.waves + 2)
    wing = surface.planform
    x = wing.leading_edge(y)[:, None] + wing.chord(y)[:, None] * fraction
    return Grid(
        x,
        np.broadcast_to(y[:, None], x.shape),
        surface.span_loadings(y, resolution.spanwise, resolution.kinks) * span_weights,
        loadings(fraction, fraction[::-1], resolution.chordwise, surface.supersonic, chord_weights),
    )


def pressure_basis(surface: Surface, resolution: Resolution, x: Real, y: Real) -> Real:
    """Sⱼ Lᵢ/c at points on either half, in root chords, and 0 off the wing and on its edges: (n,) → (n, size)."""
    wing = surface.planform
    ahead, behind = x - wing.leading_edge(y), wing.trailing_edge(y) - x
    on = (ahead > 1e-11) & (behind > 1e-11) & (np.abs(y) < wing.span) & (surface.has_twin | (y > 0))
    chordwise = loadings(ahead[on], behind[on], resolution.chordwise, surface.supersonic, 1 / (ahead + behind)[on])
    spanwise = surface.span_loadings(y[on], resolution.spanwise, resolution.kinks)
    values = np.zeros((len(x), resolution.size))
    values[on] = np.einsum("jp,ip->pji", spanwise, chordwise).reshape(-1, resolution.size)
    return values
