"""The flights of a case, and the part of them that each stage flies."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aero import Notice
from aeroelastic.case.document import is_rocket_file
from aeroelastic.case.fields import locate
from aeroelastic.case.flight import FlightTable
from aeroelastic.case.rocket import rocket_at
from aeroelastic.errors import InputError
from aeroelastic.flight.air import Flown, flown
from aeroelastic.flight.conditions import Conditions
from aeroelastic.flight.result import FlightSummary
from aeroelastic.formats.rockets import Rocket
from aeroelastic.formats.rockets.design import pick
from aeroelastic.formats.trajectories import Separation, Trajectory, read_trajectory

if TYPE_CHECKING:
    from aeroelastic.case.case import Case

_DIPS = (0.9, 1.4)  # the Mach numbers between which the boundary has its dips
_COARSEST_STEP = 0.25  # of Mach number, between two rows there


@dataclass(frozen=True, eq=False)
class Flights:
    trajectories: tuple[Trajectory, ...]
    flown: tuple[Flown, ...]
    warnings: tuple[Notice, ...]

    @property
    def summaries(self) -> tuple[FlightSummary, ...]:
        return tuple(
            FlightSummary(
                name=flight.name,
                source=flight.source,
                rows=len(flight),
                bound=not len(flight),
                status=flight.status,
                max_speed=float(each.conditions.speed.max()),
                max_mach=float(each.conditions.mach.max()),
                max_dynamic_pressure=float(each.conditions.dynamic_pressure.max()),
                air=each.air,
            )
            for flight, each in zip(self.trajectories, self.flown, strict=True)
        )

    def of_stage(self, stage: int, rocket: Rocket | None) -> tuple[Conditions | None, tuple[Notice, ...]]:
        """The conditions that a stage meets until it separates; None if it is on the rocket in no flight."""
        parts, unknown = [], []
        for flight, each in zip(self.trajectories, self.flown, strict=True):
            if stage not in flight.absent_stages:
                end = _leaves_at(flight, stage, rocket) if rocket and stage else math.inf
                parts.append(each.conditions.until(end))
                unknown += [flight.name] if stage and len(flight) and math.isinf(end) else []
        message = (
            f"It is not known when stage {stage} separates in {_listed(unknown)}, so its fins are judged over the "
            "whole flight. flight.separation_times gives the times."
        )
        return Conditions.joined(parts) if parts else None, (Notice("no-separation", message),) if unknown else ()


def flights_of(case: Case, given: Any = None) -> Flights:
    """The case's flights, or the ``given`` one: a `Trajectory` or a RocketPy ``Flight``."""
    table = case.spec.flight
    found, file = ([_as_trajectory(given)], None) if given is not None else _read(case, table)
    if table.separation_times is not None:
        separations = tuple(Separation(time) for time in table.separation_times)
        found = [replace(flight, separations=separations) for flight in found]
    usable = [flight for flight in found if len(flight) or flight.maxima.speed or flight.maxima.mach]
    if not usable:
        raise InputError(
            "no flight is stored with the design: run a simulation and save it with its data, "
            "or export a trajectory and add --set flight.file=FLIGHT.csv",
            "flight.file",
            file,
        )
    try:
        airs = tuple(flown(each, i, table.launch_altitude, table.altitude_reference) for i, each in enumerate(usable))
    except InputError as error:
        raise InputError(error.problem, error.key, file) from None
    if not any(each.conditions.dynamic_pressure.max() > 0 for each in airs):
        raise InputError("the rocket never moves through air: check the speed and the altitude", "flight", file)
    unused = [flight.name for flight in found if flight not in usable]
    warnings = (*_doubts(usable, airs, unused), *(warning for each in airs for warning in each.warnings))
    return Flights(tuple(usable), airs, warnings)


def trajectory_in(path: Path, table: FlightTable) -> Trajectory:
    """A trajectory file, read as ``[flight]`` says."""
    columns, units = (each.model_dump(exclude_none=True) if each else {} for each in (table.columns, table.units))
    return read_trajectory(path, columns=columns, units=units, decimal=table.decimal)


def stored_flights(case: Case) -> list[Trajectory]:
    """The flights that the case names, as they were read."""
    return _read(case, case.spec.flight)[0]


def _as_trajectory(given: Any) -> Trajectory:
    return given if isinstance(given, Trajectory) else Trajectory.from_rocketpy(given)


def _read(case: Case, table: FlightTable) -> tuple[list[Trajectory], Path | None]:
    if table.time is not None and table.altitude is not None:
        try:
            inline = Trajectory.from_arrays(table.time, table.altitude, speed=table.speed, mach=table.mach)
        except InputError as error:
            raise InputError(error.problem, "flight") from None
        return [replace(inline, name="the case's points", source="case")], None
    path = case.rocket_file if table.file is None else locate(table.file, case.folder)
    if path is None:
        raise InputError('is missing: name a trajectory or a rocket file, such as "flight.csv"', "flight.file")
    if is_rocket_file(path):
        flights = list(rocket_at(path).flights)
    else:
        flights = [trajectory_in(path, table)]
        # RASAero's export leaves out the launch site, which its design has.
        site = rocket_at(case.rocket_file).site if case.rocket_file and flights[0].source == "RASAero II" else None
        flights = [replace(flights[0], site=site)] if site else flights
    if table.simulation is not None:
        flights = [
            flights[pick([each.name for each in flights], table.simulation, "flight", "flight.simulation", path)]
        ]
    return flights, path


def _leaves_at(flight: Trajectory, stage: int, rocket: Rocket) -> float:
    """When a stage leaves. Events that do not name their stage drop the stages in turn, from the bottom up."""
    if named := [event.time for event in flight.separations if event.stage == stage]:
        return max(named)
    if rocket.has_parallel_stages and flight.source == "OpenRocket":
        return math.inf
    if above := [event.time for event in flight.separations if event.stage is not None and event.stage < stage]:
        return min(above)
    times = sorted(event.time for event in flight.separations)
    below = sum(each not in flight.absent_stages for each in range(stage + 1, rocket.stages))
    return times[below] if below < len(times) else math.inf


def _doubts(flights: list[Trajectory], airs: tuple[Flown, ...], unused: list[str]) -> list[Notice]:
    doubts = [Notice("trajectory", f"{flight.name}: {doubt}") for flight in flights for doubt in flight.doubts]
    coarse = [flight.name for flight, each in zip(flights, airs, strict=True) if _is_coarse(each.conditions)]
    for code, names, message in (
        (
            "outdated",
            [flight.name for flight in flights if flight.status == "outdated"],
            "The design has changed since these flights were simulated: {}. Run them again and save the file.",
        ),
        (
            "summary-only",
            [flight.name for flight in flights if not len(flight)],
            "Only the maxima are stored of {}, so the margin is a lower bound: every speed up to the greatest is flown "
            "in the launch site's air. Save the file with all simulated data for the true margin.",
        ),
        ("not-simulated", unused, "These flights have no results and are not judged: {}. Run them and save the file."),
        (
            "coarse-trajectory",
            coarse,
            f"In {{}} the Mach number steps by more than {_COARSEST_STEP} where the boundary has its dips, from "
            f"{_DIPS[0]} to {_DIPS[1]}. Only rows are judged, and the margin may be far less between them: give more.",
        ),
    ):
        doubts += [Notice(code, message.format(_listed(names)))] if names else []
    return doubts


def _is_coarse(at: Conditions) -> bool:
    low, high = np.minimum(at.mach[:-1], at.mach[1:]), np.maximum(at.mach[:-1], at.mach[1:])
    return bool(((high - low > _COARSEST_STEP) & (high > _DIPS[0]) & (low < _DIPS[1])).any())


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:4])) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
