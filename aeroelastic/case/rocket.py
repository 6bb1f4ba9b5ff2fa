"""One fin set of a rocket file as a planform and a ``[structure]`` table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import aero
import structures
from aeroelastic.case.profile import naca_ratio
from aeroelastic.errors import InputError
from aeroelastic.formats.rockets import FinSet, Rocket, read_rocket

_FLAT = ("square", "rounded")
_AIRFOILS = {"naca": "naca", "subsonic naca": "naca", "biconvex": "biconvex"}
SANDED: list[list[float]] = [[0, 0], [0.05, 0.59], [0.15, 0.89], [0.3, 1], [0.5, 0.88], [0.75, 0.53], [1, 0.15]]
"""OpenRocket and RockSim say only "airfoil". This is NACA's four-digit form, with an edge that a workshop can leave."""
_LEAST_CANT = math.radians(3)


@dataclass(frozen=True, eq=False)
class RocketFin:
    index: int
    name: str
    planform: aero.Planform
    structure: dict[str, Any]
    """The keys of ``[structure]``: the file's values under the user's."""
    assumptions: tuple[str, ...]
    warnings: tuple[aero.Notice, ...]


def rocket_at(path: Path) -> Rocket:
    """The design in a file, read again only when the file has changed."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return read_rocket(path)  # to give its message
    return _remembered(path, status.st_ino, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=4)
def _remembered(path: Path, *version: int) -> Rocket:
    return read_rocket(path)


def fin_from_file(path: Path, fin_set: str | int | None, given: Mapping[str, Any]) -> RocketFin:
    """The fin set that ``fin_set`` picks. ``given`` holds the user's own ``[structure]`` keys, which come first."""
    rocket = rocket_at(path)
    index = rocket.index_of(fin_set)
    fin, name = rocket.fin_sets[index], rocket.label(index)
    if fin.refusal is not None:
        raise InputError(f"the fin set {name!r} cannot be analysed: {fin.refusal}", file=path)
    structure, assumptions = dict(given), []
    if given.get("kind", "plate") == "plate":
        section = "structure" if len(rocket.fin_sets) == 1 else f"fin_sets.{index}"
        if "plies" not in given:
            structure = _sheet(fin, name, section, given) | structure
            if "thickness" not in given and naca_ratio(given.get("airfoil")):
                del structure["thickness"]
            if "material" not in given:
                assumptions.append(f"The file names the material {fin.material!r} and gives no stiffness for it.")
        if not {"bevel", "airfoil"} & given.keys():
            profile, sentence = _profile(fin, name, section)
            structure = profile | structure
            assumptions += [sentence] if sentence else []
        if fin.fillet_radius and "fillet" not in given:
            assumptions.append(
                f"The file's fillets of {fin.fillet_radius * 1e3:.3g} mm radius are left out, for their stiffness is "
                f"unknown. {section}.fillet adds them."
            )
    return RocketFin(index, name, fin.planform(), structure, tuple(assumptions), _doubts(fin, name))


def _sheet(fin: FinSet, name: str, section: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The file's thickness and material, each refused with its mend where it will not do and none is given."""
    if "thickness" not in given and not (fin.thickness or 0) > 0:
        problem = f'the file gives {name!r} no thickness: add --set {section}.thickness="3 mm", with its own'
        raise InputError(problem, f"{section}.thickness")
    if "material" not in given and not _is_known(fin.material):
        cause = f"no stiffness is known for {fin.material!r}, the material of" if fin.material else "no material for"
        density = f"{fin.material_density:.4g}" if fin.material_density else "…"
        raise InputError(
            f"{'' if fin.material else 'the file names '}{cause} {name!r}: name a built-in one, as in "
            f'--set {section}.material="G10", or give its constants, as in --set {section}.material='
            f"""'{{youngs_modulus="… GPa", shear_modulus="… GPa", density={density}}}'"""
            + ("" if section == "structure" else "; structure.material sets it for every fin set"),
            f"{section}.material",
        )
    return {key: value for key, value in (("thickness", fin.thickness), ("material", fin.material)) if key not in given}


def _is_known(material: str | None) -> bool:
    try:
        return bool(material and structures.matching_materials(material))
    except structures.StructureError:
        return False


def _profile(fin: FinSet, name: str, section: str) -> tuple[dict[str, Any], str]:
    """The keys for the file's cross-section, and a sentence on what they assume."""
    shape, mend = fin.cross_section, f"{section}.bevel or {section}.airfoil gives the true section"
    if shape in _FLAT:
        return {}, "" if shape == "square" else "The rounded edges are taken as square."
    if shape == "airfoil":
        taken = "thickest at 30 % of the chord, with 15 % of that thickness left at the trailing edge"
        return {"airfoil": SANDED}, f"The file's airfoil is taken as {taken}. A sharper edge can be worse; {mend}."
    if shape in _AIRFOILS:
        taken = "a NACA four-digit section" if _AIRFOILS[shape] == "naca" else "two circular arcs"
        return {"airfoil": _AIRFOILS[shape]}, f"The file's {shape!r} cross-section is taken as {taken}; {mend}."
    planform = fin.planform()
    leading, trailing = (max(length, 0) * planform.span / planform.area for length in fin.bevel_lengths or (0.0, 0.0))
    if shape == "single wedge":
        leading, trailing = 1.0, 0.0
    elif shape == "double wedge":
        leading = leading if 0 < leading < 1 else 0.5
        trailing = 1 - leading
    elif shape == "hexagonal blunt base":
        trailing = 0.0
    elif shape != "hexagonal":
        raise InputError(f"the cross-section {shape!r} of {name!r} is unknown: {mend}", f"{section}.bevel")
    excess = max(leading + trailing, 1.0)
    return (
        {"bevel": {"leading": leading / excess, "trailing": min(trailing / excess, 1 - leading / excess)}},
        f"The wedges of the {shape} section keep the share of the chord that they have at mid-span; {mend}.",
    )


def _doubts(fin: FinSet, name: str) -> tuple[aero.Notice, ...]:
    doubts = []
    if fin.sloping_root:
        message = (
            f"{name!r} stands on a sloping or curved body. It is analysed on a straight root, with the air along that "
            "root at the flight's own Mach number. Check its drawing, and allow a larger margin."
        )
        doubts.append(aero.Notice("sloping-root", message))
    if fin.pod_instances:
        message = (
            f"{name!r} stands on a pod or a side booster, which is taken as rigid. If another fin carries that pod, "
            "add the pod's mass to that fin as masses: it can lower the flutter speed greatly."
        )
        doubts.append(aero.Notice("pod", message))
    if abs(fin.cant) > _LEAST_CANT:
        message = (
            f"{name!r} is canted by {math.degrees(fin.cant):.3g}°. Above {math.degrees(_LEAST_CANT):.0f}° the steady "
            "load and the spin may matter, and both are left out. Check the fin's strength apart from this."
        )
        doubts.append(aero.Notice("canted-fins", message))
    return tuple(doubts)
