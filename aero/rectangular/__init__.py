"""The exact forces on a deforming rectangular wing in supersonic flow."""

from aero.rectangular.theory import Rectangular

__all__ = ["Rectangular"]
