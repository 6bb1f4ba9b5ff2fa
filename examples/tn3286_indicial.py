"""Table I of NACA TN 3286, the indicial lift and moment of its rectangular wing, and the loading along the chord."""

import csv
from itertools import product
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import aero

TIMES = {
    1.1: [0, 0.055, 0.11, 0.22, 0.33, 0.44, 0.524, 0.579, 0.786, 1, 1.571, 2.2, 2.75, 3.667, 5.5, 7.333, 11],
    1.2: [0, 0.06, 0.12, 0.24, 0.36, 0.48, 0.545, 0.6, 0.8, 1, 1.5, 2, 2.4, 3, 4, 6],
}

# Table I: F of eq. 36 for the downwash x^l y^n and the weight x^j y^g, on a wing of aspect ratio 4.
with Path("tn3286_table1.csv").open("w", newline="") as file:
    table = csv.writer(file)
    table.writerow(["mach", "l", "n", "j", "g", "chords", "F"])
    for mach, *powers in product(TIMES, range(2), range(6), range(3), range(6)):
        forces = aero.indicial_force(*powers, mach=mach, aspect_ratio=4, chords=TIMES[mach])
        table.writerows([mach, *powers, t, f"{force:.7g}"] for t, force in zip(TIMES[mach], forces, strict=True))

print("F for l = j = g = 0 at Mach 1.1; the whole table is in tn3286_table1.csv")
print("chords" + "".join(f"{f'n = {n}':>9}" for n in range(6)))
columns = [aero.indicial_force(0, n, 0, 0, mach=1.1, aspect_ratio=4, chords=TIMES[1.1]) for n in range(6)]
for chords, *row in zip(TIMES[1.1], *columns, strict=True):
    print(f"{chords:6.3f}" + "".join(f"{force:9.3f}" for force in row))

figure, (lift, moment, loading) = plt.subplots(1, 3, figsize=(11, 4), layout="constrained")
chords = np.linspace(0, 12, 400)
for mach, (l, motion) in product(TIMES, enumerate(["sinking", "pitching"])):
    for j, axes in enumerate([lift, moment]):
        force = aero.indicial_force(l, 0, j, 0, mach=mach, aspect_ratio=4, chords=chords)
        axes.plot(chords, (-1) ** j * force, ["-", "--"][l], label=f"{motion}, M = {mach}")
x = np.linspace(0, 1, 101)
instants = [0, 0.2, 0.5, 2, 6]
loadings = aero.chordwise_loading(lambda x, y: -1, x, instants, mach=1.2, aspect_ratio=4)
loading.plot(x, loadings.T, label=[f"after {instant} chords" for instant in instants])

figure.suptitle("Indicial forces on a rectangular wing of aspect ratio 4 (NACA TN 3286)")
lift.set(xlabel="chords travelled", ylabel=r"$C_{L\alpha}$ and $C_{Lq}$", ylim=(0, 8.5))
moment.set(xlabel="chords travelled", ylabel=r"$C_{m\alpha}$ and $C_{mq}$, about the leading edge")
loading.set(xlabel="x / chord", ylabel=r"mean $\Delta c_p/\alpha$ over the span, sinking at M = 1.2", ylim=0)
for axes in (lift, moment, loading):
    axes.legend(fontsize=8)
    axes.grid(alpha=0.3)
figure.savefig("tn3286_indicial.png")
