"""NACA Report 1077: lift and moment after a step in sinking or pitching, for sections and for triangles."""

import matplotlib.pyplot as plt
import numpy as np

import aero
from aero.classical import section_indicial, section_loading, slender_triangle, wing_indicial

figure, panels = plt.subplots(2, 4, figsize=(15, 7.5), layout="constrained")
chords = np.linspace(0, 8, 241)

for mach in (0, 0.5, 0.8, 1, 1.2, 2):
    steps = section_indicial(mach, chords)
    for axes, values in zip(panels[0], np.abs(steps.table.T), strict=True):
        axes.plot(chords, values, label=f"M = {mach:g}")
    print(
        f"Mach {mach:g}: lift slope {steps.lift_sinking[0]:.3f} at first, {steps.lift_sinking[-1]:.3f} after 8 chords"
    )
for axes, name in zip(panels[0], (r"$c_{l\alpha}$", r"$-c_{m\alpha}$", "$c_{lq}$", "$-c_{mq}$"), strict=True):
    axes.set(title=f"Section: {name}, about the leading edge", xlabel="chords travelled", ylim=(0, None))

loading, lift, moment, slender = panels[1]
x = np.linspace(0.005, 1, 200)
for time in (0, 0.1, 0.3, 1, 4):
    loading.plot(x, section_loading(0.8, x, time), label=f"{time:g} chords")
loading.set(title="Loading of a sinking section, M = 0.8", xlabel="x / chord", ylim=(0, 15))

triangle = aero.Planform.trapezoid(root_chord=1.0, tip_chord=0.0, span=2.0, sweep_length=1.0)
for name, steps, style in (
    ("apex forward", wing_indicial(triangle, 1.2, chords), "-"),
    ("reversed", wing_indicial(triangle.reversed(), 1.2, chords), "--"),
    ("section", section_indicial(1.2, chords), ":"),
):
    lift.plot(chords, steps.lift_sinking, style, label=name)
    moment.plot(chords, -steps.moment_sinking, style, label=name)
lift.set(title=r"Supersonic edges, M = 1.2: $C_{L\alpha}$", xlabel="chords travelled")
moment.set(title=r"Supersonic edges, M = 1.2: $-C_{m\alpha}$", xlabel="chords travelled")

steps = slender_triangle(aspect_ratio=0.5, mach=1.2, chords=chords / 8)
slender.plot(steps.chords, np.abs(steps.table), label=[r"$C_{L\alpha}$", r"$-C_{m\alpha}$", "$C_{Lq}$", "$-C_{mq}$"])
slender.set(title="Slender triangle, A = 0.5, M = 1.2", xlabel="chords travelled")

for axes in panels.flat:
    axes.grid(alpha=0.3)
for axes in (panels[0, 2], *panels[1]):
    axes.legend(fontsize="small")
figure.savefig("report1077_indicial.png", dpi=110)
