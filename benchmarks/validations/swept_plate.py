"""The 15° swept plate of NACA RM L55E11 against ZAERO: flutter points, and the generalized forces at Mach 1.3."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np

from aeroelastic.flutter import Boundary
from aeroelastic.report.style import colour, new_figure
from benchmarks.validations.data import INCH, SLINCH, read_header, read_rows, swept_wing
from benchmarks.validations.lattice import lattice_flutter
from benchmarks.validations.page import Part, change, table, with_frequency

TOLERANCE = 0.003
DAMPING_RATIO = 0.005  # half the decks' structural damping, g = 0.01
METHODS = {"ZONA7": "flat", "ZONA7U": "with thickness"}


def compare(folder: Path) -> Part:
    forces, figure = _forces(folder)
    tables = {"swept-flutter": _flutter(folder), "swept-forces": forces}
    if find_spec("panelaero"):
        tables["swept-lattice"] = _lattice(folder)
    return Part(tables, {"validation-swept-forces": figure})


def _flutter(folder: Path) -> str:
    rows = []
    for run in read_rows(folder / "validation" / "swept15_flutter.csv"):
        if run["solution"] != "g":
            continue
        thick = run["method"] == "ZONA7U"
        wing = swept_wing(folder, run["material"], thick, damping_ratio=DAMPING_RATIO, tolerance=TOLERANCE)
        onset = Boundary(wing, float(run["mach"])).by_speed(float(run["density_lbf_s2_in4"]) * SLINCH / INCH**3).onset
        speed = INCH * float(run["speed_in_s"])
        rows.append(
            [
                run["mach"],
                "with thickness" if thick else "flat",
                f"{run['method']}, {run['boxes_chord']} × {run['boxes_span']} boxes",
                with_frequency(speed, float(run["frequency_hz"])),
                with_frequency(onset.speed, onset.frequency_hz),
                change(onset.speed, speed),
                f"{100 * onset.error_estimate:.1f} %",
            ]
        )
    return table(
        ["Mach", "section", "method", "ZAERO, m/s (Hz)", "computed, m/s (Hz)", "speed", "error estimate"], rows
    )


def _lattice(folder: Path) -> str:
    """The subsonic point, on the deck's boxes and on finer ones."""
    run = next(run for run in read_rows(folder / "validation" / "swept15_flutter.csv") if run["method"] == "ZONA6")
    wing, mach = (
        swept_wing(folder, run["material"], damping_ratio=DAMPING_RATIO, tolerance=TOLERANCE),
        float(run["mach"]),
    )
    onset = Boundary(wing, mach).by_speed(float(run["density_lbf_s2_in4"]) * SLINCH / INCH**3).onset
    points = {f"{4 * n} × {6 * n} boxes": lattice_flutter(wing, mach, onset, 4 * n, 6 * n) for n in (1, 2, 4)}
    _, medium, fine = np.array(list(points.values()))
    points["extrapolated, linearly in the box size"] = 2 * fine - medium
    rows = ([name, with_frequency(*point), change(onset.speed, point[0])] for name, point in points.items())
    return table(["doublet lattice", "flutter, m/s (Hz)", "`lifting-surface` beside it"], rows)


def _forces(folder: Path):
    entries = read_rows(folder / "validation" / "swept15_gaf_M1.3_zaero.csv")
    k = np.unique([float(entry["k"]) for entry in entries])
    header = read_header(folder / "validation" / "swept15_modes_aluminium.csv")
    roots = np.sqrt(SLINCH * header["generalised_mass_lbf_s2_per_in"])
    figure, panels = new_figure(2, 2, height=4.6, sharex=True)
    rows = []
    for index, (method, section) in enumerate(METHODS.items()):
        published = np.zeros((len(k), 4, 4), dtype=complex)
        for entry in (entry for entry in entries if entry["method"] == method):
            place = np.searchsorted(k, float(entry["k"])), int(entry["row"]) - 1, int(entry["col"]) - 1
            published[place] = complex(float(entry["real"]), float(entry["imag"]))
        wing = swept_wing(folder, "aluminium", method == "ZONA7U", tolerance=TOLERANCE)
        # From modes of unit generalized mass in SI, to the deck's modes and inches.
        computed = wing.forces(1.3, wing.modes(4)).harmonic(k) * np.outer(roots, roots) / INCH
        errors = np.linalg.norm(computed - published, axis=(1, 2)) / np.linalg.norm(published, axis=(1, 2))
        rows.append([f"{section}, against {method}", *(f"{100 * error:.1f} %" for error in errors)])
        for axes, (name, part, column) in zip(panels, _CURVES, strict=True):
            axes.plot(k, part(computed[:, 1, column]), color=colour(index), label=section)
            axes.plot(k, part(published[:, 1, column]), "o", color=colour(index), markersize=4, label=method)
            axes.set_ylabel(f"{name} $Q_{{2{column + 1}}}$, in")
    for axes in panels[2:]:
        axes.set_xlabel("reduced frequency k")
    panels[0].legend(fontsize=8, ncols=2)
    return table(["k", *(f"{each:g}" for each in k)], rows), figure


_CURVES = [("real", np.real, 0), ("real", np.real, 1), ("imaginary", np.imag, 0), ("imaginary", np.imag, 1)]
