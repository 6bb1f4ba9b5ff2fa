"""How many modes a response needs."""

import numpy as np

from aero import Notice
from aeroelastic.response.outputs import tip_of
from aeroelastic.response.rigid import with_rigid
from aeroelastic.wing import Wing
from structures import Modes

_COUNTS = (10, 15, 22)
_DROPPED = 3


def needed_modes(wing: Wing, mach: float) -> tuple[Modes, tuple[Notice, ...]]:
    """The user's count; or else enough that the last three hardly add to the tip's deflection under steady lift."""
    most = wing.structure.most_modes
    if wing.mode_count is not None or wing.structure.complete:
        return wing.modes(wing.mode_count or most), ()
    x, y = (np.array([each]) for each in tip_of(wing.planform))
    for count in _COUNTS:
        modes = wing.modes(count)
        if len(modes) >= most:
            return modes, ()
        forces = wing.forces(mach, with_rigid(modes, ["pitch"], 0.0))
        load = (forces.at_resolution(1) or forces).harmonic(0.0).real[:-1, -1]
        deflections = modes(x, y)[0][0] * load / modes.angular_frequencies**2
        share = abs(deflections[-_DROPPED:].sum()) / max(np.abs(deflections).sum(), 1e-300)
        if share <= wing.tolerance:
            return modes, ()
    message = (
        f"The last {_DROPPED} of {len(modes)} modes still give {share:.1%} of the tip's steady deflection, above the "
        f"tolerance of {wing.tolerance:.1%}: raise structure.modes."
    )
    return modes, (Notice("few-modes", message),)
