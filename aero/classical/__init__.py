"""The classical indicial functions: Wagner's, Küssner's, and those of NACA Report 1077. Time is in chords travelled."""

from aero.classical.incompressible import kussner, wagner
from aero.classical.section import section_indicial, section_loading
from aero.classical.slender import slender_triangle
from aero.classical.steps import FlutterDerivatives, RigidIndicial, flutter_derivatives, harmonic_from_indicial
from aero.classical.wings import wing_indicial

__all__ = [
    "FlutterDerivatives",
    "RigidIndicial",
    "flutter_derivatives",
    "harmonic_from_indicial",
    "kussner",
    "section_indicial",
    "section_loading",
    "slender_triangle",
    "wagner",
    "wing_indicial",
]
