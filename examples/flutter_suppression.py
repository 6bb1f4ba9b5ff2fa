"""Active flutter suppression of the Goland wing with python-control.

An accelerometer and an actuator sit together at the tip's leading edge. The controller integrates the acceleration, and
pushes against the velocity.
"""

from pathlib import Path

import control
import numpy as np
from matplotlib.figure import Figure

import aeroelastic

GAIN, LEAK, BANDWIDTH = 1000.0, 2.0, 3000.0  # N·s/m, rad/s, rad/s
s = control.tf("s")
controller = control.ss(GAIN / (s + LEAK) * BANDWIDTH / (s + BANDWIDTH))

case = aeroelastic.load(Path(__file__).with_name("goland.toml"))
speeds = np.arange(120, 201, 10)
plants = [case.with_values({"flow.speed": speed}).state_space()["tip_acceleration", "tip_force"] for speed in speeds]

figure = Figure(figsize=(7.5, 4), layout="constrained")
axes = figure.subplots()
for name, systems in (("Open", plants), ("Closed", [control.feedback(plant, controller) for plant in plants])):
    growth = np.array([poles[(poles.imag > 10) | (poles.real > 0)].real.max() for poles in map(control.poles, systems)])
    first = np.flatnonzero(growth > 0)[0]
    onset = np.interp(0, growth[first - 1 : first + 1], speeds[first - 1 : first + 1])
    print(f"{name} loop: flutter at {onset:.0f} m/s")
    axes.plot(speeds, growth, ".-", label=f"{name} loop: {onset:.0f} m/s")
axes.axhline(0, color="black", linewidth=0.8)
axes.set(xlabel="Speed (m/s)", ylabel="Growth rate of the least stable mode (1/s)", title="Flutter suppression")
axes.legend()
figure.savefig("flutter_suppression.png")
