"""The length of 1 − cosine gust that loads the wing most."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from aero import Notice
from aero.arrays import Real
from aeroelastic import progress
from aeroelastic.case.response import GustTable, WorstGustTable
from aeroelastic.errors import InputError
from aeroelastic.response.excitation import Excitation, cosine_gust, gust_velocity
from aeroelastic.response.outlook import settled_duration
from aeroelastic.response.simulation import Simulation

_POINTS_IN_AN_OCTAVE = 3
_CONTENDERS = 0.95


@dataclass(frozen=True, eq=False)
class WorstGust:
    """The gust with the greatest ``peak`` magnitude of the output ``load``, and the peak at each length tried."""

    load: str
    length: float
    velocity: float
    peak: float
    lengths: Real
    peaks: Real


def search(gust: GustTable, table: WorstGustTable, simulation: Simulation, others: Excitation) -> WorstGust:
    """The load is that of the gust alone. On an unstable wing no gust is the worst, and the middle one is shown."""
    setting, outputs = simulation.main.setting, simulation.outputs[0]
    load = table.load or ("root_bending_moment" if "root_bending_moment" in outputs else "lift")
    if load not in outputs:
        raise InputError("needs the mass distribution, which these modes lack: choose lift", "response.worst_gust.load")
    silent = [signal.times(0.0) for signal in others.signals]

    def velocity_of(length: float) -> float:
        return float(gust_velocity(gust, setting) * (length / (gust.whole_length or 1.0)) ** table.exponent)

    def peak_of(length: float) -> float:
        signals = cosine_gust(velocity_of(length), length, setting).signals + silent
        histories = simulation.run(signals, settled_duration(simulation, signals, None), None)
        return float(np.abs(histories.values[load]).max())

    if simulation.root.grows:
        middle = math.sqrt(table.shortest * table.longest)
        return WorstGust(load, middle, velocity_of(middle), math.inf, np.zeros(0), np.zeros(0))
    lengths, peaks = _climb(peak_of, table.shortest, table.longest)
    worst = float(lengths[np.argmax(peaks)])
    return WorstGust(load, worst, velocity_of(worst), float(peaks.max()), lengths, peaks)


def end_doubts(worst: WorstGust) -> list[Notice]:
    """A warning if the worst gust is at an end of the range that was searched."""
    if not len(worst.lengths) or worst.lengths[0] * 1.02 < worst.length < worst.lengths[-1] / 1.02:
        return []
    end = "shortest" if worst.length <= worst.lengths[0] * 1.02 else "longest"
    message = f"The worst gust, {worst.length:.4g} m, is the {end} that was tried: widen response.worst_gust.{end}."
    return [Notice("worst-gust-at-end", message)]


def _climb(peak_of: Callable[[float], float], shortest: float, longest: float) -> tuple[Real, Real]:
    """Scan the lengths by ratio, and then climb each hump that comes near the highest: the lengths and peaks."""
    found: dict[float, float] = {}

    def depth(logarithm: float) -> float:
        length = min(max(math.exp(logarithm), shortest), longest)
        found[length] = peak_of(length)
        return -found[length]

    count = max(5, math.ceil(_POINTS_IN_AN_OCTAVE * math.log2(longest / shortest)) + 1)
    scan = np.linspace(math.log(shortest), math.log(longest), count)
    peaks = -np.array([depth(each) for each in progress.track(scan.tolist(), "Gust lengths")])
    beside = np.pad(peaks, 1)
    humps = np.flatnonzero((peaks >= beside[:-2]) & (peaks >= beside[2:]) & (peaks >= _CONTENDERS * peaks.max()))
    for hump in humps[np.argsort(-peaks[humps])][:3]:
        bounds = scan[max(hump - 1, 0)], scan[min(hump + 1, count - 1)]
        minimize_scalar(depth, bounds=bounds, method="bounded", options={"xatol": 0.01})
    lengths = sorted(found)
    return np.array(lengths), np.array([found[length] for length in lengths])
