"""A pull-up of the Goland wing. The nose rises at 12°/s, and the flight path follows 3° behind it."""

from pathlib import Path

import numpy as np

import aeroelastic

time = np.linspace(0, 2, 101)
pitch_angle = 12 * (time - 0.2 * np.tanh(time / 0.2))
angle_of_attack = 3 * np.tanh(time / 0.3) ** 2
manoeuvre = {"time": time, "pitch_angle": pitch_angle, "angle_of_attack": angle_of_attack}

result = aeroelastic.load(
    Path(__file__).with_name("goland.toml"),
    {
        "title": "Pull-up",
        "flow": {"mach": 0, "density": 1.225, "speed": 110},
        "response": {"duration": 2, "manoeuvre": manoeuvre},
    },
).response()
result.plot().savefig("pull_up.png")
result.plot("loads").savefig("pull_up_loads.png")

print(f"Load factor: {1 + 110 * np.radians(12) / 9.81:.1f}")
print(f"Added lift {result.lift[-1]:,.0f} N; the wing's own inertia leaves {result.root_shear[-1]:,.0f} N at the root.")
rigid, flexible = result.derivatives.rigid, result.derivatives.flexible
print(f"Twist raises the lift slope from {rigid.lift_alpha:.2f} to {flexible.lift_alpha:.2f}.")
