"""A rational fit that takes samples and poles until it meets its target at frequencies that it has not seen."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from aero.arrays import Complex, Real
from aero.rational.function import Rational, residues_of
from aero.rational.vector_fit import Samples, coefficients, relocated, starting_poles

MOST_SAMPLES = 110
_ORDERS = (2, 4, 6, 8, 11, 14, 18, 24, 32, 44)
_RELOCATIONS = 4
_LEAST_IMPORTANCE = 0.03
_GUIDE_WEIGHT = 0.003


@dataclass(frozen=True)
class Band:
    """The fit aims at the relative error ``target`` up to k = ``focus``, and follows more loosely up to ``top``."""

    focus: float
    top: float
    target: float = 3e-4

    def importance(self, k: Real) -> Real:
        return np.asarray(np.clip((self.focus / k) ** 2, _LEAST_IMPORTANCE, 1.0))

    def first_samples(self) -> Real:
        """Spaced by ratio at low k, where the wake of a long wing acts."""
        knee = min(0.4, self.top / 5)
        count = int(np.clip(3 * np.log(self.top / knee), 5, 14))
        return np.concatenate([knee * np.array([0.006, 0.03, 0.12, 0.4]), np.geomspace(knee, self.top, count)])


def fit(evaluate: Callable[[Real], Complex], band: Band, steady: Real, initial: Real | None) -> Rational:
    """Y(σ) from ``evaluate``, which maps k (m,) to Y(2ik) (m, rows, columns).

    Y(0) is exactly ``steady`` wherever that is not NaN. Y(∞) is exactly ``initial``; where that is None, as in
    incompressible flow, Y has a free constant and a multiple of σ. A Y that does not vary with k is returned as it is.
    """
    k = band.first_samples()
    values = evaluate(k)
    scale = _scale(values[k <= max(band.focus, k[4])])
    if np.abs((values - values[-1].real) / scale).max() < 1e-9:
        return Rational.constant(values[-1].real)

    def misses(function: Rational, k: Real, values: Complex) -> Real:
        errors = np.linalg.norm((function(2j * k) - values) / scale, axis=(1, 2))
        return np.asarray(band.importance(k) * errors / np.sqrt(max(scale.shape)))

    def best_fit(least_order: int) -> tuple[Rational, int]:
        samples = _samples(k, values, band, scale, initial)
        functions, trials = samples.principal(), []
        for order in (each for each in _ORDERS if least_order <= each < len(k)):
            poles = starting_poles(2 * k, order)
            poles = np.append(poles, [-2 * band.top] * (order % 2))
            for _ in range(_RELOCATIONS):
                poles = relocated(samples, functions, poles)
            trial = _function(samples, poles, scale, steady, initial)
            trials.append((replace(trial, error=float(misses(trial, k, values).max())), order))
            if trials[-1][0].error <= band.target:
                break
        return min(trials, key=lambda trial: trial[0].error)

    function, order = best_fit(0)
    untested = np.arange(len(k) - 1)
    while len(untested) and len(k) < MOST_SAMPLES:
        untested = untested[: MOST_SAMPLES - len(k)]
        between = (np.sqrt(k[untested] * k[untested + 1]) * 2 + k[untested] + k[untested + 1]) / 4
        found = evaluate(between)
        missed = misses(function, between, found)
        k, values = np.insert(k, untested + 1, between), np.insert(values, untested + 1, found, axis=0)
        if missed.max() <= 2 * band.target and function.error <= 2 * band.target:
            return replace(function, error=max(function.error, float(missed.max())))
        failed = np.searchsorted(k, between[missed > 2 * max(band.target, function.error / 4)])
        untested = np.unique(np.concatenate([failed - 1, failed]))
        function, order = best_fit(order)
    return function


def _scale(values: Complex) -> Real:
    """A size for each entry, the product of one for its row and one for its column, so that units do not matter."""
    sizes = np.median(np.abs(values), axis=0)
    rows = np.ones((len(sizes), 1))
    for _ in range(6):
        columns = _positive((sizes / rows).max(axis=0, keepdims=True))
        rows = _positive((sizes / columns).max(axis=1, keepdims=True))
    return np.asarray(rows * columns)


def _positive(sizes: Real) -> Real:
    """A row or a column that is zero but for rounding must not be magnified."""
    return np.maximum(sizes, 1e-9 * sizes.max() or 1.0)


def _samples(k: Real, values: Complex, band: Band, scale: Real, initial: Real | None) -> Samples:
    """The scaled samples of Y − Y(∞), and above them a faint guide that leads the fit smoothly to Y(∞).

    The guide is Y∞ + (Y_top − Y∞)(a + σ_top)/(a + σ). It is exact for Y = Y∞ σ/(σ + a), an apparent mass that turns
    into a piston's resistance as sound begins to carry the disturbance away, and a is chosen to suit that case.
    """
    frequencies, weights = 2 * k, band.importance(k)
    if initial is None:
        return Samples(frequencies, (values / scale).reshape(len(k), -1), weights, polynomial=True)
    excess = ((values - initial) / scale).reshape(len(k), -1)
    top = frequencies[-1]
    ratio = float(np.linalg.norm(excess[-1])) / max(float(np.linalg.norm(values[-1] / scale)), 1e-300)
    corner = top * min(ratio, 1e3)
    beyond = np.geomspace(1.5 * top, 6 * max(top, corner), 8)
    guide = np.outer((corner + 1j * top) / (corner + 1j * beyond), excess[-1])
    faint = np.full(len(beyond), _GUIDE_WEIGHT * weights[-1] / max(ratio, 1.0))
    return Samples(np.append(frequencies, beyond), np.vstack([excess, guide]), np.append(weights, faint), False)


def _function(samples: Samples, poles: Complex, scale: Real, steady: Real, initial: Real | None) -> Rational:
    at_rest = steady if initial is None else steady - initial
    factors = coefficients(samples, poles, (at_rest / scale).ravel()).reshape(-1, *scale.shape) * scale
    if initial is None:
        return Rational(poles, residues_of(factors[:-2], poles), factors[-2], factors[-1])
    return Rational(poles, residues_of(factors, poles), initial, np.zeros_like(initial))
