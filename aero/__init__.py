"""Unsteady air forces on thin wings. `aero.forces` states the signs and units."""

from aero.errors import Notice, PlanformError, TheoryError
from aero.forces import Forces, Indicial
from aero.planform import Planform
from aero.registry import THEORIES, provider
from aero.theory import Provider

__all__ = [
    "THEORIES",
    "Forces",
    "Indicial",
    "Notice",
    "Planform",
    "PlanformError",
    "Provider",
    "TheoryError",
    "provider",
]
