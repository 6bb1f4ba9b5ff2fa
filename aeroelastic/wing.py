"""A planform, a structure and an aerodynamic theory, joined: what every analysis starts from."""

from dataclasses import dataclass, field

import aero
import structures
from aero.arrays import Field, Shapes, Symmetry
from aero.forces import Forces


@dataclass(frozen=True, eq=False)
class Wing:
    """One elastic lifting surface, in SI units."""

    planform: aero.Planform
    structure: structures.Structure
    provider: aero.Provider = field(default_factory=aero.provider)
    damping_ratio: float = 0.0
    mode_count: int | None = None
    """How many modes to use; None for as many as the answer needs."""
    symmetry: Symmetry = "symmetric"
    tolerance: float = 0.01
    """The relative error in flutter pressure to aim for."""
    thickness_slope: Field | None = None
    """The chordwise slope of the half thickness; None switches the thickness term off."""
    thickness_ratio: float = 0.0
    """The root's thickness over its chord, for the warnings on linear theory."""
    assumptions: tuple[str, ...] = ()
    """What was taken for granted in building the wing, in sentences for the user."""
    warnings: tuple[aero.Notice, ...] = ()
    _modes: dict[tuple[int, int], structures.Modes] = field(default_factory=dict, init=False, repr=False)

    def modes(self, count: int, refinement: int = 0) -> structures.Modes:
        """The structure's lowest modes, as many of ``count`` as it has. They are kept for the next Mach number."""
        key = min(count, self.structure.most_modes), refinement
        if key not in self._modes:
            self._modes[key] = self.structure.modes(*key)
        return self._modes[key]

    def forces(self, mach: float, shapes: Shapes, weights: Shapes | None = None) -> Forces:
        """The provider's forces, with whatever a user's own provider lacks derived from what it has."""
        from aero.adapter import complete_forces

        return complete_forces(
            self.provider,
            self.planform,
            shapes,
            mach,
            weights=weights,
            thickness_slope=self.thickness_slope,
            symmetry=self.symmetry,
            tolerance=self.tolerance,
        )
