"""The flight, the axis and the points that a case gives to a response."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aero import Notice, atmosphere
from aeroelastic.case.response import ResponseTable
from aeroelastic.errors import InputError
from aeroelastic.response.assembly import Setting
from aeroelastic.response.condition import Condition, FreeBody
from aeroelastic.response.outputs import on_wing, tip_of
from aeroelastic.response.resolution import Resolution, resolution_for
from aeroelastic.wing import Wing

if TYPE_CHECKING:
    from aeroelastic.case.case import Case

_MEND = "give mach with altitude, or mach, density and speed"
_SPEEDS_OF_SOUND = (150.0, 1100.0)  # from a heavy gas to helium


def condition_of(case: Case) -> tuple[Condition, list[Notice]]:
    if case.spec.flow is None:
        raise InputError(f"is missing: add a [flow] section, and {_MEND}", "flow")
    point, *others = case.spec.flow.points()
    if others:
        raise InputError(f"has {len(others) + 1} points, and a response takes one: give single values", "flow")
    if point.mach is not None and point.altitude is not None:
        air = atmosphere.standard(point.altitude)
        return Condition(point.mach, air.density, point.mach * air.speed_of_sound), []
    if point.mach is None or point.density is None or point.speed is None:
        raise InputError(f"does not fix the speed and the density of a response: {_MEND}", "flow")
    notices = []
    if point.mach and not _SPEEDS_OF_SOUND[0] <= point.speed / point.mach <= _SPEEDS_OF_SOUND[1]:
        message = (
            f"{point.speed:.4g} m/s at Mach {point.mach:g} means a speed of sound of {point.speed / point.mach:.4g} "
            "m/s, which no air has: for real flight give mach with altitude."
        )
        notices.append(Notice("unmatched-speed", message))
    return Condition(point.mach, point.density, point.speed), notices


def body_of(table: ResponseTable) -> FreeBody | None:
    free = table.free
    return None if free is None else FreeBody(free.mass, free.inertia, free.centre_of_mass, free.plunge, free.pitch)


def points_of(table: ResponseTable, wing: Wing) -> dict[str, tuple[float, float]]:
    """The tip's leading edge, and then the table's points."""
    points = {"tip": tip_of(wing.planform)}
    for index, (name, point) in enumerate(zip(table.point_names, table.points, strict=True)):
        points[name] = on_wing(wing.planform, (point.x, point.y), f"response.points.{index}")
    return points


def setting_of(
    wing: Wing, condition: Condition, axis: float | None, body: FreeBody | None
) -> tuple[Setting, Resolution]:
    if body is not None and body.freedoms and wing.symmetry == "antisymmetric":
        raise InputError("plunge and pitch are symmetric motions: remove it, or aero.symmetry", "response.free")
    resolution = resolution_for(wing, condition)
    axis = wing.planform.root_chord / 2 if axis is None else axis
    return Setting(wing, resolution.modes, condition, axis, body, resolution.level), resolution
