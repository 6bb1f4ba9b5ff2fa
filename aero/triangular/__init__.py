"""Triangular, arrow and diamond wings in supersonic flow (NACA Reports 1099 and 1077)."""

from aero.triangular.coefficients import Coefficients, section_coefficients, total_coefficients, unstable_axes
from aero.triangular.theory import Triangular

__all__ = ["Coefficients", "Triangular", "section_coefficients", "total_coefficients", "unstable_axes"]
