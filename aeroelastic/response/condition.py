"""The flight in which a response takes place, and how the wing is held."""

import math
from dataclasses import dataclass

from aeroelastic.errors import InputError


@dataclass(frozen=True)
class Condition:
    """Steady flight: the Mach number of the forces, the density in kg/m³ and the true airspeed in m/s."""

    mach: float
    density: float
    speed: float

    def __post_init__(self) -> None:
        for name in ("density", "speed"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} is {getattr(self, name):g}: give a positive number")

    @property
    def dynamic_pressure(self) -> float:
        return self.density * self.speed**2 / 2


@dataclass(frozen=True)
class FreeBody:
    """A rigid body that carries the wing and is free to ``plunge`` and ``pitch``. It has no air forces of its own.

    ``mass`` (kg) and ``inertia`` (kg·m², about its ``centre_of_mass``) are this half wing's share, without the wing.
    The centre of mass is in metres aft of the root's leading edge; None puts it on the pitch axis.
    """

    mass: float = 0.0
    inertia: float = 0.0
    centre_of_mass: float | None = None
    plunge: bool = True
    pitch: bool = True

    def __post_init__(self) -> None:
        for name in ("mass", "inertia"):
            if not 0 <= getattr(self, name) < math.inf:
                raise InputError(f"the body's {name} is {getattr(self, name):g}: give 0 or a positive number")

    @property
    def freedoms(self) -> tuple[str, ...]:
        return tuple(name for name in ("plunge", "pitch") if getattr(self, name))
