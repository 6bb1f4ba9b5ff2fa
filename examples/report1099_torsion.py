"""NACA Report 1099: the sections of an oscillating triangle (figure 6), and where pitching is undamped (figure 7)."""

import math

import matplotlib.pyplot as plt
import numpy as np

import aero
from aero.triangular import section_coefficients, total_coefficients, unstable_axes


def triangle(half_apex_angle):
    return aero.Planform.trapezoid(1.0, 0.0, math.tan(math.radians(half_apex_angle)), sweep_length=1.0)


figure, (lift, moment, boundary) = plt.subplots(1, 3, figsize=(13, 4.2), layout="constrained")

sample = {"mach": math.sqrt(1.25), "k": 0.1, "axis": 0.6}
y = np.sin(np.linspace(0, np.pi / 2, 80)) * triangle(45).span
for order, style in ((None, "-"), (5, ":")):
    found = section_coefficients(triangle(45), y=y, order=order, **sample)
    for axes, letter, sinking, pitching in (
        (lift, "L", found.lift_sinking, found.lift_pitching),
        (moment, "M", found.moment_sinking, found.moment_pitching),
    ):
        for index, values in enumerate((sinking.real, sinking.imag, pitching.real, pitching.imag)):
            axes.plot(y, values, style, color=f"C{index}", label=None if order else f"${letter}_{index + 1}$")
    total = total_coefficients(triangle(45), order=order, **sample)
    print(f"total M4, {'fifth order' if order else 'converged'}: {total.moment_pitching.imag:.3f}")
lift.set(title="Lift: converged, and fifth order (dotted)", xlabel="y / root chord")
moment.set(title="Moment: βC = 0.5, C = 1, axis 0.6, k = 0.1", xlabel="y / root chord")

machs, axis = 1 + np.linspace(0.02, 0.67, 36) ** 2, np.linspace(-1, 1, 201)
for index, angle in enumerate((60, 45, 35, 30)):
    damping = []
    for mach in machs:  # M4 of slow pitching, moved from the apex to each axis
        apex = total_coefficients(triangle(angle), mach, k=1e-6)
        coupling = apex.lift_pitching + apex.moment_sinking
        damping.append((apex.moment_pitching - 2 * axis * coupling + 4 * axis**2 * apex.lift_sinking).imag)
    boundary.contour(axis, machs, damping, levels=[0], colors=f"C{index}")
    boundary.plot([], [], color=f"C{index}", label=f"half apex angle {angle}°")
boundary.set(title="Slow pitching is undamped below each curve", xlabel="axis / root chord", ylabel="Mach number")
boundary.set_xticks([-1, -0.5, 0, 0.5, 1])
front, back = unstable_axes(triangle(45), sample["mach"])
print(f"the sample wing is undamped about axes from {front:.3f} to {back:.3f} of the root chord")

for axes in (lift, moment, boundary):
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right" if axes is lift else "upper left")
figure.savefig("report1099_torsion.png", dpi=120)
