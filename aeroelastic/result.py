"""What every analysis returns."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from aero.errors import Notice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from aeroelastic.case.case import Case
    from aeroelastic.report.display import Display
    from aeroelastic.report.view import View

JSON_FORMAT = 1
LARGEST_MARGIN = 10.0
"""Where the search for a margin ends. Beyond it a margin is None."""
HIDDEN = {"json": False}
"""Keeps a dataclass's field out of the JSON: ``wing: Wing = field(metadata=HIDDEN, repr=False)``."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The answer of an analysis, in SI units. Its attributes are named as in the JSON."""

    warnings: tuple[Notice, ...] = ()
    title: str = field(default="", metadata=HIDDEN)
    """The case's title."""
    units: str = field(default="metric", metadata=HIDDEN, repr=False)
    """The units of tables and figures: "metric" or "imperial"."""
    source: Case | None = field(default=None, metadata=HIDDEN, repr=False)
    """The case that was run."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON object: plain lists and dictionaries, with None for what does not exist."""
        values = _visible_fields(self)
        warnings = values.pop("warnings")
        return {"format": JSON_FORMAT, **values, "warnings": warnings}

    def view(self) -> View:
        """The lines, tables and figures that present this result."""
        raise NotImplementedError

    def plot(self, name: str | None = None) -> Figure:
        """The main figure, or the one called ``name``."""
        return self.view().figure(name).draw()

    def write_csv(self, path: str | Path) -> None:
        """Write the main table, in the case's units."""
        from aeroelastic.report.files import write_file
        from aeroelastic.report.spreadsheet import csv_text

        delimiter = "\t" if Path(path).suffix.lower() == ".tsv" else ","
        write_file(Path(path), csv_text(self.view().csv_table(), self.display, delimiter).encode())

    def write_report(self, path: str | Path) -> None:
        """Write one self-contained HTML page, with every input, assumption, figure and warning."""
        from aeroelastic.report.files import write_file
        from aeroelastic.report.page import page_html

        write_file(Path(path), page_html(self).encode())

    def __str__(self) -> str:
        """What the command prints, and then the warnings."""
        from aeroelastic.report.console import view_text, wrapped

        warnings = [wrapped(each.message, 80, "warning: ") for each in self.warnings]
        return "\n".join([view_text(self.view(), self.display, self.title), *warnings]).rstrip()

    @property
    def display(self) -> Display:
        """Turns SI values into the case's units."""
        from aeroelastic.report.display import Display

        return Display(self.units)

    @property
    def exit_status(self) -> int:
        """1 where there is a verdict other than ``pass``, and else 0."""
        return int(getattr(self, "verdict", None) not in (None, "pass"))


class _Warning(Protocol):
    @property
    def code(self) -> str: ...

    @property
    def message(self) -> str: ...


def distinct(*groups: Iterable[_Warning]) -> tuple[Notice, ...]:
    """The warnings of the air and of the structure as one kind, in order and without repeats."""
    return tuple(dict.fromkeys(Notice(each.code, each.message) for group in groups for each in group))


def first_of_each_kind(*groups: Iterable[Notice]) -> list[Notice]:
    """All of the first group's warnings, and from each later group those whose code no earlier group has."""
    merged: list[Notice] = []
    for group in groups:
        said = {notice.code for notice in merged}
        merged += [notice for notice in group if notice.code not in said]
    return merged


def plain(value: Any) -> Any:
    """``value`` as JSON holds it. NaN and infinities become None, and a complex number ``[real, imaginary]``."""
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind == "f" and np.isfinite(value).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, complex):
        return [plain(value.real), plain(value.imag)]
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, Result):
        return value.to_dict()
    if is_dataclass(value):
        return _visible_fields(value)
    if isinstance(value, PurePath):
        return str(value)
    raise TypeError(f"JSON has no form for {type(value).__name__}: mark the field as HIDDEN")


def _visible_fields(value: Any) -> dict[str, Any]:
    return {each.name: plain(getattr(value, each.name)) for each in fields(value) if each.metadata.get("json", True)}
