"""Figures 4 to 9 of NACA TN 3076: the lift and moment slopes of an oscillating rectangular wing."""

import matplotlib.pyplot as plt
import numpy as np

import aero

FREQUENCY = r"frequency parameter $\bar\omega$"
MACH = 1.3
LEAST = 1 / np.sqrt(MACH**2 - 1)  # the Mach line from one tip meets the other at the trailing edge
ASPECT_RATIOS = {r"A = 1/$\beta$": LEAST, "A = 2": 2, "A = 4": 4, "A = 6": 6, r"A = $\infty$": np.inf}


def slopes(frequency_parameter, mach=MACH, **options):
    return aero.section_coefficients(frequency_parameter * (1 - mach**-2) / 2, mach=mach, **options)


def panels(title, xlabel, *ylabels):
    rows, columns = (2, 2) if len(ylabels) == 4 else (1, len(ylabels))
    figure, grid = plt.subplots(rows, columns, figsize=(8, 1 + 2.8 * rows), squeeze=False)
    figure.subplots_adjust(0.1, 0.14 / rows + 0.01, 0.98, 1 - 0.12 / rows, wspace=0.28, hspace=0.25)
    figure.suptitle(title)
    for axes, ylabel in zip(grid.flat, ylabels, strict=True):
        axes.set(xlabel=xlabel, ylabel=ylabel)
        axes.grid(alpha=0.3)
    return figure, list(grid.flat)


def save(figure, number):
    figure.axes[0].legend(fontsize=8)
    figure.savefig(f"tn3076_figure_{number}.png", dpi=90)


frequency = np.linspace(0, 2.6, 53)
labels = [rf"{part} $dc_m/d\alpha{motion}$" for motion in ("_h", "") for part in ("real", "imaginary")]
figure, axes = panels("4. The series against the exact section, M = 10/9, $x_0$ = 0.5", FREQUENCY, *labels)
for order, style in {None: "k-", 3: ":", 5: "-.", 7: "--"}.items():
    c = slopes(frequency, mach=10 / 9, series_order=order)
    parts = c.moment_plunge.real, c.moment_plunge.imag, c.moment_pitch.real, c.moment_pitch.imag
    for each, part in zip(axes, parts, strict=True):
        each.plot(frequency, part, style, label=f"order {order}" if order else "exact", scaley=not order)
        each.set_ylim(each.get_ylim())
save(figure, 4)

outboard = np.sin(np.linspace(0, np.pi / 2, 80, endpoint=False) + np.pi / 161)
c = slopes(0.544, aspect_ratio=4, axis=0.413, tip_distance=2 * (1 - outboard))
where = r"A = 4, M = 1.3, $x_0$ = 0.413, $\bar\omega$ = 0.544"
for number, name, measure in [(5, "magnitude", np.abs), (6, "phase, degrees", lambda z: np.angle(z, deg=True))]:
    labels = f"lift slope: {name}", f"moment slope: {name}"
    figure, (lift, moment) = panels(
        f"{number}. Section slopes, {where}", "distance from the centre / semispan", *labels
    )
    for motion, style in [("plunge", "--"), ("pitch", "-")]:
        lift.plot(outboard, measure(getattr(c, f"lift_{motion}")), style, label=motion)
        moment.plot(outboard, measure(getattr(c, f"moment_{motion}")) % 360, style)
    save(figure, number)

frequency = np.linspace(0.01, 2, 40)
totals = {label: slopes(frequency, aspect_ratio=ratio) for label, ratio in ASPECT_RATIOS.items()}
for number, name, measure in [(7, "magnitude", np.abs), (8, "phase, degrees", lambda z: np.angle(z, deg=True))]:
    labels = rf"$dC_L/d\alpha$: {name}", rf"$dC_m/d\alpha$: {name}"
    figure, (lift, moment) = panels(f"{number}. Total slopes in pitch, M = 1.3, $x_0$ = 0.5", FREQUENCY, *labels)
    for label, c in totals.items():
        lift.plot(frequency, measure(c.lift_pitch), label=label)
        moment.plot(frequency, measure(c.moment_pitch))
    save(figure, number)

figure, (axes,) = panels("9. Steady moment slope, M = 1.3", "pitch axis $x_0$, chords", r"$dC_m/d\alpha$")
for label in (r"A = 1/$\beta$", "A = 4", r"A = $\infty$"):
    moments = [slopes(0, aspect_ratio=ASPECT_RATIOS[label], axis=axis).moment_pitch.real for axis in (0, 1)]
    axes.plot([0, 1], moments, label=label)
save(figure, 9)
