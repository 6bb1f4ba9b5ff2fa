"""The flutter of NACA TN 3076's wing of aspect ratio 4.53 by four theories, as a table and a figure."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import aero
import aeroelastic

THEORIES = {
    "strip": aero.provider("strip"),
    "paper's procedure": aero.provider("rectangular-sections", series_order=7, series_axis=0.341, span_rule="simpson"),
    "converged sections": aero.provider("rectangular-sections"),
    "deforming wing": aero.provider("rectangular"),
}
SEMICHORD, TORSION_FREQUENCY = 0.5, 100.0  # those of the case file, in m and rad/s

case = aeroelastic.load(Path(__file__).with_suffix(".toml"))
tabulated = case.data["flow"]["mach"]
machs = sorted([*tabulated, 1.12, 1.13, 1.14, 1.175, 1.36, 1.58])
case = case.with_values({"flow.mach": machs})

speeds, frequencies = {}, {}
for name, provider in THEORIES.items():
    onsets = [point.flutter for point in case.flutter(provider=provider).points]
    speeds[name] = np.array([onset.speed for onset in onsets]) / (SEMICHORD * TORSION_FREQUENCY)
    frequencies[name] = np.array([onset.frequency_hz for onset in onsets]) * 2 * np.pi / TORSION_FREQUENCY

print("V/(b omega_alpha), with omega/omega_alpha in brackets")
print("Mach  " + "".join(f"{name:>20}" for name in THEORIES))
for row in map(machs.index, tabulated):
    print(f"{machs[row]:.4f}" + "".join(f"{speeds[n][row]:11.4f} ({frequencies[n][row]:.4f})" for n in THEORIES))
ratio = speeds["strip"] / speeds["paper's procedure"]
print(f"Strip theory over the paper's procedure: {ratio[0]:.0%} at Mach 10/9 and {ratio[-1]:.0%} at Mach 10/6")

figure, (upper, lower) = plt.subplots(2, sharex=True, figsize=(7, 6.5), layout="constrained")
for name, style in zip(THEORIES, ["s:", "^--", "v-.", "o-"], strict=True):
    upper.plot(machs, speeds[name], style, markersize=4, label=name)
    lower.plot(machs, frequencies[name], style, markersize=4)
upper.set(title="Flutter of the A = 4.53 wing of NACA TN 3076", ylabel=r"speed, $V/b\omega_\alpha$", ylim=0)
lower.set(xlabel="Mach number", ylabel=r"frequency, $\omega/\omega_\alpha$")
upper.legend(loc="lower right")
for axes in (upper, lower):
    axes.grid(alpha=0.3)
figure.savefig("study_a453.png")
