"""Numbers as people and spreadsheets write them: either decimal mark, grouped thousands, and a unit in the cell."""

import math
import re
import unicodedata
from typing import Literal

Decimal = Literal[".", ","]

MISSING = frozenset({"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "?"})
_DASHES = str.maketrans("−–—’", "---'")
_PLAIN = re.compile(r"-?\d{1,25}(?:\.\d{1,25})?(?:[eE][-+]?\d{1,3})?", re.ASCII)
_NUMERAL = re.compile(r"([-+]?[.,]?\d[\d.,' ]*?(?:[eEdD][-+]?\d+)?) ?([^\W\d_][\w/°^·]*|°\w?)?", re.ASCII)
_FORMS: dict[Decimal, re.Pattern[str]] = {
    ".": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([,' ]\d{3})+)(\.\d*)?([eEdD][-+]?\d+)?"),
    ",": re.compile(r"[-+]?(\d*|[1-9]\d{0,2}([.' ]\d{3})+)(,\d*)?([eEdD][-+]?\d+)?"),
}


def tidy(cell: str) -> str:
    """The cell in plain characters: no padding, no invisible marks, ASCII digits and minus signs."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DASHES)
        cell = "".join(character for character in cell if unicodedata.category(character) != "Cf")
    return cell.strip()


def is_missing(cell: str) -> bool:
    return tidy(cell).lower() in MISSING


def split_numeral(cell: str) -> tuple[str, str] | None:
    """The numeral and the unit after it, which may be empty; None where the cell is no number."""
    if _PLAIN.fullmatch(cell):
        return cell, ""
    text = tidy(cell)
    if len(text) > 60:
        return None
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    match = _NUMERAL.fullmatch(text)
    if match is None or not decimal_marks(match[1]):
        return None
    return match[1], match[2] or ""


def decimal_marks(numeral: str) -> tuple[Decimal, ...]:
    """The decimal marks under which the numeral is a number: both for 12 and for 1,234, one for 0,5."""
    return tuple(mark for mark, form in _FORMS.items() if form.fullmatch(numeral))


def value_of(numeral: str, decimal: Decimal) -> float | None:
    """The numeral's value under that decimal mark; None if it has none that is finite."""
    if not _FORMS[decimal].fullmatch(numeral):
        return None
    digits = re.sub("[,' ]" if decimal == "." else "[.' ]", "", numeral)
    value = float(digits.replace(",", ".").lower().replace("d", "e"))
    return value if math.isfinite(value) else None
