"""What is reported of the wing, each as a row that multiplies a record of its `Equations`."""

from collections.abc import Mapping

import numpy as np

from aero import Planform
from aero.arrays import Real
from aeroelastic.errors import InputError
from aeroelastic.response.assembly import Coupled
from aeroelastic.response.rigid import with_rigid

ROOT_LOADS = ("root_shear", "root_bending_moment", "root_torque")
MOTIONS = ("displacement", "velocity", "acceleration")
_SLACK = 1e-3  # of the span or the root chord


def tip_of(planform: Planform) -> tuple[float, float]:
    """The tip's leading edge."""
    return planform.leading[-1], planform.span


def on_wing(planform: Planform, point: tuple[float, float], key: str) -> tuple[float, float]:
    """The ``point``, moved on to the outline if it misses it by a rounding."""
    x, y = map(float, point)
    if not -_SLACK <= y / planform.span <= 1 + _SLACK:
        raise InputError(f"y = {y:g} m is off the wing: give a value from 0 to the span, {planform.span:g} m", key)
    y = min(max(y, 0.0), planform.span)
    front, back = float(planform.leading_edge(y)), float(planform.trailing_edge(y))
    if not front - _SLACK * planform.root_chord <= x <= back + _SLACK * planform.root_chord:
        mend = f"at y = {y:g} m give a value from {front:g} to {back:g} m, measured aft of the root's leading edge"
        raise InputError(f"x = {x:g} m is off the wing: {mend}", key)
    return min(max(x, front), back), y


def output_rows(
    coupled: Coupled, inputs: tuple[str, ...], points: Mapping[str, tuple[float, float]]
) -> dict[str, Real]:
    """The loads, the rigid freedoms, the modes (``mode_1``, …), and the `MOTIONS` of each point (``tip_velocity``).

    Displacement and velocity are relative to the root. Acceleration is absolute, as an accelerometer feels it.
    A root load is the sum of the air's and the inertia forces, which converges far faster than the modes' curvature.
    """
    setting, equations = coupled.setting, coupled.equations
    count, (position, velocity, _, _) = len(setting.modes), equations.parts
    rows = {"lift": equations.air_force[count], "pitching_moment": equations.air_force[count + 1]}
    if setting.modes.mass_points is not None:
        shear, torque, bending = (equations.air_force - equations.wing_mass @ equations.acceleration)[count:]
        rows |= dict(zip(ROOT_LOADS, (shear, bending, torque), strict=True))
    for index, name in enumerate(setting.freedoms):
        rows[name] = position[count + index]

    rigid = {count + index: name for index, name in enumerate((*setting.freedoms, *inputs))}
    rigid = {index: name for index, name in rigid.items() if name not in ("gust", "stream")}
    shapes = with_rigid(setting.modes, list(rigid.values()), setting.axis)
    for name, (x, y) in points.items():
        z = shapes(np.array([x]), np.array([y]))[0][0]
        rows[f"{name}_displacement"] = z[:count] @ position[:count]
        rows[f"{name}_velocity"] = z[:count] @ velocity[:count]
        rows[f"{name}_acceleration"] = z @ equations.acceleration[[*range(count), *rigid]]
    return rows | {f"mode_{index + 1}": position[index] for index in range(count)}
