"""The true flutter speed in given air: Mach number and speed rise together."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from aero import Notice, TheoryError
from aero.atmosphere import Air
from aeroelastic import progress
from aeroelastic.flutter.boundary import Boundary, Onset, Search, StaticOnset
from aeroelastic.flutter.bracket import clearance_of, first_unstable
from aeroelastic.result import distinct, first_of_each_kind
from aeroelastic.wing import Wing

# Close together from 0.9 to 1.45, where the boundary has its dips.
MACH_LADDER = (0.3, 0.6, 0.8, 0.9, 0.96, 1.01, 1.05, 1.1, 1.2, 1.3, 1.45, 1.7, 2.0, 2.5, 3.0, 4.0, 5.0, 6.5, 8.0)
_LOOK_AHEAD = 3.0  # in dynamic pressure
_MATTERS = 1.02  # likewise: flutter that is clearly above the flight's own pressure is not worth refining
_NEAR = math.log(1.4)  # a least clearance below this may hide an unstable range between two rungs
_SLOWEST = 1e-4


@dataclass(frozen=True, eq=False)
class TrueSpeed:
    """Flutter and divergence as a wing accelerates in one air. A Mach number is None where its onset is."""

    mach: float | None
    onset: Onset | None
    divergence_mach: float | None
    divergence: StaticOnset | None
    searched_to: float
    divergence_searched_to: float
    boundary: Boundary
    """At the flutter Mach number, or else at the last one searched."""
    samples: tuple[tuple[float, Onset], ...]
    """The flutter found at each Mach number on the way, with that Mach number held."""
    warnings: tuple[Notice, ...]


def true_flutter_speed(wing: Wing, air: Air, boundary_at: Callable[[float], Boundary] | None = None) -> TrueSpeed:
    """The lowest speed at which the wing flutters at its own Mach number, up to Mach 8.

    Only the density and the speed of sound of ``air`` count. ``boundary_at`` may supply boundaries already solved.
    """
    climb = _Climb(air, boundary_at or (lambda mach: Boundary(wing, mach)), wing.tolerance / 20)
    mach, last = climb.first_zero(climb.flutter_clearance, MACH_LADDER[-1])
    onset = None
    if mach is not None and (held := climb.search(mach).onset) is not None:
        error = min(held.error_estimate * climb.leverage(climb.flutter_clearance, mach), 1.0)
        speed = mach * air.speed_of_sound
        k = held.reduced_frequency * held.speed / speed if held.speed else held.reduced_frequency
        onset = replace(
            held, speed=speed, dynamic_pressure=climb.pressure(mach), reduced_frequency=k, error_estimate=error
        )
    divergence_mach, static_last = climb.first_zero(climb.static_clearance, last if mach is None else 1.5 * mach)
    divergence = None
    if divergence_mach is not None and (static := climb.divergence(divergence_mach)) is not None:
        error = min(static.error_estimate * climb.leverage(climb.static_clearance, divergence_mach), 1.0)
        divergence = replace(static, dynamic_pressure=climb.pressure(divergence_mach), error_estimate=error)
    boundary = climb.boundary(last if mach is None else mach)
    static_warnings = () if divergence_mach is None else climb.boundary(divergence_mach).warnings
    return TrueSpeed(
        mach,
        onset,
        divergence_mach,
        divergence,
        climb.pressure(last),
        climb.pressure(static_last),
        boundary,
        tuple((each, found.onset) for each, found in sorted(climb.searches.items()) if found.onset is not None),
        distinct(
            first_of_each_kind(boundary.warnings, static_warnings), climb.warnings(last if mach is None else mach)
        ),
    )


class _Climb:
    """The boundaries met on the way up, and their clearance ln(q_critical / q) above the flight's own pressure."""

    def __init__(self, air: Air, make: Callable[[float], Boundary], tolerance: float) -> None:
        self._air, self._make, self._tolerance = air, make, tolerance
        self._boundaries: dict[float, Boundary] = {}
        self._refusals: dict[float, TheoryError] = {}
        self._divergences: dict[float, StaticOnset | None] = {}
        self.searches: dict[float, Search] = {}

    def pressure(self, mach: float) -> float:
        return self._air.density * (mach * self._air.speed_of_sound) ** 2 / 2

    def boundary(self, mach: float) -> Boundary:
        if mach not in self._boundaries:
            progress.advance("Mach numbers", len(self._boundaries))
            self._boundaries[mach] = self._make(mach)
        return self._boundaries[mach]

    def search(self, mach: float) -> Search:
        if mach not in self.searches:
            reach, matters_to = _LOOK_AHEAD * self.pressure(mach), _MATTERS * self.pressure(mach)
            self.searches[mach] = self.boundary(mach).by_speed(self._air.density, reach, matters_to)
        return self.searches[mach]

    def divergence(self, mach: float) -> StaticOnset | None:
        if mach not in self._divergences:
            self._divergences[mach] = self.boundary(mach).divergence(_LOOK_AHEAD * self.pressure(mach))
        return self._divergences[mach]

    def flutter_clearance(self, mach: float) -> float:
        onset = self.search(mach).onset
        return clearance_of(None if onset is None else onset.dynamic_pressure, self.pressure(mach))

    def static_clearance(self, mach: float) -> float:
        onset = self.divergence(mach)
        return clearance_of(None if onset is None else onset.dynamic_pressure, self.pressure(mach))

    def first_zero(self, clearance: Callable[[float], float], highest: float) -> tuple[float | None, float]:
        """The lowest Mach number with no clearance, if there is one, and the highest that was looked at."""
        passed: list[float] = []
        for mach in MACH_LADDER:
            if passed and passed[-1] >= highest:
                break
            if not self._holds(mach):
                continue
            if clearance(mach) <= 0:
                stable = passed[-1] if passed else self._stable_below(clearance, mach)
                return self._root(clearance, stable, mach), mach
            passed.append(mach)
            if len(passed) >= 3 and (dip := self._in_dip(clearance, passed[-3:])) is not None:
                return self._root(clearance, max(each for each in passed if each < dip), dip), mach
        if not passed:
            raise next(iter(self._refusals.values()))
        return None, passed[-1]

    def leverage(self, clearance: Callable[[float], float], mach: float) -> float:
        """How much an error in the critical pressure at a held Mach number is magnified in the true one."""
        known = self.searches if clearance == self.flutter_clearance else self._divergences
        others = [each for each in known if abs(each / mach - 1) > 0.003 and math.isfinite(clearance(each))]
        if not others or not math.isfinite(clearance(mach)):
            return 1.0
        nearest = min(others, key=lambda each: abs(each - mach))
        return 2 * abs(math.log(nearest / mach)) / max(abs(clearance(nearest) - clearance(mach)), 1e-9)

    def warnings(self, reached: float) -> list[Notice]:
        """What the Mach numbers below the answer leave open."""
        notices = []
        if skipped := sorted(each for each in self._refusals if each < reached):
            listed = ", ".join(dict.fromkeys(f"{each:.3g}" for each in skipped))
            message = (
                f"The theory does not hold at Mach {listed}, so the search "
                'skipped them and the wing may flutter there. Set aero.theory = "auto" to cover every Mach number.'
            )
            notices.append(Notice("skipped-mach", message))
        close = [
            each for each in self.searches if 0.8 <= each <= 1.2 < reached and self.flutter_clearance(each) < 2 * _NEAR
        ]
        if close:
            mach = min(close, key=self.flutter_clearance)
            message = (
                f"On the way the wing passes Mach {mach:.3g} with a flutter speed only "
                f"{math.exp(self.flutter_clearance(mach) / 2):.2f} times its own. Linear theory is unconservative "
                "between Mach 0.8 and 1.2, so it may flutter there first."
            )
            notices.append(Notice("transonic-passage", message))
        below = [self._boundaries[each] for each in self.searches if each < reached]
        return notices + [n for each in below for n in each.warnings if n.code in ("marginal-damping", "too-few-modes")]

    def _holds(self, mach: float) -> bool:
        try:
            self.boundary(mach)
        except TheoryError as refusal:
            self._refusals[mach] = refusal
        return mach not in self._refusals

    def _stable_below(self, clearance: Callable[[float], float], mach: float) -> float:
        """A stable Mach number below the first rung at which the theory holds."""
        while clearance(mach) <= 0:
            lower = mach * 0.9 * math.exp(max(clearance(mach), -4.0) / 2)
            if mach < _SLOWEST or not self._holds(lower):
                raise TheoryError(
                    f"the wing is unstable at Mach {mach:.3g}, and the theory does not reach the lower Mach number at "
                    "which that begins: use auto"
                )
            mach = lower
        return mach

    def _in_dip(self, clearance: Callable[[float], float], rungs: list[float]) -> float | None:
        """An unstable Mach number beside the middle rung, if that is a least clearance and a small one."""
        for _ in range(2):
            if not clearance(rungs[1]) < min(clearance(rungs[0]), clearance(rungs[2]), _NEAR):
                return None
            halves = [each for each in ((rungs[0] + rungs[1]) / 2, (rungs[1] + rungs[2]) / 2) if self._holds(each)]
            if unstable := [each for each in halves if clearance(each) <= 0]:
                return unstable[0]
            finer = sorted(rungs + halves)
            least = 1 + int(np.argmin([clearance(each) for each in finer[1:-1]]))
            rungs = finer[least - 1 : least + 2]
        return None

    def _root(self, clearance: Callable[[float], float], stable: float, unstable: float) -> float:
        """Where the theory does not hold, the wing counts as stable, and a warning reports the gap."""
        exact = {math.log(stable): stable, math.log(unstable): unstable}

        def mach_of(logarithm: float) -> float:
            return exact.get(logarithm) or math.exp(logarithm)

        def guarded(logarithm: float) -> float:
            return clearance(mach_of(logarithm)) if self._holds(mach_of(logarithm)) else math.inf

        return mach_of(first_unstable(guarded, math.log(stable), math.log(unstable), self._tolerance))
