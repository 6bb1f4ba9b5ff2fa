"""What a file of mode shapes holds, in its own axes, units and normalisation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aero.arrays import Real
from aeroelastic.errors import InputError
from aeroelastic.formats.text import MEGABYTE

MOST_BYTES = 300 * MEGABYTE
MOST_NODES = 1_000_000
MOST_MODES = 500

Numbers: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class ModeFile:
    """The content of a file of modes. What the file does not say is None."""

    kind: str
    """The format, in words."""
    nodes: Numbers
    positions: Real | None
    """(nodes, 3)."""
    displacements: Real
    """(nodes, 3, modes) along the file's axes; or (nodes, 1, modes), normal to the wing."""
    frequencies_hz: Real | None = None
    generalized_masses: Real | None = None
    length_unit: float | None = None
    """In metres."""
    mass_unit: float | None = None
    """In kilograms."""
    ignored: tuple[str, ...] = ()
    """What the file has and the reader left out."""
    sources: tuple[Path, ...] = ()
    """The other files that were read with it."""

    @property
    def mode_count(self) -> int:
        return int(self.displacements.shape[2])

    def summary(self) -> tuple[tuple[str, str], ...]:
        """Labels and short texts that say what was read."""
        rows = [("Format", self.kind), ("Nodes", f"{len(self.nodes):,}"), ("Modes", str(self.mode_count))]
        if self.positions is None:
            rows.append(("Geometry", "not in the file: give geometry_file"))
        else:
            ends = zip("xyz", self.positions.min(axis=0), self.positions.max(axis=0), strict=True)
            rows.append(("Extent", ", ".join(f"{axis} {low:.5g} to {high:.5g}" for axis, low, high in ends)))
            if self.mode_count and self.displacements.shape[1] == 3:
                rows.append(("Mode 1 moves along", "xyz"[np.abs(self.displacements[..., 0]).max(axis=0).argmax()]))
        rows.append(("Length unit", f"{self.length_unit:g} m" if self.length_unit else "not given: set length_unit"))
        if self.mode_count:
            masses = self.generalized_masses
            listed = "not given" if masses is None else ", ".join(f"{mass:.4g}" for mass in masses[:8])
            rows.append(("Generalized masses", listed + (", …" if masses is not None and len(masses) > 8 else "")))
            rows.append(("Mass unit", f"{self.mass_unit:g} kg" if self.mass_unit else "not given: set mass_unit"))
        return tuple(rows)


class NodalMode(NamedTuple):
    """One mode as a file lists it: the three translations of each of its nodes."""

    nodes: Numbers
    translations: Real
    frequency_hz: float
    generalized_mass: float | None = None


def stack_modes(modes: Sequence[NodalMode]) -> tuple[Numbers, Real, Real, Real | None]:
    """The sorted nodes, displacements (nodes, 3, modes), frequencies and, if every mode has one, generalized masses."""
    require_within_limits(len(modes[0].nodes), len(modes))
    nodes = np.unique(modes[0].nodes)
    displacements = np.empty((len(nodes), 3, len(modes)))
    for index, mode in enumerate(modes):
        if not np.array_equal(np.sort(mode.nodes), nodes) or not len(nodes):
            raise InputError(
                f"mode {index + 1} lists {len(mode.nodes)} nodes, and they are not each of the {len(nodes)} nodes of "
                "mode 1 once: the file is cut short or joins several runs. Write it again, from one run"
            )
        if not (np.isfinite(mode.translations).all() and np.isfinite(mode.frequency_hz)):
            raise InputError(f"mode {index + 1} has a value that is not a finite number: check the run that wrote it")
        displacements[..., index] = mode.translations[np.argsort(mode.nodes)]
    masses = np.array([mode.generalized_mass or 0.0 for mode in modes])
    known = np.all((masses > 0) & np.isfinite(masses))
    return nodes, displacements, np.array([mode.frequency_hz for mode in modes]), masses if known else None


def rows_of(wanted: Numbers, nodes: Numbers) -> Numbers:
    """Where each of the ``wanted`` nodes, which have displacements, stands among the ``nodes`` that have positions."""
    order = np.argsort(nodes)
    if (twice := np.flatnonzero(np.diff(nodes[order]) == 0)).size:
        raise InputError(f"node {nodes[order][twice[0]]} is defined twice: give each node one position")
    if (missing := wanted[~np.isin(wanted, nodes)]).size:
        raise InputError(
            f"node {missing[0]} has displacements but no position, like {len(missing)} in all: "
            "give the geometry of the same model"
        )
    return order[np.searchsorted(nodes[order], wanted)]


def require_within_limits(nodes: int = 0, modes: int = 0) -> None:
    if nodes > MOST_NODES:
        raise InputError(f"there are more than the limit of {MOST_NODES:,} nodes: write those of the wing's surface")
    if modes > MOST_MODES:
        raise InputError(f"there are more than the limit of {MOST_MODES} modes: write the lowest ones")


def hertz(eigenvalue: float) -> float:
    """The frequency for ω². That of a rigid-body mode, which rounding may leave negative, is then 0."""
    return float(np.sqrt(max(eigenvalue, 0.0)) / (2 * np.pi))
