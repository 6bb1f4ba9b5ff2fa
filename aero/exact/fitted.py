"""The base of the forces that are exact but for a polynomial fit of the shapes."""

from __future__ import annotations

import copy
from functools import cached_property
from typing import Self

from aero.arrays import Field
from aero.exact.fit import LEVELS, Series, ShapeFit, Stations, fit_notice, fit_shapes, fit_upwash
from aero.forces import Forces, Problem


class FittedForces(Forces):
    """Forces on the Legendre series ``fit``. Polynomial shapes have one resolution, and others `LEVELS`.

    A subclass keeps whatever it derives from the fit in cached properties, which `_with_fit` clears.
    """

    def __init__(self, problem: Problem, stations: Stations | None = None) -> None:
        super().__init__(problem)
        self._stations = stations
        self._fits = {0: fit_shapes(problem, 0, stations)}
        self.fit = self._fits[0]
        if self.fit_error > problem.tolerance:
            self.fit = self._fit_at(LEVELS - 1)
        if notice := fit_notice(self.fit.series, problem.tolerance, "mode shapes"):
            self.warn(notice)

    @property
    def fit_error(self) -> float:
        """The root-mean-square error with which polynomials stand for the worst shape, relative to its size."""
        return self.fit.series.error

    def at_resolution(self, level: int) -> Self | None:
        if not 0 <= level < (1 if self._fits[0].series.exact else LEVELS):
            return None
        return self._with_fit(self._fit_at(level))

    def coarser(self) -> Self | None:
        return None if self.fit.series.exact else self._with_fit(self.fit.coarser())

    def _fit_upwash(self, w: Field) -> Series:
        series = fit_upwash(w, self.problem.planform, self.problem.tolerance, self._stations)
        if notice := fit_notice(series, self.problem.tolerance, "upwash"):
            self.warn(notice)
        return series

    def _fit_at(self, level: int) -> ShapeFit:
        if level not in self._fits:
            self._fits[level] = fit_shapes(self.problem, level, self._stations)
        return self._fits[level]

    def _with_fit(self, fit: ShapeFit) -> Self:
        """These forces on another fit. The two share their warnings."""
        if fit is self.fit:
            return self
        other = copy.copy(self)
        other.fit = fit
        for name in list(vars(other)):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(other, name)
        return other
