"""Goland's wing by strips and in three dimensions, and the divergence of Nastran's example HA145A."""

import math
from pathlib import Path

from aeroelastic import Case
from benchmarks.validations.data import FOOT, POUND_FORCE, SLUG, read_toml
from benchmarks.validations.page import Part, change, table, with_frequency


def compare(folder: Path) -> Part:
    data = read_toml(folder / "validation" / "beams_and_sections.toml")
    goland = data["goland"]
    case = _goland(goland)
    frequencies = [2 * math.pi * hertz for hertz in case.modes().natural_frequencies_hz]
    pairs = zip(goland["natural_frequencies_rad_s"], frequencies, strict=False)
    modes = table(
        ["mode", "Savino et al. 2021, rad/s", "computed, rad/s", "difference"],
        ([n, f"{theirs:.2f}", f"{ours:.2f}", change(ours, theirs, 2)] for n, (theirs, ours) in enumerate(pairs, 1)),
    )
    rows = []
    for theory, key in [("strip", "strip_theory_flutter"), ("lifting-surface", "three_dimensional_flutter")]:
        for run in goland[key]:
            onset = (
                case.with_values({"aero.theory": theory, "flow.density": run["density_kg_m3"]})
                .flutter()
                .points[0]
                .flutter
            )
            hertz = run["frequency_rad_s"] / (2 * math.pi) if "frequency_rad_s" in run else run.get("frequency_hz")
            rows.append(
                [
                    f"{run['source']}, {run.get('method', 'strips')}",
                    run["density_kg_m3"],
                    with_frequency(run["speed_m_s"], hertz),
                    f"`{theory}`",
                    with_frequency(onset.speed, onset.frequency_hz),
                    change(onset.speed, run["speed_m_s"]),
                ]
            )
    flutter = table(["source", "air, kg/m³", "published, m/s (Hz)", "theory", "computed, m/s (Hz)", "speed"], rows)
    return Part({"goland-modes": modes, "goland-flutter": flutter, "ha145a": _ha145a(data["ha145a"])})


def _goland(wing: dict) -> Case:
    return Case.from_dict(
        {
            "planform": {"root_chord": wing["chord_m"], "tip_chord": wing["chord_m"], "span": wing["span_m"]},
            "structure": {
                "kind": "beam",
                "elastic_axis": wing["elastic_axis_chord_fraction"],
                "centre_of_mass": wing["mass_axis_chord_fraction"],
                "mass_per_span": wing["mass_kg_per_m"],
                "inertia_per_span": wing["pitch_inertia_about_elastic_axis_kg_m"],
                "bending_stiffness": wing["EI_N_m2"],
                "torsional_stiffness": wing["GJ_N_m2"],
            },
            "aero": {"tolerance": 0.003},
            "flow": {"mach": 0, "density": 1.225},
        }
    )


def _ha145a(section: dict) -> str:
    """The data are per foot of span."""
    chord, closed_form = FOOT * section["chord_ft"], FOOT * section["derived_divergence_speed_fixed_fuselage_ft_s"]
    rows = []
    for variant in section["variants"]:
        case = {
            "planform": {"root_chord": chord, "tip_chord": chord, "span": FOOT},
            "structure": {
                "kind": "section",
                "elastic_axis": section["elastic_axis_chord_fraction"],
                "centre_of_mass": variant["mass_centre_chord_fraction"],
                "mass_per_span": section["mass_slug"] * SLUG / FOOT,
                "inertia_per_span": section["pitch_inertia_about_elastic_axis_slug_ft2"] * SLUG * FOOT,
                "bending_stiffness": section["plunge_stiffness_lbf_ft"] * POUND_FORCE / FOOT**2,
                "torsional_stiffness": section["pitch_stiffness_ft_lbf_rad"] * POUND_FORCE,
            },
            "flow": {"mach": 0, "density": section["density_slug_ft3"] * SLUG / FOOT**3},
        }
        speed = Case.from_dict(case).flutter().points[0].divergence.speed
        rows.append(
            [variant["mass_centre_chord_fraction"], f"{closed_form:.2f}", f"{speed:.2f}", change(speed, closed_form, 2)]
        )
    return table(["centre of mass / chord", "closed form, m/s", "computed, m/s", "difference"], rows)
