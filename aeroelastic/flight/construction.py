"""Whether the mass in a rocket file bears out the construction that was assumed."""

from aeroelastic.flight.variants import plate_of
from aeroelastic.formats.rockets import FinSet
from aeroelastic.wing import Wing

MASS_TOLERANCE = 0.2


def mass_doubt(design: FinSet | None, wing: Wing) -> str | None:
    """Why the construction is in doubt; None where the masses agree, or the file gives none.

    One sheet is weighed at the file's own thickness and section, so that trying another thickness raises no doubt.
    """
    if design is None or design.mass is None or design.density is None:
        return None
    plate, assumed = plate_of(wing), wing.modes(6).mass
    what = "the assumed construction"
    if plate is not None and plate.material is not None:
        fitted = sum(point.mass for point in plate.masses) if design.override_mass else 0.0
        what = f"solid {plate.material.name}"
        assumed = plate.material.density * (design.volume or 0.0) + fitted
    if not assumed or abs(design.mass / assumed - 1) <= MASS_TOLERANCE:
        return None
    source = "typed mass" if design.override_mass else f"density of {design.density:.4g} kg/m³"
    return (
        f"the file's {source} makes one fin {design.mass * 1e3:.3g} g, and {what} would weigh {assumed * 1e3:.3g} g "
        f"({design.mass / assumed - 1:+.0%}; the limit is {MASS_TOLERANCE:.0%})"
    )
