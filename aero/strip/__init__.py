"""Strip theory at any Mach number but 1."""

from aero.strip.theory import Strip

__all__ = ["Strip"]
