"""A table as CSV."""

import csv
import io
import math
from numbers import Integral

from aeroelastic.report.display import Display
from aeroelastic.report.text import printable
from aeroelastic.report.view import Cell, DataTable

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_text(table: DataTable, display: Display, delimiter: str = ",") -> str:
    """One row of headings with their units, then the values to ten digits. What does not exist is an empty cell."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    kinds = [column.kind for column in table.columns]
    writer.writerow(_ascii_label(column.heading, display.unit(column.kind)) for column in table.columns)
    writer.writerows(
        [csv_cell(cell, kind, display) for cell, kind in zip(row, kinds, strict=True)] for row in table.rows
    )
    return stream.getvalue()


def csv_cell(cell: Cell, kind: str, display: Display) -> str:
    """A number in the unit of its kind, or text that no spreadsheet takes for a formula."""
    if isinstance(cell, str):
        return _inert(cell)
    if cell is None or not math.isfinite(cell):
        return ""
    value = display.value(cell, kind)
    return str(value) if isinstance(value, Integral) else f"{value:.10g}"


def _inert(text: str) -> str:
    text = printable(text)
    # A spreadsheet that splits at semicolons starts a new cell after each one.
    parts = ["'" + part if part.lstrip(' "').startswith(_FORMULA_STARTS) else part for part in text.split(";")]
    return ";".join(parts)


def _ascii_label(heading: str, unit: str) -> str:
    """Spreadsheets guess a file's encoding, so units are spelt in ASCII."""
    unit = unit.replace("²", "^2").replace("³", "^3").replace("·", " ")
    return _inert(f"{heading} ({unit})" if unit else heading)
