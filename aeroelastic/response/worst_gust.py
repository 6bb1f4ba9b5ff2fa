"""The length of 1 − cosine gust that loads the wing most."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from aero.arrays import Real
from aeroelastic import progress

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


def search(
    load: str, peak_of: Callable[[float], float], velocity_of: Callable[[float], float], shortest: float, longest: float
) -> WorstGust:
    """Scan the lengths by ratio, and then climb each hump that comes near the highest."""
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
    worst = max(found, key=found.__getitem__)
    lengths = sorted(found)
    heights = np.array([found[length] for length in lengths])
    return WorstGust(load, worst, velocity_of(worst), found[worst], np.array(lengths), heights)
