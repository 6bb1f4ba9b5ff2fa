"""The fins of a RASAero II design. It is in inches, feet and °F, and names neither units, fins nor materials."""

from pathlib import Path
from xml.etree.ElementTree import Element

from aeroelastic.errors import InputError
from aeroelastic.formats.markup import number, optional_number, text_of
from aeroelastic.formats.rockets.design import FinSet, Rocket
from aeroelastic.formats.text import printable
from aeroelastic.formats.trajectories import Site

_INCH = 0.0254
_FOOT = 12 * _INCH


def read(root: Element, path: Path, container: str) -> Rocket:
    design = root.find("RocketDesign")
    if design is None:
        raise InputError("the file has no <RocketDesign>: save the design again from RASAero II")
    fin_sets, boosters = [], 0
    for part in design:
        boosters += part.tag == "Booster"
        stage = boosters if part.tag == "Booster" else 0
        fin_sets += [_fin_set(fin, printable(part.tag), stage) for fin in part.iter("Fin")]
    ignored = []
    if root.find("SimulationList/Simulation") is not None:
        ignored.append("RASAero's stored results: export the flight as CSV and give it as flight.file.")
    if any(optional_number(fin, "LERadius") for fin in design.iter("Fin")):
        ignored.append("The radius of the fins' leading edges.")
    if optional_number(root, "LaunchSite/Pressure"):
        ignored.append("The barometric pressure at the site: the standard pressure for its height is used.")
    return Rocket(
        file=path,
        program="RASAero II",
        container=container,
        format_version=text_of(root, "FileVersion"),
        name=None,
        fin_sets=tuple(fin_sets),
        stages=boosters + 1,
        site=_site(root.find("LaunchSite")),
        ignored=tuple(ignored),
    )


def _fin_set(fin: Element, parent: str, stage: int) -> FinSet:
    leading, trailing = (optional_number(fin, tag, _INCH) or 0.0 for tag in ("FX1", "FX3"))
    return FinSet(
        name=None,
        shape="trapezoid",
        count=int(optional_number(fin, "Count") or 1),
        stage=stage,
        parent=parent,
        sloping_root=parent in ("BoatTail", "Transition"),
        thickness=optional_number(fin, "Thickness", _INCH),
        root_chord=number(fin, "Chord", _INCH),
        tip_chord=number(fin, "TipChord", _INCH),
        span=number(fin, "Span", _INCH),
        sweep_length=number(fin, "SweepDistance", _INCH),
        cross_section=(text_of(fin, "AirfoilSection") or "square").lower(),
        bevel_lengths=(leading, trailing) if leading or trailing else None,
    )


def _site(site: Element | None) -> Site:
    if site is None:
        return Site()
    fahrenheit = optional_number(site, "Temperature")
    return Site(optional_number(site, "Altitude", _FOOT), None if fahrenheit is None else (fahrenheit + 459.67) / 1.8)
