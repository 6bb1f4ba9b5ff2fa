"""The plain format: a table with columns x, y and then one for each mode."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from aero.arrays import Real
from aeroelastic.case import units
from aeroelastic.errors import InputError
from aeroelastic.formats.delimited import Column, Table, parse_table
from aeroelastic.formats.modes.mode_file import ModeFile, require_within_limits
from aeroelastic.formats.numerals import Decimal

_NODE_NAMES = ("node", "grid", "id", "point", "nid", "node id", "grid id", "point id", "node number", "label", "index")
_UNIT_IN_NAME = r"(?: ?/ ?| )(mm|cm|m|in|inch|inches|ft)"
_NUMBERED = re.compile(r"(\D*?) ?\d+")
_HERTZ = re.compile(r"(\d{1,9}(?:[.,]\d{1,20})?) ?hz\b", re.IGNORECASE)


def read_mode_table(text: str, path: Path, decimal: Decimal | None = None) -> ModeFile:
    """Columns x, y, an optional z and node number, and the modes. Headings may give units and frequencies."""
    table = parse_table(text, path, decimal=decimal, decimal_key="structure.decimal")
    found = {axis: _coordinate(table, axis) for axis in "xyz"}
    if not (found["x"] and found["y"]):
        headings = ", ".join(column.heading for column in table.columns[:8] if column.heading) or "no headings"
        raise InputError(f"a table of modes needs the columns x, y and then one for each mode, and this has {headings}")
    axes = [each for each in found.values() if each]
    node_column = table.find(*_NODE_NAMES)
    rest = [each for each in table.columns if each.heading and each is not node_column and each not in dict(axes)]
    if not rest and found["z"]:
        rest = [axes.pop()[0]]
    shapes, ignored = _mode_columns(rest)
    if not shapes:
        raise InputError("the table has no modes: add a column of displacements for each, with a heading")
    for column in table.columns:
        if not column.heading and column.index > 0 and any(table.text(column)):
            raise InputError(f"column {column.index + 1} has no heading: name it, or remove it")
    require_within_limits(len(table), len(shapes))

    values = table.numbers([column for column, _ in axes] + shapes)
    positions = np.zeros((len(table), 3))
    positions[:, : len(axes)] = values[:, : len(axes)]
    length_unit = _length_unit(axes, positions)
    nodes = np.arange(1, len(table) + 1)
    if node_column and all(re.fullmatch(r"[0-9]{1,15}", cell) for cell in table.text(node_column)):
        nodes = np.array(table.text(node_column), dtype=np.int64)
    frequencies = [_HERTZ.search(column.heading) for column in shapes]
    return ModeFile(
        "Table of points",
        nodes,
        positions,
        values[:, None, len(axes) :],
        np.array([float(each[1].replace(",", ".")) for each in frequencies if each]) if all(frequencies) else None,
        length_unit=length_unit,
        ignored=tuple(f"column {column.heading!r}" for column in ignored),
    )


def _coordinate(table: Table, axis: str) -> tuple[Column, str | None] | None:
    """The column of an axis and its unit, from a heading such as x, x (mm) or x_in."""
    if column := table.find(axis):
        return column, column.unit
    for column in table.columns:
        if match := re.fullmatch(axis + _UNIT_IN_NAME, column.name):
            return column, match[1]
    return None


def _mode_columns(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """The modes and the other columns. Where all are numbered alike, as w1, w2, w3, those that are not are no modes."""
    numbered = {column: match for column in columns if (match := _NUMBERED.fullmatch(column.name))}
    if len(numbered) < 2 or len({match[1] for match in numbered.values()}) > 1:
        return list(columns), []
    numbers = {column: int(column.name[len(match[1]) :]) for column, match in numbered.items()}
    if len(set(numbers.values())) < len(numbers):
        return list(columns), []
    return sorted(numbers, key=numbers.__getitem__), [column for column in columns if column not in numbered]


def _length_unit(axes: Sequence[tuple[Column, str | None]], positions: Real) -> float | None:
    """The unit of x in metres, to which the other ``positions`` are converted."""
    if not any(unit for _, unit in axes):
        return None
    sizes = []
    for column, unit in axes:
        try:
            sizes.append(units.unit_size(unit or "?", units.LENGTH))
        except ValueError:
            raise InputError(f"column {column.heading!r} has no unit of length: give one for every axis") from None
    positions[:, : len(sizes)] *= np.divide(sizes, sizes[0])
    return sizes[0]
