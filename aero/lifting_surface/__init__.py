"""Any planform at any Mach number: a Galerkin kernel-function method. `influence` states the equations."""

from aero.lifting_surface.cache import clear_cache
from aero.lifting_surface.theory import LiftingSurface
from aero.validity import SONIC_BAND

__all__ = ["SONIC_BAND", "LiftingSurface", "clear_cache"]
