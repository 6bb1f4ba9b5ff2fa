"""The least margin of a fin whose construction may be one of several: nominal, and with its doubts taken off."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from aero.arrays import Real
from aeroelastic.flight.conditions import Conditions
from aeroelastic.flight.survey import Margins, Surveyor
from aeroelastic.flight.variants import changed
from aeroelastic.flutter.boundary import LARGEST_MARGIN
from aeroelastic.wing import Wing
from structures import Plate

REDUCED_MACH = (0.8, 0.9, 1.2, 1.3)
"""The transonic reduction grows from the first to the second of these, and fades from the third to the last."""

_RIVAL = 1.1  # a dip of the margin within this factor of the least may govern a slightly different fin
_SAME_DIP = 0.15  # of Mach number
_MOST_DIPS = 3


def transonic_factor(mach: Real, reduction: float) -> Real:
    return np.asarray(1 - reduction * np.interp(mach, REDUCED_MACH, (0, 1, 1, 0)))


class Assessment:
    """Each answer is worked out when it is first asked for."""

    def __init__(self, wings: Sequence[Wing], conditions: Conditions, transonic_reduction: float = 0.0) -> None:
        self.conditions = conditions
        self._surveyors = [Surveyor(wing, conditions) for wing in wings]
        self._factors = transonic_factor(conditions.mach, transonic_reduction)

    @cached_property
    def surveys(self) -> list[tuple[Surveyor, Margins]]:
        """Every construction with its margins, the worst first. Only the worst needs an exact history."""
        hardest = int(np.argmax(self.conditions.dynamic_pressure))
        first, *others = sorted(self._surveyors, key=lambda each: each.solve_row(hardest).margin)
        done = [(first, first.survey())]
        for surveyor in others:
            margins = surveyor.survey(below=done[0][1].solved.margin)
            if margins.solved.margin < done[0][1].solved.margin:
                done.insert(0, (surveyor, surveyor.survey()))
            else:
                done.append((surveyor, margins))
        return sorted(done, key=lambda pair: pair[1].solved.margin)

    @property
    def surveyor(self) -> Surveyor:
        """That of the construction with the least margin."""
        return self.surveys[0][0]

    @property
    def margins(self) -> Margins:
        return self.surveys[0][1]

    @property
    def least(self) -> float:
        return self.margins.solved.margin

    def near(self, change: Callable[[Plate], Plate], reach: float = LARGEST_MARGIN) -> float:
        """The least margin of the worst construction with a changed plate, solved where its own margin dips."""
        surveyor = self._changed(self.surveyor, change)
        return min(surveyor.solve_row(row, reach).margin for row in self._dips(self.margins.least))

    @cached_property
    def high(self) -> float:
        """The least margin at the high end of the stiffness. Constructions that cannot govern are not solved."""
        least = math.inf
        for surveyor, margins in self.surveys:
            if margins.solved.margin < least:
                stiff = self._changed(surveyor, lambda plate: plate.high)
                least = min(least, *(stiff.solve_row(row).margin for row in self._dips(margins.least)))
        return least

    @cached_property
    def low(self) -> float:
        """The least margin at the low end of the stiffness; the nominal one, if a softer fin is the more stable."""
        rows = self._dips(self.margins.least)
        return min(self.least, *(each.solve_row(row).margin for each in self._softened for row in rows))

    def assured(self, required: float) -> float:
        """The least margin at low stiffness, less its error estimate and the transonic reduction.

        It is solved where the nominal margin dips; and if that leaves it above ``required``, along the whole flight.
        """

        def reduced(surveyor: Surveyor, row: int) -> float:
            solved = surveyor.solve_row(row)
            return float(solved.margin * self._factors[row] * max(1 - solved.error_estimate, 0.0))

        rows = {self.margins.row, *self._dips(self.margins.least * self._factors)}
        least = {each: min(reduced(each, row) for row in rows) for each in (self.surveyor, *self._softened)}
        assured = min(least.values())
        for surveyor in sorted(self._softened, key=least.__getitem__):
            if required <= assured and least[surveyor] < min(_RIVAL * assured, 2 * required):
                assured = min(assured, reduced(surveyor, surveyor.survey(below=assured, weights=self._factors).row))
        return assured

    @cached_property
    def _softened(self) -> list[Surveyor]:
        return [self._changed(surveyor, lambda plate: plate.low) for surveyor, _ in self.surveys]

    def _changed(self, surveyor: Surveyor, change: Callable[[Plate], Plate]) -> Surveyor:
        wing = changed(surveyor.wing, change)
        return surveyor if wing is surveyor.wing else Surveyor(wing, self.conditions)

    def _dips(self, margins: Real) -> list[int]:
        """The row of the least margin, and those of rival dips at other Mach numbers."""
        if not np.isfinite(least := margins.min()):
            return [self.margins.row]
        rows = [self.margins.row if margins[self.margins.row] <= least * 1.003 else int(np.argmin(margins))]
        mach = self.conditions.mach
        rivals = np.where(margins < _RIVAL * least, margins, np.inf)
        while len(rows) < _MOST_DIPS:
            rivals[np.abs(mach - mach[rows[-1]]) < _SAME_DIP * max(mach[rows[-1]], 1.0)] = np.inf
            if not np.isfinite(rivals.min()):
                break
            rows.append(int(np.argmin(rivals)))
        return rows
