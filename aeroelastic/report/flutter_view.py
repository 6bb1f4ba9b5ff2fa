"""The lines, tables and figures of a flutter result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from aeroelastic.flutter.boundary import Share
from aeroelastic.flutter.result import FlutterPoint, FlutterResult
from aeroelastic.report.display import Display
from aeroelastic.report.modes_view import modes_picture, modes_table, planform_picture
from aeroelastic.report.view import Cell, Column, DataTable, Picture, View

_VARIED = {
    "speed": "The speed was raised with the Mach number and the density held.",
    "density": "The density was raised with the Mach number and the speed held.",
    "altitude": "The altitude was lowered in the standard atmosphere, below sea level if need be, at that Mach number.",
    "mach": "The Mach number and the speed were raised together in the given air.",
}
_MARGIN = (
    "The margin is the least of three ratios at the flight's Mach number: the flutter speed at that density over the "
    "speed, and the square roots of the flutter pressure at that speed and of the divergence pressure over the "
    "flight's dynamic pressure."
)
# These warnings mean that the wing may be unstable below the answer, so they stand beside it.
_CAUTIONS = ("too-few-modes", "transonic-passage", "skipped-mach", "marginal-damping")
METHOD = (
    "The structure's natural modes are coupled through the unsteady forces of linear thin-wing theory. Flutter is the "
    "lowest dynamic pressure at which the flutter determinant has a zero at a real frequency, and a count of the "
    "unstable roots just below it confirms that none was missed. Divergence is the lowest dynamic pressure at which "
    "the steady forces cancel the stiffness.",
    "The error estimate is relative, on the dynamic pressure. It covers the number of modes, the structural basis, the "
    "resolution of the air forces and their interpolation. It does not cover the inputs or linear theory itself.",
)


def flutter_view(result: FlutterResult) -> View:
    display, points = result.display, result.points
    critical = min(points, key=_severity)
    with_margin = critical.flight_dynamic_pressure is not None
    first_of_kind = {notice.code: notice.message for notice in reversed(result.warnings)}
    cautions = [first_of_kind[code] for code in _CAUTIONS if code in first_of_kind]
    return View(
        title="Flutter",
        headline=[*_headline(critical, display, len(points)), *cautions],
        tables=[_points_table(points), modes_table(critical.boundary.modes, console=False)],
        figures=_figures(result, critical),
        notes=[_VARIED[critical.varied], *([_MARGIN] if with_margin else []), *_unfound(points, display)],
        assumptions=result.assumptions,
        method=METHOD,
    )


def taking_part(shares: Sequence[Share]) -> str:
    """For example "bending 1 (60 %), torsion 1 (38 %)"."""
    return ", ".join(f"{each.label} ({100 * each.share:.0f} %)" for each in shares if each.share >= 0.03)


def _severity(point: FlutterPoint) -> tuple[float, float]:
    pressure = point.critical_pressure
    return float("inf") if point.margin is None else point.margin, float("inf") if pressure is None else pressure


def _headline(point: FlutterPoint, display: Display, count: int) -> list[str]:
    text, flutter, divergence = display.text, point.flutter, point.divergence
    where = "" if point.mach is None else f" at Mach {text(point.mach, 'mach')}"
    if point.altitude is not None:
        where += f"{' and' if where else ' at'} an altitude of {text(point.altitude, 'altitude')}"
    lines = [] if count == 1 else [f"The most critical of {count} points:"]
    if point.flight_dynamic_pressure is not None:
        against = f", against {point.margin_kind}" if point.margin_kind else ""
        unstable = " The wing is unstable in this condition." if point.margin is not None and point.margin < 1 else ""
        lines.append(f"Margin {text(point.margin, 'margin')}{where}{against}.{unstable}")
        where = " at that speed"
    if flutter is None:
        lines.append(f"No flutter{where} up to a dynamic pressure of {text(point.searched_to, 'pressure')}.")
    elif flutter.dynamic_pressure == 0:
        lines.append(f"Unstable in the thinnest air{where}, at {text(flutter.frequency_hz, 'frequency')}.")
    else:
        pressure, speed = text(flutter.dynamic_pressure, "pressure"), text(flutter.speed, "speed")
        answer = f"speed {speed}" if point.varied in ("speed", "mach") else f"dynamic pressure {pressure}"
        lines.append(f"Flutter {answer}{where}, at {text(flutter.frequency_hz, 'frequency')}.")
    if flutter is not None:
        lines.append(f"Modes that take part: {taking_part(flutter.modes)}.")
    if divergence is not None and divergence.dynamic_pressure == point.critical_pressure:
        at = f"{text(divergence.speed, 'speed')} and {text(divergence.dynamic_pressure, 'pressure')}"
        lines.insert(int(count > 1), f"Divergence comes first, at {at}.")
    return lines


def _points_table(points: Sequence[FlutterPoint]) -> DataTable:
    varied, in_flight = points[0].varied, points[0].flight_dynamic_pressure is not None
    by_speed = varied in ("speed", "mach")

    def of(part: str, name: str) -> Callable[[FlutterPoint], Cell]:
        return lambda point: getattr(getattr(point, part), name, None)

    def modes(point: FlutterPoint) -> Cell:
        return None if point.flutter is None else taking_part(point.flutter.modes)

    columns: list[tuple[Column, Callable[[FlutterPoint], Cell]] | None] = [
        (Column("Mach", "mach"), lambda point: point.mach),
        (Column("Altitude", "altitude"), lambda point: point.altitude)
        if any(point.altitude is not None for point in points)
        else None,
        (Column("Margin", "margin"), lambda point: point.margin) if in_flight else None,
        (Column("Flutter speed", "speed", console=by_speed), of("flutter", "speed")),
        (Column("Flutter pressure", "pressure"), of("flutter", "dynamic_pressure")),
        (Column("Density", "density", console=varied == "density" and not in_flight), of("flutter", "density")),
        (Column("Frequency", "frequency"), of("flutter", "frequency_hz")),
        (Column("Reduced frequency", console=False), of("flutter", "reduced_frequency")),
        (Column("Error", "percent"), of("flutter", "error_estimate")),
        (Column("Divergence speed", "speed", console=by_speed), of("divergence", "speed")),
        (Column("Divergence pressure", "pressure", console=not by_speed), of("divergence", "dynamic_pressure")),
        (Column("Searched to", "pressure", console=False), lambda point: point.searched_to),
        (Column("Theory", "text"), lambda point: point.theory),
        (Column("Modes", "text", console=False), modes),
    ]
    shown = [each for each in columns if each is not None]
    rows = [[cell(point) for _, cell in shown] for point in points]
    return DataTable("Flutter and divergence", [column for column, _ in shown], rows)


def _unfound(points: Sequence[FlutterPoint], display: Display) -> list[str]:
    """How far each search that found nothing went."""
    notes = []
    for kind, limits in (
        ("flutter", [point.searched_to for point in points if point.flutter is None]),
        ("divergence", [point.divergence_searched_to for point in points if point.divergence is None]),
    ):
        if limits:
            notes.append(f"Where no {kind} is shown, there is none below {display.text(min(limits), 'pressure')}.")
    return notes


def _figures(result: FlutterResult, point: FlutterPoint) -> list[Picture]:
    display, title, boundary = result.display, result.title, point.boundary

    def plot(name: str, caption: str, function: str, *arguments: Any) -> Picture:
        """matplotlib is imported only when a figure is drawn."""
        home = "aeroelastic.report.flutter_plots"
        return Picture(name, caption, lambda: getattr(import_module(home), function)(*arguments, title=title))

    along = (boundary, point.path, point.plotted_pressure, display, point.flutter, point.flight_dynamic_pressure)
    figures = [
        plot("damping", "True damping and frequency of the lowest modes.", "damping_figure", *along),
        plot("locus", "The roots in the complex plane, from circle to square.", "locus_figure", point, display),
    ]
    if density := point.path.density(point.flutter.dynamic_pressure if point.flutter else point.plotted_pressure):
        figures.append(plot("v-g", "The V–g curves at the same Mach number.", "vg_figure", point, density, display))
    caption = "The boundary against Mach number."
    if point.varied == "mach" and point.samples:
        figures.append(plot("boundary", caption, "climb_figure", point, display))
    elif point.varied != "mach":
        several = len({each.mach for each in result.points}) > 1
        figures.insert(
            0 if several else len(figures), plot("boundary", caption, "boundary_figure", result.points, display)
        )
    planform = boundary.wing.planform
    return [
        *figures,
        modes_picture(planform, boundary.modes, display, title),
        planform_picture(planform, display, title),
    ]
