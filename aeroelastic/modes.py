"""The ``modes`` analysis: natural frequencies, mass and mode shapes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import aero
import structures
from aeroelastic.result import HIDDEN, Result, distinct

if TYPE_CHECKING:
    from aeroelastic.case.case import Case
    from aeroelastic.report.view import View

_USUAL_COUNT = 6
_WANTED_ERROR = 1e-3
_MOST_REFINEMENTS = 2
_DOUBTFUL_ERROR = 0.01


@dataclass(frozen=True, eq=False, kw_only=True)
class ModesResult(Result):
    """The natural modes in a vacuum."""

    natural_frequencies_hz: tuple[float, ...]
    mass: float | None
    """Of one surface, where it is known."""
    labels: tuple[str, ...]
    frequency_errors: tuple[float, ...] | None
    """The estimated relative error that the basis leaves in each frequency."""
    assumptions: tuple[str, ...]
    modes: structures.Modes = field(metadata=HIDDEN, repr=False)
    """The shapes, of unit generalized mass: ``z, dz_dx = result.modes(x, y)``."""
    planform: aero.Planform = field(metadata=HIDDEN, repr=False)

    def view(self) -> View:
        from aeroelastic.report.modes_view import modes_view

        return modes_view(self)


def analyse(case: Case) -> ModesResult:
    """The modes of the nominal structure, on a basis that is refined until the frequencies settle."""
    built = case.built
    structure = built.structure
    count = min(
        case.structure_table.modes or (structure.most_modes if structure.complete else _USUAL_COUNT),
        structure.most_modes,
    )
    for refinement in range(_MOST_REFINEMENTS + 1):
        modes = structure.modes(count, refinement)
        error = 0.0 if modes.frequency_errors is None else float(modes.frequency_errors.max())
        if error <= _WANTED_ERROR:
            break
    notices = []
    if error > _DOUBTFUL_ERROR:
        message = f"A frequency may be {100 * error:.1f} % too high on the finest basis: ask for fewer structure.modes."
        notices.append(aero.Notice("modes-not-converged", message))
    if built.alternatives:
        message = (
            f"The case fits {1 + len(built.alternatives)} structures, and these are the modes of the first. "
            "Flutter takes the worst of them: give an exact structure.material and structure.angle to choose one."
        )
        notices.append(aero.Notice("several-structures", message))
    return ModesResult(
        natural_frequencies_hz=tuple(modes.frequencies_hz.tolist()),
        mass=modes.mass,
        labels=modes.labels,
        frequency_errors=None if modes.frequency_errors is None else tuple(modes.frequency_errors.tolist()),
        assumptions=built.assumptions,
        modes=modes,
        planform=case.planform,
        warnings=distinct(built.warnings, modes.warnings, notices),
    )
