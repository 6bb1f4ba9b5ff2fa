"""The speed of the plate's modes, and the honesty of their error estimates: ``python -m benchmarks.plates [COUNT]``."""

import math
import sys
import time
from dataclasses import replace

import numpy as np

from aero import Planform
from structures import Plate, Ply, PointMass, Profile, Root, Shaft, all_materials, material
from structures.plate.solution import clear_caches

PROFILES = (
    Profile.bevel(0.2, 0.2),
    Profile.bevel(0.1, 0.0),
    Profile.biconvex(),
    Profile.naca().tapered(0.5),
    Profile.double_wedge().tapered(follows_chord=True),
)


def random_outline(rng):
    """Panel aspect ratios of 0.2 to 20, any taper, sweep from −30° to 70°, ellipses and cranks."""
    chord, taper = 10 ** rng.uniform(-1.5, 0.5), rng.choice([0.0, 1.0, rng.uniform(), rng.uniform()])
    aspect_ratio = 10 ** rng.uniform(-0.7, 1.3) if rng.random() < 0.4 else rng.uniform(0.3, 3)
    span, kind = aspect_ratio * chord * (1 + taper) / 2, rng.random()
    if kind < 0.7:
        return Planform.trapezoid(chord, taper * chord, span, span * math.tan(math.radians(rng.uniform(-30, 70))))
    if kind < 0.8:
        return Planform.ellipse(chord, span)
    kinks = rng.integers(1, 4)
    y = span * np.array([0, *np.sort(rng.uniform(0.05, 0.95, kinks)), 1])
    front = np.append(0, np.cumsum(np.diff(y) * np.tan(np.radians(rng.uniform(-20, 65, kinks + 1)))))
    back = front + chord * np.array([1, *np.sort(rng.uniform(0.3, 1, kinks))[::-1], 0.3 * taper])
    return Planform.polygon([*zip(front, y, strict=True), *zip(back[::-1], y[::-1], strict=True)])


def random_plate(seed):
    """Any built-in material at any angle; some with a section, a soft or partial root, a mass or tip-to-tip cloth."""
    rng = np.random.default_rng(seed)
    outline, sheet = random_outline(rng), all_materials()[rng.integers(len(all_materials()))]
    thickness = min(outline.root_chord, outline.span) * 10 ** rng.uniform(-2.3, -1.1)
    plate = Plate(outline, thickness, sheet, angle=rng.uniform(0, math.pi), transverse_shear=rng.random() < 0.6)
    rigidity, station = sheet.e1 * thickness**3, 0.7 * outline.span
    if rng.random() < 0.35:
        plate = replace(plate, profile=PROFILES[rng.integers(len(PROFILES))])
    if rng.random() < 0.15:
        roots = Root(rigidity / outline.span), Root(fixed=(0, 0.7)), Shaft(0.4, rigidity / 10, (0.3, 0.5))
        plate = replace(plate, root=roots[rng.integers(3)])
    if rng.random() < 0.1:
        x = float(outline.leading_edge(station) + 0.4 * outline.chord(station))
        plate = replace(plate, masses=[PointMass(0.2 * sheet.density * thickness * outline.area, x, station)])
    if rng.random() < 0.1:
        cloth = Ply(material("carbon/epoxy woven"), thickness / 20, rng.uniform(0, math.pi), rng.uniform(0.1, 0.95))
        plate = replace(plate, thickness=None, material=None, plies=[cloth, Ply(sheet, thickness / 2)], symmetric=True)
    return plate


def milliseconds(action, repeats=30):
    times = []
    for repeat in range(repeats):
        start = time.process_time()
        action(repeat)
        times.append(time.process_time() - start)
    return 1e3 * min(times)


def speed():
    fin = Plate(Planform.trapezoid(0.3, 0.1, 0.15, 0.17), 0.003, material("aluminium 6061-T6"))
    x, y, _ = fin.outline.area_rule(15, 20)
    print("least ms of 30 runs, for 10 modes: nothing cached, another thickness, shapes at 300 points")
    for name, plate in {
        "thin": replace(fin, transverse_shear=False),
        "with shear": fin,
        "with shear, swept trailing edge": replace(fin, outline=Planform.trapezoid(0.3, 0.2, 0.15, 0.25)),
        "with shear, half the root fixed": replace(fin, root=Root(fixed=(0.2, 0.7))),
    }.items():
        cold = milliseconds(lambda _, plate=plate: (clear_caches(), plate.modes(10)))
        warm = milliseconds(lambda repeat, plate=plate: plate.thickened(1.001 + repeat / 1000).modes(10))
        modes = plate.modes(10)
        print(f"{name:32}{cold:8.2f}{warm:8.2f}{milliseconds(lambda _, modes=modes: modes(x, y)):8.2f}")


def honesty(count):
    errors, estimates, times = [], [], []
    for seed in range(count):
        plate, start = random_plate(seed), time.process_time()
        modes = plate.modes(10)
        times.append(1e3 * (time.process_time() - start))
        errors.append(100 * np.abs(modes.frequencies_hz / plate.modes(10, refinement=2).frequencies_hz - 1))
        estimates.append(100 * modes.frequency_errors)
        if errors[-1][:4].max() > 0.3 or (errors[-1] > 2 * estimates[-1] + 0.05).any():
            codes = [notice.code for notice in modes.warnings]
            print(f"seed {seed}: error {errors[-1].round(2)} %, estimate {estimates[-1].round(2)} %, {codes}")
    errors, estimates = np.array(errors), np.array(estimates)
    print(f"{count} random plates against refinement 2; median, 95th percentile and worst")
    print("error of the lowest four modes, %:", np.percentile(errors[:, :4].max(axis=1), [50, 95, 100]).round(3))
    print("error of the tenth mode, %:", np.percentile(errors[:, 9], [50, 95, 100]).round(3))
    print("ms:", np.percentile(times, [50, 95, 100]).round(1))
    print(f"frequencies within their estimate and 0.01 %: {(errors <= estimates + 0.01).mean():.1%}")


if __name__ == "__main__":
    speed()
    honesty(int(sys.argv[1]) if len(sys.argv) > 1 else 150)
