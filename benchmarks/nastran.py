"""Flutter speeds and times beside NASTRAN-95, on the reference fin and plate.

NASTRAN-95 is Debian's ``nastran``, run through a driver that takes the plate on its command line and prints JSON.
``NASTRAN95_DRIVER`` names the script. Its time is that of the solver's process alone.
"""

import functools
import gc
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import aeroelastic
from aero.lifting_surface import clear_cache

DRIVER = Path(os.environ.get("NASTRAN95_DRIVER", Path(__file__).resolve().parents[2] / "shared/peers/nastran95.py"))
ALUMINIUM = {"youngs_modulus": 68.9e9, "poisson_ratio": 0.33, "density": 2700.0}
SURFACES = {
    "fin": ({"root_chord": 0.3, "tip_chord": 0.1, "span": 0.15, "sweep_length": 0.17}, 0.003),
    "plate": ({"root_chord": 0.1, "tip_chord": 0.1, "span": 0.15, "sweep_length": 0.0}, 0.002),
}
POINTS = (("fin", 0.6), ("fin", 1.5), ("fin", 2.0), ("fin", 3.0), ("plate", 0.6), ("plate", 1.3), ("plate", 2.0))
REPEATS = 15


def case_of(name: str, mach: float, defaults: bool = False, **structure: object) -> dict[str, object]:
    """Six thin-plate modes in sea-level air; or, by default, transverse shear and as many modes as are needed."""
    planform, thickness = SURFACES[name]
    plate = {"thickness": thickness, "material": ALUMINIUM} | (
        {} if defaults else {"transverse_shear": False, "modes": 6}
    )
    return {"planform": planform, "structure": plate | structure, "flow": {"mach": mach, "density": 1.225}}


def run_nastran(name: str, mach: float) -> dict[str, float] | None:
    """One run, or None where the peer is missing."""
    if not DRIVER.is_file():
        return None
    planform, thickness = SURFACES[name]
    values = {**planform, **ALUMINIUM, "thickness": thickness, "mach": mach, "air_density": 1.225}
    flags = [word for key, value in values.items() for word in ("--" + key.replace("_", "-"), str(value))]
    command = [sys.executable, str(DRIVER), *flags, "--speeds", "100", "3000"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return json.loads(done.stdout) if done.returncode == 0 else None


def forget_everything() -> None:
    """Empty each bounded cache of the three packages. The unbounded ones hold constants, such as Gauss points."""
    clear_cache()
    for function in cached_functions():
        function.cache_clear()


@functools.cache
def cached_functions() -> list:
    kind = type(cached_functions)
    return [
        each
        for each in gc.get_objects()
        if isinstance(each, kind)
        and each.__module__.split(".")[0] in ("aero", "structures", "aeroelastic")
        and each.cache_parameters()["maxsize"] is not None
    ]


def flutter_speed(data: dict[str, object]) -> float:
    return aeroelastic.Case.from_dict(data).flutter().points[0].flutter.speed


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(name: str, mach: float, defaults: bool = False) -> list[str]:
    """The programs take turns, so that a busy machine slows both. Each time is a median."""
    data, thickness = case_of(name, mach, defaults), SURFACES[name][1]
    speed = flutter_speed(data)
    cold, warm, peer = [], [], []
    for repeat in range(REPEATS):
        peer.append(run_nastran(name, mach))
        forget_everything()
        cold.append(seconds(functools.partial(flutter_speed, data)))
        thicker = case_of(name, mach, defaults, thickness=thickness * (1.05 + 0.03 * repeat))
        warm.append(seconds(functools.partial(flutter_speed, thicker)))
    converged = flutter_speed(data | {"aero": {"tolerance": 2e-4}})
    new, other = statistics.median(cold), statistics.median(warm)
    row = [
        name + ", every default" * defaults,
        f"{mach:g}",
        f"{converged:.1f}",
        f"{speed / converged - 1:+.2%}",
        f"{1e3 * new:.1f}",
        f"{1e3 * other:.1f}",
    ]
    if None in peer:
        return [*row, "–", "–", "–", "–"]
    theirs = statistics.median(each["seconds"] for each in peer)
    error = peer[0]["flutter_speed"] / converged - 1
    return [*row, f"{error:+.2%}", f"{1e3 * theirs:.0f}", f"{theirs / new:.1f}", f"{theirs / other:.1f}"]


def main() -> None:
    for name, mach in POINTS:
        flutter_speed(case_of(name, mach, defaults=True))
    if run_nastran(*POINTS[0]) is None:
        print(f"NASTRAN-95 is skipped: it is not installed, or there is no driver at {DRIVER}.\n")
    headings = ["", "Mach", "converged, m/s", "error", "new, ms", "other thickness, ms", "NASTRAN-95 error"]
    headings += ["NASTRAN-95, ms", "ratio, new", "ratio, other thickness"]
    print("| " + " | ".join(headings) + " |\n" + "|---" * len(headings) + "|")
    for point in (*POINTS, ("fin", 2.0, True), ("plate", 2.0, True)):
        print("| " + " | ".join(measure(*point)) + " |", flush=True)


if __name__ == "__main__":
    main()
