"""What the histories of a response are called, and their kinds of quantity."""

from aero.arrays import Real
from aeroelastic.response.result import ResponseResult

_INPUTS = {
    "gust_velocity": ("Gust velocity", "speed"),
    "angle_of_attack": ("Angle of attack", "angle"),
    "pitch_angle": ("Pitch angle", "angle"),
    "roll_rate": ("Roll rate", "angular_rate"),
}
_OUTPUTS = {
    "tip_displacement": ("Tip displacement", "length"),
    "tip_acceleration": ("Tip acceleration", "acceleration"),
    "lift": ("Lift", "force"),
    "pitching_moment": ("Pitching moment", "moment"),
    "root_shear": ("Root shear", "force"),
    "root_bending_moment": ("Root bending moment", "moment"),
    "root_torque": ("Root torque", "moment"),
    "plunge": ("Plunge", "length"),
    "pitch": ("Pitch", "angle"),
}


def described(name: str) -> tuple[str, str]:
    """The heading and the kind of a history. That of a point holds the user's name for it."""
    if name in _INPUTS or name in _OUTPUTS:
        return (_INPUTS | _OUTPUTS)[name]
    point, _, motion = name.rpartition("_")
    return f"{motion.capitalize()} at {point}", "length" if motion == "displacement" else "acceleration"


def histories(result: ResponseResult) -> dict[str, Real]:
    """Every history that the result has, the inputs first."""
    outputs = {name: values for name in _OUTPUTS if (values := getattr(result, name)) is not None}
    for point in result.points:
        outputs[f"{point.name}_displacement"] = point.displacement
        outputs[f"{point.name}_acceleration"] = point.acceleration
    return {**result.inputs, **outputs}
