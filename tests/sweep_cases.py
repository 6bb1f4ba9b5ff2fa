"""Quick cases for the tests of sweeps."""

import numpy as np

import aeroelastic

SECTION = {
    "planform": {"root_chord": 1.0, "tip_chord": 1.0, "span": 10.0},
    "structure": {
        "kind": "section",
        "elastic_axis": 0.4,
        "x_alpha": 0.1,
        "r_alpha_squared": 0.24,
        "mass_per_span": "20 kg/m",
        "frequency_ratio": 0.4,
        "torsion_frequency": "16 Hz",
    },
    "aero": {"theory": "strip"},
    "flow": {"mach": 0, "density": 1.225},
}
MASS, FREQUENCY = "structure.mass_per_span", "structure.torsion_frequency"


def section_sweep(sweep, **sections):
    return aeroelastic.Case.from_dict(SECTION | sections | {"sweep": sweep})


def write_modes(path, twist=1.0):
    """A table of a bending and a torsion mode on a wing of chord 1 and span 4."""
    x, y = (each.ravel() for each in np.meshgrid(np.linspace(0, 1, 3), np.linspace(0, 4, 5)))
    path.parent.mkdir(exist_ok=True)
    table = np.c_[x, y, (y / 4) ** 2, twist * y / 4 * (0.45 - x)]
    np.savetxt(path, table, delimiter=",", header="x,y,bending,torsion", comments="")


def modal_sweep(folder, sweep):
    """A sweep that reads the file data/modes.csv."""
    write_modes(folder / "data" / "modes.csv")
    structure = {"kind": "modal", "file": "data/modes.csv", "frequencies": [6, 16], "generalized_masses": [16, 1.6]}
    planform = SECTION["planform"] | {"span": 4.0}
    return aeroelastic.Case.from_dict(SECTION | {"planform": planform, "structure": structure, "sweep": sweep}, folder)


def speeds(result):
    return [row.result.points[0].flutter.speed for row in result.rows]
