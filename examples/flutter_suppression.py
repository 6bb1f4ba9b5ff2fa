"""Active flutter suppression of the Goland wing with python-control.

An accelerometer and an actuator sit at the tip's trailing edge. One LQG controller, designed past the flutter speed,
is then flown at every speed.
"""

from pathlib import Path

import control
import numpy as np
from matplotlib.figure import Figure

import aeroelastic

few_modes = {"structure.bending_modes": 2, "structure.torsion_modes": 2}
wing = aeroelastic.load(Path(__file__).with_name("goland.toml"), few_modes).wings()[0]
rear = {"rear": (wing.planform.root_chord, wing.planform.span)}


def plant(speed):
    model = aeroelastic.state_space(wing, mach=0, density=1.225, speed=speed, points=rear)
    return model[["rear_acceleration", "rear_velocity"], ["rear_force", "gust_velocity"]]


design = plant(150)
force, gust = design.B[:, :1], design.B[:, 1:]
sensor, feedthrough, velocity = design.C[:1], design.D[:1, :1], design.C[1:]
gain = control.lqr(design.A, force, velocity.T @ velocity, 1e-6)[0]
observer = control.lqe(design.A, np.hstack([gust, 1000 * force]), sensor, np.eye(2), 100.0)[0]
controller = control.ss(design.A - force @ gain - observer @ (sensor - feedthrough @ gain), observer, gain, 0)

speeds = np.arange(120, 191, 10)
plants = [plant(speed)["rear_acceleration", "rear_force"] for speed in speeds]
figure = Figure(figsize=(7.5, 4), layout="constrained")
axes = figure.subplots()
for name, systems in (("Open", plants), ("Closed", [control.feedback(each, controller) for each in plants])):
    growth = np.array([poles[(poles.imag > 10) | (poles.real > 0)].real.max() for poles in map(control.poles, systems)])
    first = np.flatnonzero(growth > 0)[0]
    onset = np.interp(0, growth[first - 1 : first + 1], speeds[first - 1 : first + 1])
    print(f"{name} loop: flutter at {onset:.0f} m/s")
    axes.plot(speeds, growth, ".-", label=f"{name} loop: {onset:.0f} m/s")
axes.axhline(0, color="black", linewidth=0.8)
axes.set(xlabel="Speed (m/s)", ylabel="Growth rate of the least stable mode (1/s)", title="Flutter suppression")
axes.legend()
figure.savefig("flutter_suppression.png")
