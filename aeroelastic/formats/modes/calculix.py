"""CalculiX's result file, .frd, in its two text forms. Shells come as solids, with nodes on both faces."""

import re

import numpy as np

from aero.arrays import Real
from aeroelastic.errors import InputError
from aeroelastic.formats.modes.mode_file import (
    ModeFile,
    NodalMode,
    Numbers,
    require_within_limits,
    rows_of,
    stack_modes,
)

_BLOCK_START = re.compile(r"^ {2,4}(?:2C|100C|1PGM|1PSTEP).*", re.MULTILINE)
# Numbers run together, and builds for Windows write three digits of exponent.
_VALUE = r" *(-?\d\.\d{1,20}E[-+]\d{2,3})(?!\.)"
_ROW = re.compile(rf"^ -1 {{0,10}}(\d{{1,10}}?){_VALUE}{_VALUE}{_VALUE} *$", re.MULTILINE)


def read_calculix(text: str) -> ModeFile:
    """The nodes, and the DISP blocks of a frequency step."""
    geometry, mass, others = None, None, set()
    modes: list[NodalMode] = []
    position = 0
    while match := _BLOCK_START.search(text, position):
        header, position = match[0], match.end()
        if header.lstrip().startswith("1P"):
            mass = _number(header[10:], text, position) if "1PGM" in header else None
            continue
        if header[73:75].strip() in ("2", "3"):
            raise InputError("the results are binary: ask for them with *NODE FILE, not *NODE OUTPUT")
        if (end := text.find("\n -3", position)) < 0:
            raise InputError("the file is cut short: let the run finish", line=_line(text, position))
        if header.lstrip().startswith("2C"):
            geometry = _rows(text, position, end)
        elif "MODAL" in header[57:] and text.startswith("\n -4  DISP ", position):
            frequency = _number("".join(header[12:].split()[:1]), text, position)
            if modes and frequency < modes[-1].frequency_hz * (1 - 1e-6):
                raise InputError("the file has several frequency steps: keep one", line=_line(text, position))
            modes.append(NodalMode(*_rows(text, position, end), frequency, mass))
            require_within_limits(modes=len(modes))
        elif text.startswith("\n -4  DISPI", position):
            raise InputError("the modes are complex: run a plain *FREQUENCY step", line=_line(text, position))
        elif name := re.match(r"\n -4 +([A-Z]{1,8})", text[position : position + 20]):
            others.add(name[1])
        position = end
    if geometry is None or not modes:
        raise InputError("the file has no mode shapes: run a *FREQUENCY step with *NODE FILE and U")
    nodes, displacements, frequencies, masses = stack_modes(modes)
    positions = geometry[1][rows_of(nodes, geometry[0])]
    ignored = tuple(f"other {name} results" for name in sorted(others))
    return ModeFile("CalculiX results", nodes, positions, displacements, frequencies, masses, ignored=ignored)


def _rows(text: str, start: int, end: int) -> tuple[Numbers, Real]:
    """The node and the three values of each row of a block."""
    count = text.count("\n -1", start, end)
    require_within_limits(count)
    rows = _ROW.findall(text, start, end)
    if len(rows) != count or not rows:
        problem = "a row of this block is not a node with three numbers: check the run that wrote it"
        raise InputError(problem, line=_line(text, start))
    values = np.array(rows, dtype=float)
    return values[:, 0].astype(np.int64), values[:, 1:]


def _number(field: str, text: str, position: int) -> float:
    try:
        return float(field)
    except ValueError:
        raise InputError("the heading lacks its number: check the file", line=_line(text, position)) from None


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
