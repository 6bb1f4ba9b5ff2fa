"""How soft the root may be before the required margin is lost."""

import math

from aeroelastic.flight.assessment import Assessment
from aeroelastic.flight.result import RootLimit
from aeroelastic.flutter.bracket import first_unstable
from structures import Plate, Shaft

_FIRST_STEPS = (8.0, 2.0, 0.5, 0.12, 0.03)  # of the matching stiffness
_RIGID = 1000.0
_TOLERANCE = 0.004  # of the margin


def matching_stiffness(plate: Plate) -> float:
    """ω₁² ∬ y² dm: a rigid fin on a root of this stiffness leans at the plate's own lowest frequency."""
    modes = plate.modes(6)
    assert modes.mass_points is not None
    return float(modes.angular_frequencies[0] ** 2 * (modes.mass_points.mass @ modes.mass_points.y**2))


def root_limit(assessment: Assessment, required: float) -> RootLimit | None:
    """The stiffest root with which the margin is lost. None if it is lost already, or the root cannot be varied."""
    plate = assessment.surveyor.wing.structure
    if not isinstance(plate, Plate) or not required <= assessment.least:
        return None
    scale = matching_stiffness(plate)
    stable = min(plate.root_stiffness, _RIGID * scale)
    if isinstance(plate.root, Shaft):
        scale = stable / 16
    known: dict[float, float] = {}

    def clearance(log_stiffness: float) -> float:
        if log_stiffness not in known:
            margin = assessment.near(lambda _: plate.with_root_stiffness(math.exp(log_stiffness)), 1.5 * required)
            known[log_stiffness] = math.log(max(min(margin / required, 1.5), 1e-3))
        return known[log_stiffness]

    for stiffness in [step * scale for step in _FIRST_STEPS if step * scale < stable] or [stable / 4]:
        if clearance(math.log(stiffness)) > 0:
            stable = stiffness
            continue
        if clearance(math.log(stable)) > 0:
            stable = math.exp(first_unstable(clearance, math.log(stable), math.log(stiffness), _TOLERANCE))
        return RootLimit(stable, float(plate.with_root_stiffness(stable).modes(6).frequencies_hz[0]), stiffness)
    return RootLimit(None, None, stable)
