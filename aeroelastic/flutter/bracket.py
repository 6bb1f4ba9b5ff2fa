"""A root of a costly function that may jump. scipy.optimize takes longer to import than a whole search to run."""

import math
from collections.abc import Callable


def first_unstable(clearance: Callable[[float], float], stable: float, unstable: float, tolerance: float) -> float:
    """Where ``clearance`` falls to 0 between an argument at which it is positive and one at which it is not.

    The Illinois method, with bisection where a value is infinite. Across a jump it returns the unstable side.
    """
    above, below, last_side = clearance(stable), clearance(unstable), 0
    for step in range(60):
        if abs(unstable - stable) < tolerance / 10:
            break
        smooth = math.isfinite(above - below) and step % 6 != 5
        trial = stable + (unstable - stable) * (min(max(above / (above - below), 0.01), 0.99) if smooth else 0.5)
        value = clearance(trial)
        if abs(value) < tolerance:
            return trial
        if value > 0:
            stable, above, below, last_side = trial, value, below / 2 if last_side > 0 else below, 1
        else:
            unstable, below, above, last_side = trial, value, above / 2 if last_side < 0 else above, -1
    return unstable


def clearance_of(critical: float | None, pressure: float) -> float:
    """ln(q_critical / q): infinite where there is no critical pressure, and minus infinity where it is 0."""
    if critical is None:
        return math.inf
    return math.log(critical / pressure) if critical > 0 else -math.inf
