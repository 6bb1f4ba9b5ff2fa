"""The fins whose converged flutter speeds and margins are known from an independent implementation of the theory."""

from aeroelastic import Case

ALUMINIUM = {"youngs_modulus": 68.9e9, "poisson_ratio": 0.33, "density": 2700}
BALSA = {"e1": 3e9, "e2": 0.1e9, "g12": 0.15e9, "nu12": 0.3, "density": 160, "angle": 60}
FINS = {
    "fin": ((0.3, 0.1, 0.15, 0.17), 0.003, ALUMINIUM),
    "plate": ((0.1, 0.1, 0.15, 0.0), 0.002, ALUMINIUM),
    "balsa": ((0.06, 0.03, 0.05, 0.03), 0.0024, BALSA),
}


def reference_case(name, flow, theory="lifting-surface", tolerance=0.01, **structure):
    lengths, thickness, material = FINS[name]
    structure = {"thickness": thickness, "material": material, "transverse_shear": False, "modes": 6, **structure}
    return Case.from_dict(
        {
            "planform": dict(zip(("root_chord", "tip_chord", "span", "sweep_length"), lengths, strict=True)),
            "structure": {key: value for key, value in structure.items() if value is not None},
            "aero": {"theory": theory, "tolerance": tolerance},
            "flow": flow,
        }
    )
