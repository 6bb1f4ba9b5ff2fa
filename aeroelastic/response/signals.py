"""Histories that drive the wing, as piecewise polynomials in time. Each is zero before time 0."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import CubicHermiteSpline, PPoly

from aero.arrays import Real
from aero.quadrature import gauss

_COSINE_PIECES = 64
_LONG_SEGMENT = 0.05  # of the whole table
_CORNER = 0.1  # of a long segment


@dataclass(frozen=True, eq=False)
class Signal:
    """A ``curve``, continuous after 0, that takes at least the time ``scale`` to vary, and rests by ``end``."""

    curve: PPoly
    scale: float
    end: float

    @classmethod
    def step(cls, height: float, scale: float) -> Signal:
        """A jump at time 0. ``scale`` is the time in which the wing feels it."""
        return cls(PPoly([[height]], [0.0, scale]), scale, 0.0)

    @classmethod
    def one_minus_cosine(cls, peak: float, duration: float) -> Signal:
        """peak · (1 − cos(2πt/duration))/2 for one period, to 2e-7 of the peak."""
        phase = np.linspace(0, 2 * np.pi, _COSINE_PIECES + 1)
        values, slopes = peak * (1 - np.cos(phase)) / 2, peak * np.pi / duration * np.sin(phase)
        slopes[-1] = 0.0
        return cls(_hermite(phase * duration / (2 * np.pi), values, slopes), duration / 2, duration)

    @classmethod
    def table(cls, times: Real, values: Real) -> Signal:
        """Straight lines between the points. The first value holds from time 0, and the last for ever."""
        times, values = _from_zero(times, values)
        slopes = np.append(np.diff(values) / np.diff(times), 0.0)
        return cls(PPoly([slopes, values], np.append(times, 2 * times[-1])), _scale(times), _end(times, values))

    @classmethod
    def rounded_table(cls, times: Real, values: Real, *, stops: bool) -> Signal:
        """A curve through the points whose slope is continuous too. It starts at rest, and ends so if it ``stops``.

        A long segment stays straight but for a tenth at each end. Closely spaced points are joined smoothly.
        """
        times, values = _from_zero(times, values)
        widths = np.diff(times)
        chords = np.diff(values) / widths
        between = (chords[:-1] * widths[1:] + chords[1:] * widths[:-1]) / (widths[:-1] + widths[1:])
        holds = (chords[:-1] == 0) | (chords[1:] == 0)
        slopes = np.concatenate([[0.0], np.where(holds, 0.0, between), [0.0 if stops else chords[-1]]])
        long = widths > _LONG_SEGMENT * times[-1]
        inner = (times[:-1][long, None] + widths[long, None] * [_CORNER, 1 - _CORNER]).ravel()
        knots = np.append(times, inner)
        order = np.argsort(knots)
        heights, slopes = np.interp(knots, times, values), np.append(slopes, np.repeat(chords[long], 2))
        return cls(_hermite(knots[order], heights[order], slopes[order]), _scale(knots[order]), _end(times, values))

    @property
    def jumps(self) -> bool:
        return bool(self.curve(0.0) != 0)

    def times(self, factor: float) -> Signal:
        return replace(self, curve=PPoly(factor * self.curve.c, self.curve.x), end=self.end if factor else 0.0)

    def rate(self) -> Signal:
        return replace(self, curve=self.curve.derivative())


@dataclass(frozen=True, eq=False)
class Drive:
    """The integral, the value and the rate of some signals, which are the velocities of prescribed coordinates.

    ``nodes`` (3, steps + 1, signals) holds them at the ends of the steps. ``lines`` (3, steps, 2, signals) holds the
    factors on 1 and 2u − 1 of the straight line nearest to each in each step, 0 ≤ u ≤ 1.
    """

    step: float
    nodes: Real
    lines: Real

    @classmethod
    def of(cls, signals: list[Signal], step: float, steps: int) -> Drive:
        """The means of value and rate are differences of their integrals, so that no pulse slips between samples."""
        times = step * np.arange(steps + 1)
        points, weights = gauss(2)
        nodes, lines = np.zeros((3, steps + 1, len(signals))), np.zeros((3, steps, 2, len(signals)))
        for index, signal in enumerate(signals):
            integral = signal.curve.antiderivative()
            ends, line = nodes[..., index], lines[..., index]
            ends[:] = integral(times), signal.curve(times), signal.curve(times, 1)
            inside = integral(times[:-1, None] + step * points)
            line[0, :, 0], line[0, :, 1] = inside @ weights, inside @ (3 * (2 * points - 1) * weights)
            for order in (1, 2):
                before = ends[order - 1]
                line[order, :, 0] = np.diff(before) / step
                line[order, :, 1] = 3 * (before[1:] + before[:-1] - 2 * line[order - 1, :, 0]) / step
        return cls(step, nodes, lines)

    @property
    def steps(self) -> int:
        return int(self.lines.shape[1])


def _from_zero(times: Real, values: Real) -> tuple[Real, Real]:
    if times[0] > 0:
        return np.insert(times, 0, 0.0), np.insert(values, 0, values[0])
    return times, values


def _scale(times: Real) -> float:
    """The shortest segment; but the rows of a dense table are samples of something slower."""
    return float(max(np.diff(times).min(), times[-1] / 64))


def _end(times: Real, values: Real) -> float:
    return float(times[np.flatnonzero(np.diff(values)).max(initial=-1) + 1])


def _hermite(times: Real, values: Real, slopes: Real) -> PPoly:
    """Cubics between the points, and a straight line after the last."""
    cubics = CubicHermiteSpline(times, values, slopes).c
    return PPoly(np.column_stack([cubics, [0.0, 0.0, slopes[-1], values[-1]]]), np.append(times, 2 * times[-1]))
