"""The fins of a RockSim design. Its lengths are in millimetres, its masses in grams and its angles in radians."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from aeroelastic.errors import InputError
from aeroelastic.formats.markup import number, optional_number, parse_number, text_of
from aeroelastic.formats.rockets.design import FinSet, Points, Rocket, freeform_dimensions
from aeroelastic.formats.text import printable

_MILLI = 1e-3
_STAGES = ("Stage3Parts", "Stage2Parts", "Stage1Parts")  # from the top down
_FINS = ("FinSet", "CustomFinSet", "TubeFinSet", "RingTail")
_CROSS_SECTIONS = {"1": "rounded", "2": "airfoil"}


def read(root: Element, path: Path, container: str) -> Rocket:
    design = root.find("DesignInformation/RocketDesign")
    if design is None:
        raise InputError("the file has no <RocketDesign>: save the design again from RockSim")
    stages = min(max(int(optional_number(design, "StageCount") or len(_STAGES)), 1), len(_STAGES))
    fin_sets, ignored = [], []
    for stage, tag in enumerate(_STAGES):
        for part, parent in _fins(design.find(tag)):
            if stage < stages:
                fin_sets.append(_fin_set(part, parent, stage))
            else:
                ignored.append(f"{text_of(part, 'Name')!r}, on stage {stage}, which the design has switched off.")
    if root.find("SimulationResultsList/*") is not None:
        ignored.append("RockSim's stored results: export the flight as CSV and give it as flight.file.")
    return Rocket(
        file=path,
        program="RockSim",
        container=container,
        format_version=text_of(root, "FileVersion"),
        name=text_of(design, "Name"),
        fin_sets=tuple(fin_sets),
        stages=stages,
        ignored=tuple(ignored),
    )


def _fins(holder: Element | None, parent: Element | None = None) -> Iterator[tuple[Element, Element | None]]:
    for part in () if holder is None else holder:
        if part.tag in _FINS:
            yield part, parent
        yield from _fins(part.find("AttachedParts"), part)


def _fin_set(part: Element, parent: Element | None, stage: int) -> FinSet:
    count = max(int(optional_number(part, "FinCount") or optional_number(part, "TubeCount") or 1), 1)
    mass = optional_number(part, "KnownMass", _MILLI) if text_of(part, "UseKnownCG") == "1" else None
    is_bulk = (optional_number(part, "DensityType") or 0) == 0  # 1 is a mass per area, and 2 a mass per length
    tab = [optional_number(part, tag, _MILLI) or 0.0 for tag in ("TabLength", "TabDepth")]
    return FinSet(
        name=text_of(part, "Name"),
        count=count,
        stage=stage,
        parent="stage" if parent is None else printable(parent.tag),
        carries_parts=part.find("AttachedParts/*") is not None,
        sloping_root=parent is not None and parent.tag in ("NoseCone", "Transition"),
        thickness=optional_number(part, "Thickness", _MILLI),
        material=text_of(part, "Material"),
        material_density=optional_number(part, "Density") if is_bulk else None,
        cross_section=_CROSS_SECTIONS.get(text_of(part, "TipShapeCode") or "", "square"),
        tab_area=abs(tab[0] * tab[1]),
        cant=optional_number(part, "CantAngle") or 0.0,
        override_mass=mass / count if mass else None,
        **_outline(part),
    )


def _outline(part: Element) -> dict[str, Any]:
    """Every fin carries a tip chord and a sweep distance, but they describe the trapezoid alone."""
    if part.tag == "TubeFinSet":
        return {"shape": "tube", "tube_length": optional_number(part, "Len", _MILLI)}
    if part.tag == "RingTail":
        return {"shape": "ring"}
    code = 2 if part.tag == "CustomFinSet" else optional_number(part, "ShapeCode") or 0
    if code == 2:
        points = _points(part.findtext("PointList") or "")
        return {"shape": "freeform", "points": points, **freeform_dimensions(points)}
    dimensions = {"root_chord": number(part, "RootChord", _MILLI), "span": number(part, "SemiSpan", _MILLI)}
    if code != 0:
        return {"shape": "elliptical" if code == 1 else "unknown", **dimensions}
    tip, sweep = number(part, "TipChord", _MILLI), number(part, "SweepDistance", _MILLI)
    return {"shape": "trapezoid", "tip_chord": tip, "sweep_length": sweep, **dimensions}


def _points(text: str) -> Points:
    """``x,y|x,y|…|``, usually from the trailing edge forward, and sometimes closed by its first point again."""
    points = []
    for pair in filter(str.strip, text.split("|")):
        x, _, y = pair.partition(",")
        if "," in y:
            raise InputError(f"<PointList> holds {printable(pair, 40)!r}: each point must be x,y")
        points.append((parse_number(x, "x in <PointList>") * _MILLI, parse_number(y, "y in <PointList>") * _MILLI))
    if len(points) > 1 and points[0] == points[-1]:
        # The closing edge is the root, at one end of the list or the other.
        del points[0 if abs(points[1][1] - points[0][1]) < abs(points[-2][1] - points[0][1]) else -1]
    return tuple(reversed(points) if points and points[0][0] > points[-1][0] else points)
