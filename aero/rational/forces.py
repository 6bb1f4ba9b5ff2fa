"""The forces of motion and of a gust as rational functions."""

import numpy as np

from aero.arrays import Complex, Real
from aero.forces import Forces
from aero.local import LocalForces
from aero.rational.function import Rational
from aero.rational.sampling import Band, fit
from aero.thickness import thickness_coefficient

CREEP = 1e-6
"""A k at which Q/σ has reached its limit."""

_LEVELS = (1, 2, 3)


def resolved(forces: Forces, k: float) -> Forces:
    """The forces on one discretisation, smooth in k: the cheapest good one that follows them up to ``k``, or nearest."""
    chosen = forces.at_resolution(0) or forces
    for level in _LEVELS:
        if (finer := forces.at_resolution(level)) is None:
            break
        chosen = finer
        if chosen.resolved_to >= k:
            break
    return chosen


def fit_motion(forces: Forces, band: Band) -> tuple[Real, Rational]:
    """Q(0), which is exact, and Y such that Q(σ) = Q(0) + σ Y(σ).

    Y(∞) is the piston's resistance, and in incompressible flow Y's inertia is the apparent mass. A motion with no
    steady force, such as plunge, has its steady force per unit of velocity, Y(0), exact too.
    """
    steady = forces.harmonic(0.0).real

    def per_velocity(k: Real) -> Complex:
        return np.asarray((forces.harmonic(k) - steady) / (2j * k[:, None, None]))

    creeping = per_velocity(np.array([CREEP]))[0].real
    neutral = np.abs(steady).max(axis=0) <= 1e-9 * np.abs(creeping).max(axis=0)
    return steady, fit(per_velocity, band, np.where(neutral, creeping, np.nan), _resistance(forces))


def fit_gust(forces: Forces, band: Band) -> Rational:
    """The gust column (rows × 1) with its phase taken at the foremost point. It is exact at k = 0, and starts at 0."""
    planform = forces.problem.planform
    front = planform.extent[0] / planform.root_chord
    steady = forces.gust(0.0).real[:, None]

    def column(k: Real) -> Complex:
        return np.asarray((forces.gust(k) * np.exp(2j * k * front)[:, None])[:, :, None])

    return fit(column, band, steady, np.zeros_like(steady))


def _resistance(forces: Forces) -> Real | None:
    """Q/σ at infinite frequency: piston theory, with the thickness term. Incompressible flow has no such limit."""
    problem, start = forces.problem, np.zeros(1)
    if problem.mach == 0:
        return None
    if forces.exact_indicial:
        return np.asarray(forces.indicial(start).rate[0])
    parts = [LocalForces(problem, "piston", 4 / problem.mach)]
    if problem.thickness_slope is not None and problem.mach > 1:
        parts.append(LocalForces(problem, "piston", 4 * thickness_coefficient(problem.mach), problem.thickness_slope))
    return np.asarray(sum(part.harmonic(0.5).imag for part in parts))
