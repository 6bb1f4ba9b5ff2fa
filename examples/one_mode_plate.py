"""NACA TN 3286's plate with one mode, z = (x/c)²(y/c)², fixed to a wall and along its leading edge (eq. 32 to 35).

The air stiffens it, and near Mach 1 hardly damps it. The structure is a user's own class.
"""

import numpy as np
from matplotlib.figure import Figure

import aero
import aeroelastic
import structures

CHORD, SPAN, MASS_PER_AREA, FREQUENCY_HZ = 0.5, 1.0, 40.0, 25.0


class OneModePlate:
    most_modes, complete = 1, True

    def modes(self, count, refinement=0):
        size = (MASS_PER_AREA * SPAN * CHORD / 25 * (SPAN / CHORD) ** 4) ** -0.5  # for unit generalized mass

        def shapes(x, y):
            across = size * (y / CHORD) ** 2
            return (across * (x / CHORD) ** 2)[..., None], (across * 2 * x / CHORD**2)[..., None]

        return structures.Modes(np.array([2 * np.pi * FREQUENCY_HZ]), shapes, ("corner",))


wing = aeroelastic.Wing(aero.Planform.trapezoid(CHORD, CHORD, SPAN), OneModePlate(), aero.provider("rectangular"))
figure = Figure(figsize=(7.5, 4), layout="constrained")
axes = figure.subplots()
for mach in (1.1, 1.2, 2.0):
    result = aeroelastic.respond(
        wing,
        mach=mach,
        density=0.3,
        speed=300 * mach,
        duration=0.2,
        gust={"shape": "sharp-edged", "velocity": 5},
        points=[{"name": "corner", "x": CHORD, "y": SPAN}],
    )
    root = result.stability
    print(f"Mach {mach}: {root.frequency_hz:.1f} Hz, growth rate {root.growth_rate:+.2f} per second")
    axes.plot(result.time, 1000 * result.points[0].displacement, label=f"Mach {mach}")
axes.set(xlabel="Time (s)", ylabel="Deflection of the free corner (mm)", title="One-mode plate in a sharp-edged gust")
figure.legend(loc="outside lower center", ncols=3)
figure.savefig("one_mode_plate.png")
