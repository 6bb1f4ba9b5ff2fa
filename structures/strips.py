"""What beams and typical sections share: chordwise strips that plunge and pitch as rigid bodies.

With h the rise of the elastic axis x_e and α the nose-up pitch, z = h − α (x − x_e).
"""

import math

import numpy as np

from structures.base import Real, StructureError
from structures.modes import MassPoints


def strip_masses(centre: Real, y: Real, mass: Real, own_inertia: Real) -> MassPoints:
    """Each strip as two half masses, one radius of gyration either side of its centre of mass.

    They have the strip's mass, unbalance and inertia about any axis. ``own_inertia`` is about the centre of mass.
    """
    radius = np.sqrt(own_inertia / mass)
    return MassPoints(np.concatenate([centre - radius, centre + radius]), np.tile(y, 2), np.tile(mass / 2, 2))


def inertia_about_centre(inertia: Real, mass: Real, offset: Real, y: Real) -> Real:
    """I − m d², where I is about an axis that lies d from the centre of mass. Refused unless it is positive."""
    least = mass * offset**2
    worst = int(np.argmax(least / inertia))
    if least[worst] >= inertia[worst]:
        place = f" at y = {y[worst]:.3g} m" if np.ptp(least / inertia) > 1e-9 else ""
        raise StructureError(
            f"{inertia[worst]:.4g} kg·m²/m is too small for the mass offset: {mass[worst]:.4g} kg/m at "
            f"{abs(offset[worst]):.4g} m from the elastic axis{place} alone has {least[worst]:.4g}. Give more, "
            "about the elastic axis, or move centre_of_mass nearer to elastic_axis",
            "inertia_per_span",
        )
    return inertia - least


def require_one_of(**choices: object) -> None:
    """Refuses both and neither of two ways to say one thing."""
    first, second = choices
    given = [name for name, value in choices.items() if value is not None]
    if len(given) != 1:
        raise StructureError(f"give {first} or {second}{', not both' if given else ''}", (given or [first])[-1])


def require_finite(**values: float) -> None:
    for name, value in values.items():
        if not math.isfinite(value):
            raise StructureError(f"{name} is {value:g}: give a fraction of the chord", name)
