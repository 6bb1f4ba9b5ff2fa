"""The numbers in the papers behind the theories, and the theories against each other."""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

import aero
import aeroelastic
from aero.triangular import total_coefficients
from aeroelastic.report.style import new_figure
from benchmarks.validations.data import read_rows
from benchmarks.validations.page import Part, table

STUDY = Path(__file__).parents[2] / "examples" / "study_a453.toml"
THEORIES = {
    "`strip`": aero.provider("strip"),
    "the paper's procedure": aero.provider(
        "rectangular-sections", series_order=7, series_axis=0.341, span_rule="simpson"
    ),
    "`rectangular-sections`": aero.provider("rectangular-sections"),
    "`rectangular`": aero.provider("rectangular"),
    "`lifting-surface`": aero.provider("lifting-surface"),
}


def compare(folder: Path) -> Part:
    """All that needs no outside data."""
    case = aeroelastic.load(STUDY)
    machs = case.data["flow"]["mach"]
    # The case file has bω_α = 50 m/s.
    speeds = {
        name: np.array([point.flutter.speed / 50 for point in case.flutter(provider=theory).points])
        for name, theory in THEORIES.items()
    }
    study = table(
        ["Mach", *speeds], ([f"{number:.3f}" for number in row] for row in zip(machs, *speeds.values(), strict=True))
    )
    figure, (axes,) = new_figure(height=3.2)
    for (name, speed), style in zip(speeds.items(), ["s:", "^--", "v-.", "o-", "k+"], strict=True):
        axes.plot(machs, speed, style, markersize=9 if style == "k+" else 4, label=name.strip("`"))
    axes.set(xlabel="Mach number", ylabel=r"flutter speed, $V/b\omega_\alpha$", ylim=0)
    axes.legend(fontsize=8, loc="lower right")
    ratios = speeds["`strip`"] / speeds["the paper's procedure"]
    published = table(["source", "quantity", "published", "computed"], _published(ratios[0], ratios[-1]))
    return Part({"papers": published, "study": study}, {"validation-study": figure})


def compare_with_tables(folder: Path) -> Part:
    """Table I of TN 3286 as printed, and matrices from an independent implementation of the same theories."""
    groups = defaultdict(list)
    for row in read_rows(folder / "reference" / "tn3286_table1.csv"):
        groups[float(row["mach"]), *(int(row[index]) for index in "lnjg")].append([row["chords"], row["scanned"]])
    misses = []
    for (mach, *powers), entries in groups.items():
        chords, printed = np.array(entries, dtype=float).T
        misses.extend(np.abs(printed / aero.indicial_force(*powers, mach=mach, aspect_ratio=4, chords=chords) - 1))
    bounds = (0.0005, 0.002, 0.01, 0.05)
    shares = [f"{100 * np.mean(np.less(misses, bound)):.1f} %" for bound in bounds]
    table_one = table(
        ["readable entries", *(f"within {100 * bound:g} %" for bound in bounds)], [[f"{len(misses):,}", *shares]]
    )

    rectangles, triangles = (
        _matrices(folder / "reference" / f"{name}_forces.csv") for name in ("rectangle", "triangle")
    )
    rows = []
    for wing, theory, matrices in [
        ("rectangles", "rectangular", rectangles),
        ("rectangles", "lifting-surface", rectangles),
        ("triangles", "triangular", triangles),
        ("triangles", "lifting-surface", triangles),
    ]:
        errors = []
        for (span, mach, k), reference in matrices.items():
            planform = aero.Planform.trapezoid(*((1, 1, span) if wing == "rectangles" else (1, 0, span, 1)))
            forces = aero.provider(theory).forces(planform, _monomials, mach, tolerance=0.001).harmonic(k)
            errors.append(np.linalg.norm(forces - reference) / np.linalg.norm(reference))
        rows.append([wing, f"`{theory}`", len(errors), f"{np.median(errors):.0e}", f"{max(errors):.0e}"])
    return Part({"table-one": table_one, "matrices": table(["wings", "theory", "matrices", "median", "worst"], rows)})


def _published(low_ratio: float, high_ratio: float) -> list[list[str]]:
    rows = [
        ["TN 3076", "flutter speed, strips over finite wing, Mach 10/9", "about 62 %", f"{100 * low_ratio:.1f} %"],
        ["TN 3076", "the same at Mach 10/6", "about 95 %", f"{100 * high_ratio:.1f} %"],
    ]
    for place, printed in {0.25: "0.4549 + 7.1684i", 0.5: "0.9335 + 9.5932i", 1: "1.6646 + 11.6236i"}.items():
        found = aero.section_coefficients(
            0.1, mach=1.3, aspect_ratio=4, tip_distance=place / math.sqrt(0.69), series_order=7
        )
        rows.append(["TN 3076, appendix B", f"L1 + iL2 at βy = {place}", printed, f"{found.L1:.4f} + {found.L2:.4f}i"])

    mach, span = 1.2, 2.0
    beta = math.sqrt(mach**2 - 1)
    reduced, t = 2 * beta * span, 0.3
    early = 4 / mach * (1 - t / (2 * span) * (1 - mach * t / 2))
    found = aero.indicial_force(0, 0, 0, 0, mach=mach, aspect_ratio=2 * span, chords=mach * t)
    rows.append(["TN 3286, closed form", "C_Lα after 0.36 chords, A = 4, Mach 1.2", f"{early:.6f}", f"{found:.6f}"])
    rolling = aero.provider("rectangular").forces(
        aero.Planform.trapezoid(1, 1, span),
        lambda x, y: (y[..., None], 0 * y[..., None]),
        mach,
        symmetry="antisymmetric",
    )
    found = rolling.upwash(0, lambda x, y: y / span)[0].real / (2 * span**2)
    damping = (-2 / 3 + 1 / reduced - 1 / (3 * reduced**2) - 1 / (12 * reduced**3)) / beta
    rows.append(["Miles, eq. 9.2", "steady roll damping of that wing", f"{damping:.6f}", f"{found:.6f}"])
    found = total_coefficients(
        aero.Planform.trapezoid(1, 0, 1, 1), math.sqrt(1.25), 0.1, axis=0.6, order=5
    ).moment_pitching.imag
    rows.append(
        ["Report 1099, figure 6", "total M4 of the 45° triangle, axis at 0.6, k = 0.1", "negative", f"{found:.3f}"]
    )
    return [[cell.replace("-", "−") if cell.startswith("-") else cell for cell in row] for row in rows]


def _matrices(path: Path) -> dict[tuple[float, float, float], np.ndarray]:
    """The harmonic Q by span, Mach number and k."""
    matrices = defaultdict(lambda: np.zeros((5, 5), dtype=complex))
    for row in read_rows(path):
        if float(row.get("p_re", 0)) == 0 and row["column"] != "gust":
            key = float(row["span"]), float(row["mach"]), float(row.get("k") or row["p_im"])
            matrices[key][int(row["row"]), int(row["column"])] = complex(float(row["re"]), float(row["im"]))
    return matrices


def _monomials(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    one, zero = np.ones_like(x), np.zeros_like(x)
    return np.stack([one, x, x**2, y**2 * one, x * y**2], axis=-1), np.stack(
        [zero, one, 2 * x, zero, y**2 * one], axis=-1
    )
