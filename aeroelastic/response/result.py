"""The answer of `response`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from aero.arrays import Real
from aeroelastic.response.assembly import Setting
from aeroelastic.response.derivatives import Derivatives
from aeroelastic.response.stress import PeakStress
from aeroelastic.response.turbulence import Turbulence
from aeroelastic.response.worst_gust import WorstGust
from aeroelastic.result import HIDDEN, Result

if TYPE_CHECKING:
    from aeroelastic.report.view import View


@dataclass(frozen=True)
class Peak:
    """The value of greatest magnitude, with its sign."""

    value: float
    time: float


@dataclass(frozen=True, eq=False)
class PointHistory:
    """Upward. The displacement is relative to the root, and the acceleration absolute."""

    name: str
    x: float
    y: float
    displacement: Real
    acceleration: Real


@dataclass(frozen=True)
class Stability:
    """The motion that grows fastest or decays most slowly, as exp(``growth_rate``·t).

    ``critical_speed`` is where a held wing first flutters or diverges at this Mach number and density, if that is below
    the flight speed. Where only the flutter solver finds a growing root, ``stable`` is False at a negative rate.
    """

    stable: bool
    kind: Literal["flutter", "divergence", "rigid-body"] | None
    growth_rate: float
    frequency_hz: float
    critical_speed: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class ResponseResult(Result):
    """Increments on steady flight, for the half wing. Each history has one value for each ``time``.

    Forces and displacements are positive up, the bending moment tip up, and the pitch, pitching moment and torque nose
    up about ``pitch_axis``. What the case does not have is None.
    """

    mach: float
    density: float
    speed: float
    dynamic_pressure: float
    theory: str
    method: str
    natural_frequencies_hz: Real
    pitch_axis: float
    stability: Stability
    peaks: Mapping[str, Peak]
    """Empty for an unstable wing, whose loads have no peak."""
    peak_stress: PeakStress | None
    derivatives: Derivatives
    time_step: float | None
    error_estimate: float | None
    """How much the main histories change with twice the step, relative to their peaks."""
    fit_error: float
    """The relative error of the rational fit to the air forces."""
    exact_indicial: bool
    """Whether the histories come from exact indicial functions, and so owe nothing to that fit."""
    worst_gust: WorstGust | None
    turbulence: Turbulence | None
    time: Real
    inputs: Mapping[str, Real]
    """Any of ``gust_velocity``, ``angle_of_attack``, ``pitch_angle`` and ``roll_rate``, with angles in radians."""
    tip_displacement: Real
    tip_acceleration: Real
    lift: Real
    pitching_moment: Real
    root_shear: Real | None
    root_bending_moment: Real | None
    root_torque: Real | None
    plunge: Real | None
    pitch: Real | None
    points: tuple[PointHistory, ...]
    assumptions: tuple[str, ...]
    setting: Setting = field(metadata=HIDDEN, repr=False)

    def view(self) -> View:
        from aeroelastic.report.response_view import response_view

        return response_view(self)
