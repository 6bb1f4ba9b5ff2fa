"""The pressure on a cranked fin that pitches about its mid root chord, below and above the speed of sound."""

import matplotlib.pyplot as plt
import numpy as np

import aero

fin = aero.Planform.polygon([[0, 0], [0.12, 0.06], [0.2, 0.2], [0.28, 0.2], [0.3, 0]])
K = 0.3


def nose_up(x, y):
    return (0.15 - x)[..., None], np.full((*np.shape(x), 1), -1.0)


fraction, y = np.meshgrid(np.linspace(0.01, 0.99, 80), np.linspace(0, 0.995 * fin.span, 80))
x = fin.leading_edge(y) + fraction * fin.chord(y)

figure, panels = plt.subplots(2, 2, figsize=(9, 6), sharex=True, sharey=True, layout="constrained")
for column, mach in zip(panels.T, [0.7, 1.4], strict=True):
    pressure = aero.provider("lifting-surface").forces(fin, nose_up, mach).pressure(K, x, y)[..., 0]
    parts = [("in phase with the angle", pressure.real, 8), ("in phase with its rate", pressure.imag, 3)]
    for axes, (name, values, limit) in zip(column, parts, strict=True):
        colours = axes.contourf(x, y, values, np.linspace(-limit, limit, 33), cmap="RdBu_r", extend="both")
        axes.plot(*fin.outline(), color="black", linewidth=1)
        axes.set(title=f"Mach {mach}: {name}", aspect="equal", xlabel="x, m", ylabel="y, m")
        axes.label_outer()
        if axes in panels[:, 1]:
            figure.colorbar(colours, label=r"$\Delta c_p$ per radian", ticks=np.linspace(-limit, limit, 5), shrink=0.8)
figure.suptitle(f"Pitching at k = {K}, with the flow from the left")
figure.savefig("pressure_map.png")
