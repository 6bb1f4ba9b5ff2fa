"""Whole commands in fresh processes: ``flutter`` against bare imports, and ``flight`` against NASTRAN-95 runs."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.nastran import ALUMINIUM, SURFACES, run_nastran

REPEATS = 9
BASELINE = ["-c", "import numpy, scipy.linalg, pydantic"]


def run(arguments: list[str]) -> tuple[float, float]:
    """The seconds and the peak megabytes of one Python process."""
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        raise RuntimeError(f"{' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_case(path: Path, name: str, rest: str, material: str | None = None) -> Path:
    """Six thin-plate modes, or with a named ``material`` every default."""
    planform, thickness = SURFACES[name]
    constants = ", ".join(f"{key} = {value}" for key, value in ALUMINIUM.items())
    structure = (
        f'material = "{material}"' if material else f"material = {{{constants}}}\ntransverse_shear = false\nmodes = 6"
    )
    lengths = "\n".join(f"{key} = {value}" for key, value in planform.items())
    path.write_text(f"[planform]\n{lengths}\n[structure]\nthickness = {thickness}\n{structure}\n{rest}\n")
    return path


def write_trajectory(path: Path, rows: int) -> None:
    """From rest to Mach 3 in 6 s, and a coast to apogee."""
    time_ = np.linspace(0, 60, rows)
    speed = 950 * np.where(time_ < 6, (time_ / 6) ** 1.2, np.exp(-(time_ - 6) / 25) * (60 - time_) / 54)
    altitude = np.concatenate([[0], np.cumsum(np.diff(time_) * (speed[1:] + speed[:-1]) / 2)])
    table = np.column_stack([time_, altitude, speed * 3 / 950])
    np.savetxt(path, table, fmt="%.7g", delimiter=",", header="Time (s),Altitude (m),Mach", comments="")


def medians(*commands: list[str]) -> list[tuple[float, float]]:
    """The commands take turns, so that a busy machine slows them all."""
    runs = np.array([[run(command) for command in commands] for _ in range(REPEATS)])
    return [tuple(each) for each in np.median(runs, axis=0)]


def beside_nastran(command: list[str], surface: str) -> tuple[float, float, float | None]:
    """The command's seconds and megabytes, and the seconds of the NASTRAN-95 runs between its own."""
    own, peer = zip(*((run(command), run_nastran(surface, 2.0)) for _ in range(REPEATS)), strict=True)
    return *np.median(own, axis=0), None if None in peer else statistics.median(each["seconds"] for each in peer)


def main() -> None:
    for package in ("aero", "structures", "aeroelastic"):  # as pip does on installing
        compileall.compile_dir(Path(__file__).resolve().parents[1] / package, quiet=1)
    if run_nastran("fin", 2.0) is None:
        print("NASTRAN-95 is skipped: it is not installed, or its driver is missing.\n")
    print("| command | seconds | MB | compared with | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def command(job: str, surface: str, rest: str, material: str | None = None) -> list[str]:
            case = write_case(folder / f"{len(list(folder.iterdir()))}.toml", surface, rest, material)
            return ["-m", "aeroelastic", job, str(case), "--json"]

        def flight(surface: str, rows: int, material: str | None = None) -> list[str]:
            write_trajectory(folder / f"{rows}.csv", rows)
            return command(
                "flight", surface, f'[flight]\nfile = "{rows}.csv"\naltitude_reference = "sea-level"', material
            )

        (bare, _), (seconds, memory) = medians(BASELINE, command("flutter", "fin", "[flow]\nmach = 2\ndensity = 1.225"))
        print(
            f"| `flutter`, fin | {seconds:.2f} | {memory:.0f} | the bare imports, {bare:.2f} s | {seconds / bare:.2f} |"
        )
        for label, surface, material in (
            ("fin", "fin", None),
            ("plate", "plate", None),
            ("fin, every default", "fin", "6061"),
        ):
            seconds, memory, nastran = beside_nastran(flight(surface, 601, material), surface)
            versus = "– | –" if nastran is None else f"one NASTRAN-95 run, {nastran:.3f} s | {seconds / nastran:.1f}"
            print(f"| `flight`, {label} | {seconds:.2f} | {memory:.0f} | {versus} |", flush=True)
        (few, small), (seconds, memory) = medians(flight("fin", 20_001), flight("fin", 200_001))
        ratios = f"{seconds / few:.1f} in time, {memory / small:.1f} in memory"
        print(f"| `flight`, 200,000 rows | {seconds:.2f} | {memory:.0f} | 20,000 rows | {ratios} |")


if __name__ == "__main__":
    main()
