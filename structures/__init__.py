"""Elastic wings and fins, and their natural modes by Rayleigh–Ritz."""

from structures.base import Notice, Outline, PointMass, Structure, StructureError
from structures.materials import Material, all_materials, matching_materials, material
from structures.modes import MassPoints, Modes

__all__ = [
    "MassPoints",
    "Material",
    "Modes",
    "Notice",
    "Outline",
    "PointMass",
    "Structure",
    "StructureError",
    "all_materials",
    "matching_materials",
    "material",
]
