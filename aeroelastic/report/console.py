"""A view as plain text for a terminal."""

import textwrap
from collections.abc import Sequence
from unicodedata import combining, east_asian_width

from aeroelastic.report.display import Display
from aeroelastic.report.text import printable
from aeroelastic.report.view import Column, DataTable, View

_GAP = "  "
_NARROWEST_TEXT = 14


def view_text(view: View, display: Display, title: str = "", width: int = 80) -> str:
    """The answer first, then the tables, the notes and the assumptions."""
    blocks = [wrapped(f"{view.title}: {title}" if title else view.title, width)]
    headline = list(view.headline)
    if view.verdict and not (headline and view.verdict in headline[0].lower()[:30]):
        headline.insert(0, f"Verdict: {view.verdict.upper()}")
    blocks.append("\n".join(wrapped(line, width) for line in headline))
    blocks += [table_text(table, display, width) for table in view.tables if table.console and len(table.rows)]
    blocks.append("\n".join(wrapped(note, width) for note in view.notes))
    if view.assumptions:
        blocks.append(
            "\n".join(["Assumed:", *(wrapped(each, width, "- ") for each in dict.fromkeys(view.assumptions))])
        )
    return "\n\n".join(block for block in blocks if block) + "\n"


def wrapped(text: str, width: int, bullet: str = "") -> str:
    """A paragraph, in which no key, path or option is split."""
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=bullet,
        subsequent_indent=" " * min(len(bullet), 2),
        break_long_words=False,
        break_on_hyphens=False,
    )


def table_text(table: DataTable, display: Display, width: int = 80) -> str:
    """Aligned columns, with units under the headings. Headings fold, and then long text, to fit the width."""
    shown = [index for index, column in enumerate(table.columns) if column.console]
    columns = [table.columns[index] for index in shown]
    body = [[printable(table.columns[index].text(row[index], display)) for index in shown] for row in table.rows]
    headings = [printable(column.heading) for column in columns]
    units = [display.unit(column.kind) for column in columns]
    widths = _widths(columns, headings, [units, *body], width)

    def lines(cells: Sequence[str], from_bottom: bool = False) -> list[str]:
        folded = [
            [cell] if _width(cell) <= room else textwrap.wrap(cell, room)
            for cell, room in zip(cells, widths, strict=True)
        ]
        height = max(map(len, folded))
        blank = [[""] * (height - len(each)) for each in folded]
        filled = [gap + each if from_bottom else each + gap for each, gap in zip(folded, blank, strict=True)]
        return [_GAP.join(map(_padded, parts, widths, columns)).rstrip() for parts in zip(*filled, strict=True)]

    text = [wrapped(table.title, width), *lines(headings, from_bottom=True), *(lines(units) if any(units) else [])]
    text.append(_GAP.join("-" * room for room in widths))
    text += [line for row in body for line in lines(row)]
    return "\n".join(filter(None, [*text, wrapped(table.note, width)]))


def _widths(columns: list[Column], headings: list[str], rows: list[list[str]], width: int) -> list[int]:
    cells = [max(_width(row[index]) for row in rows) for index in range(len(columns))]
    words = [max(map(_width, heading.split()), default=1) for heading in headings]
    widths = [max(cell, _width(heading), 1) for cell, heading in zip(cells, headings, strict=True)]
    with_folded_headings = [max(pair) for pair in zip(cells, words, strict=True)]
    with_folded_text = [
        min(room, _NARROWEST_TEXT) if column.kind == "text" else room
        for room, column in zip(with_folded_headings, columns, strict=True)
    ]
    for least in (with_folded_headings, with_folded_text):
        while (excess := sum(widths) + len(_GAP) * (len(widths) - 1) - width) > 0:
            index = max(range(len(widths)), key=lambda each: widths[each] - least[each])
            if (spare := widths[index] - least[index]) <= 0:
                break
            widths[index] -= spare if least is with_folded_headings else min(excess, (spare + 1) // 2)
    return widths


def _padded(text: str, room: int, column: Column) -> str:
    space = " " * (room - _width(text))
    return text + space if column.kind == "text" else space + text


def _width(text: str) -> int:
    """How many cells of a terminal the text fills."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(each) else 2 if east_asian_width(each) in "WF" else 1 for each in text)
