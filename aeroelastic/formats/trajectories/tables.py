"""A trajectory from a table of text, as OpenRocket, RASAero II, RocketPy or a person writes it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from aero.arrays import Real
from aeroelastic.errors import InputError
from aeroelastic.formats.delimited import Column, Table, read_table
from aeroelastic.formats.numerals import Decimal, split_numeral
from aeroelastic.formats.trajectories.columns import KINDS, Match, headings_of, match_columns, stated_reference
from aeroelastic.formats.trajectories.trajectory import Reference, Separation, Site, Trajectory, from_columns

_SEPARATION = re.compile(r"STAGE.SEPARATION.*?t\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_ROCKETPY_DEFAULT = ("time", "x", "y", "z", "e0", "e1", "e2", "e3", "w1", "w2", "w3", "", "", "")
_COMPONENTS = (("vertical_speed", "vx", "vy"), ("vertical_speed", "lateral_speed"))
_AIR = ("density", "speed_of_sound", "temperature", "pressure")


def read_trajectory(
    path: str | Path,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: Decimal | None = None,
) -> Trajectory:
    """The flight in a CSV file. ``columns`` and ``units``, by quantity, settle what its header does not."""
    table = read_table(path, decimal=decimal, decimal_key="flight.decimal")
    try:
        return replace(trajectory_of(table, columns or {}, units or {}), name=Path(path).name)
    except InputError as error:
        raise InputError(error.problem, error.key, error.file or path, error.line) from None


def trajectory_of(table: Table, chosen: Mapping[str, str | int], units: Mapping[str, str]) -> Trajectory:
    table = _with_full_header(table, checked=not chosen)
    matches = _needed(match_columns(table, chosen, units), table)
    numbers = table.numbers([match.column for match in matches.values()], allow_missing=True)
    values = {key: match.in_si(numbers[:, place]) for place, (key, match) in enumerate(matches.items())}
    if parts := [values.pop(key) for key in ("vertical_speed", "lateral_speed", "vx", "vy") if key in values]:
        values["speed"] = np.linalg.norm(parts, axis=0)
    flight = from_columns(values, table.lines)

    source = _source(table)
    reference: Reference | None = stated_reference(matches["altitude"])  # type: ignore[assignment]
    if reference is None and source != "CSV":
        reference = "sea-level" if matches["altitude"].column.name == "z" else "site"
    used = {match.column.index for match in matches.values()}
    unused = [column.heading for column in table.columns if column.heading and column.index not in used]
    outdated = any(re.search(r"\((out ?of ?date|outdated)", note, re.IGNORECASE) for _, note in table.notes[:3])
    return replace(
        flight,
        source=source,
        altitude_reference=reference,
        site=Site(float(flight.altitude[0]) if source == "RocketPy" and reference == "sea-level" else None),
        status="outdated" if outdated else None,
        separations=_separations(table, values["time"]),
        columns=tuple(f"{key.replace('_', ' ')} from {match.label}" for key, match in matches.items()),
        ignored=(f"The columns {', '.join(unused)}.",) if unused else (),
        doubts=flight.doubts + _check_units(flight, matches),
    )


def _with_full_header(table: Table, checked: bool) -> Table:
    """RocketPy's default export leaves the three velocities, which follow Z, out of its header."""
    columns = table.columns
    if tuple(column.name for column in columns[:14]) == _ROCKETPY_DEFAULT:
        velocities = [Column(0, f"V{axis} (m/s)", f"v{axis}", "m/s") for axis in "xyz"]
        full = [*columns[:4], *velocities, *columns[4:11], *columns[14:]]
        return replace(table, columns=tuple(replace(column, index=index) for index, column in enumerate(full)))
    named = max((column.index + 1 for column in columns if column.heading), default=0)
    if checked and 0 < named < len(columns):
        numerals = sum(split_numeral(cell) is not None for cell in table.text(columns[named])[:200])
        if 2 * numerals > min(len(table), 200):
            raise InputError(
                f"the header names {named} columns and the rows hold more, so it is not clear which is which: "
                "mend the header, part cells by semicolons if commas are decimal, or give the columns' numbers",
                "flight.columns",
            )
    return table


def _needed(matches: dict[str, Match], table: Table) -> dict[str, Match]:
    """The columns to read, of all that were recognised."""
    if "altitude_above_sea" in matches:
        matches["altitude"] = matches["altitude_above_sea"]
    for key in ("time", "altitude"):
        if key not in matches:
            problem = f"no column is known as the {key}: give its heading or number; the file has {headings_of(table)}"
            raise InputError(problem, f"flight.columns.{key}")
    # The fin feels its speed through the air. A Mach number already holds the wind.
    if "airspeed" in matches and not {"speed", "mach"} <= matches.keys():
        matches["speed"] = matches["airspeed"]
    motion: tuple[str, ...] = ("speed",)
    if "speed" not in matches:
        motion = next((parts for parts in _COMPONENTS if set(parts) <= matches.keys()), ())
    # Air data are an extra, and without a unit they are not worth the risk.
    air = [key for key in _AIR if key in matches and (matches[key].unit or key in ("density", "speed_of_sound"))]
    return {key: matches[key] for key in ("time", "altitude", *motion, "mach", *air) if key in matches}


def _source(table: Table) -> str:
    names = {column.name for column in table.columns}
    if {"stage time", "vel-v"} & names:
        return "RASAero II"
    if "z" in names and {"e0", "speed - velocity magnitude", "freestream speed", "mach number"} & names:
        return "RocketPy"
    events = any(re.search(r"Event \w+ occurred", note) for _, note in table.notes)
    if events or {"total velocity", "gesamtgeschwindigkeit", "position east of launch"} & names:
        return "OpenRocket"
    return "CSV"


def _separations(table: Table, time: Real) -> tuple[Separation, ...]:
    """From OpenRocket's event lines, or from each change in RASAero's column of stages."""
    times = [float(found[1].replace(",", ".")) for _, note in table.notes if (found := _SEPARATION.search(note))]
    if not times and (column := table.find("stage")) is not None:
        stages = [(t, cell.upper()) for t, cell in sorted(zip(time, table.text(column), strict=True)) if cell]
        # Flight computers also have a "stage", for boost, coast and descent, which parts nothing.
        if all(re.fullmatch(r"S|B\d?", cell) for _, cell in stages):
            times = [float(t) for (_, before), (t, after) in pairwise(stages) if after != before and np.isfinite(t)]
    return tuple(Separation(moment) for moment in sorted(times))


def _check_units(flight: Trajectory, matches: Mapping[str, Match]) -> tuple[str, ...]:
    """Refuse units that the motion contradicts, and say which were taken to be SI."""
    bare = {match.key: match for match in matches.values() if match.unit is None and match.quantity in KINDS}
    doubts = []
    if bare:
        taken = ", ".join(f"{match.label} in {KINDS[match.quantity].bare_unit}" for match in bare.values())
        doubts.append(f"The file gives no unit, so it is read with {taken}. If that is wrong, set flight.units.")
    speed = flight.speed if flight.mach is None else 340 * flight.mach
    if speed is None:
        return tuple(doubts)
    step, pace = np.diff(flight.time), (speed[1:] + speed[:-1]) / 2
    fast = (step > 0) & (pace > 0.5 * speed.max())
    if fast.sum() >= 8:
        climb = float(np.median(np.abs(np.diff(flight.altitude))[fast] / (step * pace)[fast]))
        cause = f"the altitude changes {climb:.3g} times as fast as the rocket flies"
        if 2.5 < climb < 3.5 and "altitude" in bare:
            raise InputError(f'{cause}, as it would in feet: give its unit, "ft" or "m"', "flight.units.altitude")
        if climb > 1.3:
            doubts.append(f"Check the units of time, altitude and speed: {cause}.")
    return tuple(doubts)
