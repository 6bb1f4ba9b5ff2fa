"""The answer of ``flutter``."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from aeroelastic.flutter.boundary import Boundary, Onset, Share
from aeroelastic.flutter.system import Path
from aeroelastic.result import HIDDEN, Result

if TYPE_CHECKING:
    from aeroelastic.flutter.curves import Curves
    from aeroelastic.report.view import View

Varied = Literal["speed", "density", "altitude", "mach"]


@dataclass(frozen=True)
class Divergence:
    """Where the wing diverges. ``error_estimate`` is relative, on the dynamic pressure."""

    speed: float
    dynamic_pressure: float
    density: float
    error_estimate: float
    modes: tuple[Share, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class FlutterPoint:
    """One point of ``[flow]``. Where ``flutter`` is None, there is none below the dynamic pressure ``searched_to``."""

    mach: float | None
    altitude: float | None
    theory: str
    varied: Varied
    """What was raised until the wing fluttered. A Mach number or altitude that was varied is that of the flutter."""
    flutter: Onset | None
    divergence: Divergence | None
    searched_to: float
    divergence_searched_to: float
    flight_dynamic_pressure: float | None = None
    """Of the flight condition, for a point given by Mach number and altitude. Only such a point has a margin."""
    margin: float | None = None
    margin_kind: Literal["flutter", "divergence"] | None = None
    margin_error_estimate: float | None = None
    boundary: Boundary = field(metadata=HIDDEN, repr=False)
    path: Path = field(metadata=HIDDEN, repr=False)
    samples: tuple[tuple[float, Onset], ...] = field(default=(), metadata=HIDDEN, repr=False)
    """Flutter at each Mach number that a search over Mach numbers met."""

    @property
    def critical_pressure(self) -> float | None:
        """The lower of the flutter and the divergence pressure."""
        return min((each.dynamic_pressure for each in (self.flutter, self.divergence) if each), default=None)

    @property
    def plotted_pressure(self) -> float:
        """Where curves end: a little past the flutter, or else past what was found."""
        if self.flutter is not None and self.flutter.dynamic_pressure > 0:
            return 1.4 * self.flutter.dynamic_pressure
        if self.divergence is not None:
            return 1.4 * self.divergence.dynamic_pressure
        return min(self.searched_to, 10 * self.boundary.model.system.pressure_scale)

    def roots(self) -> Curves:
        """True damping and frequency of the lowest modes on the way to flutter, at this point's Mach number."""
        from aeroelastic.flutter.curves import pressures_up_to, root_curves

        return root_curves(self.boundary, self.path, pressures_up_to(self.plotted_pressure))


@dataclass(frozen=True, eq=False, kw_only=True)
class FlutterResult(Result):
    natural_frequencies_hz: list[float]
    points: list[FlutterPoint]
    assumptions: tuple[str, ...] = ()

    def view(self) -> View:
        from aeroelastic.report.flutter_view import flutter_view

        return flutter_view(self)
