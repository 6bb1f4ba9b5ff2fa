"""Elastic wings and fins, and their natural modes by Rayleigh–Ritz."""

from structures.base import Notice, Outline, PointMass, Structure, StructureError
from structures.modes import MassPoints, Modes

__all__ = [
    "MassPoints",
    "Modes",
    "Notice",
    "Outline",
    "PointMass",
    "Structure",
    "StructureError",
]
