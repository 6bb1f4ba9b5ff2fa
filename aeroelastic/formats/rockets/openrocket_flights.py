"""The flights stored in an OpenRocket design. Their values are SI, whatever units the program shows."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from aero.arrays import Real
from aeroelastic.errors import InputError
from aeroelastic.formats.delimited import plain_name
from aeroelastic.formats.markup import optional_number, parse_number, text_of
from aeroelastic.formats.rockets.design import MOST_FLIGHTS
from aeroelastic.formats.text import printable
from aeroelastic.formats.trajectories import Maxima, Separation, Site, Trajectory
from aeroelastic.formats.trajectories.headings import HEADINGS
from aeroelastic.formats.trajectories.trajectory import from_columns

_WANTED = ("time", "altitude", "speed", "mach", "density", "speed_of_sound", "temperature", "pressure")


def read_flights(root: Element, stages: list[Element]) -> tuple[tuple[Trajectory, ...], list[str]]:
    """The flights, in the file's order, and sentences on what they hold that is not used."""
    simulations = root.findall("simulations/simulation")
    if len(simulations) > MOST_FLIGHTS:
        raise InputError(f"the design has {len(simulations)} flights and the limit is {MOST_FLIGHTS}: delete some")
    flights = tuple(_flight(root, simulation, index, stages) for index, simulation in enumerate(simulations))
    ignored = []
    if any(flight.branches for flight in flights):
        ignored.append("The flight of each booster after it separates.")
    return flights, ignored


def _flight(root: Element, simulation: Element, index: int, stages: list[Element]) -> Trajectory:
    name = text_of(simulation, "name") or f"Flight {index}"
    data = simulation.find("flightdata")
    branches = simulation.findall("flightdata/databranch")
    try:
        read = [_branch(branch) for branch in branches]
    except InputError as error:
        raise InputError(f"flight {name!r}: {error.problem}") from None
    main = read[0] if read else Trajectory()
    return replace(
        main,
        name=name,
        source="OpenRocket",
        status=printable(simulation.get("status", ""), 30).lower() or None,
        altitude_reference="site",
        site=_site(simulation.find("conditions")),
        summary=None if data is None else Maxima(*(_maximum(data, key) for key in ("velocity", "mach", "altitude"))),
        separations=_separations(branches[0], stages) if branches else (),
        absent_stages=_absent_stages(root, simulation.findtext("conditions/configid")),
        branches=tuple(read) if len(read) > 1 else (),
    )


def _branch(branch: Element) -> Trajectory:
    """A branch without the columns that a flight needs has no rows, so that the stored maxima stand in for it."""
    name = printable(branch.get("name", ""))
    types = [plain_name(heading) for heading in branch.get("types", "").split(",")]
    places = {key: types.index(names[0]) for key in _WANTED if (names := [n for n in HEADINGS[key] if n in types])}
    rows = [(point.text or "").split(",") for point in branch.findall("datapoint")]
    if not rows or not {"time", "altitude"} <= places.keys() or not {"speed", "mach"} & places.keys():
        return Trajectory(name=name)
    if any(len(row) != len(types) for row in rows):
        raise InputError(f"a <datapoint> lacks some of its {len(types)} values: run the simulation again and save it")
    return replace(from_columns({key: _column(rows, place) for key, place in places.items()}), name=name)


def _column(rows: list[list[str]], place: int) -> Real:
    try:
        return np.array([float(row[place]) for row in rows])
    except ValueError:
        raise InputError("a <datapoint> holds text for a number: run the simulation again and save it") from None


def _maximum(data: Element, quantity: str) -> float | None:
    text = data.get(f"max{quantity}")
    return None if text is None or text.lower() == "nan" else parse_number(text, f"max{quantity} of <flightdata>")


def _site(conditions: Element | None) -> Site:
    if conditions is None:
        return Site()
    altitude = optional_number(conditions, "launchaltitude")
    air = conditions.find("atmosphere[@model='extendedisa']")
    if air is None:
        return Site(altitude)
    return Site(altitude, optional_number(air, "basetemperature"), optional_number(air, "basepressure"))


def _separations(branch: Element, stages: list[Element]) -> tuple[Separation, ...]:
    numbers = {stage.findtext("id") or None: index for index, stage in enumerate(stages)}
    return tuple(
        Separation(parse_number(event.get("time"), "the time of an <event>"), numbers.get(event.get("source", "")))
        for event in branch.findall("event")
        if event.get("type", "").lower().replace("_", "") == "stageseparation"
    )


def _absent_stages(root: Element, configuration: str | None) -> frozenset[int]:
    """The stages that the flight's motor configuration switches off."""
    return frozenset(
        int(parse_number(stage.get("number"), "the number of a <stage>"))
        for candidate in root.findall("rocket/motorconfiguration")
        if configuration and candidate.get("configid") == configuration.strip()
        for stage in candidate.findall("stage[@active='false']")
    )
