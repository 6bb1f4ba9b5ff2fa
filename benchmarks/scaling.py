"""How sweeps and imported modes scale: two cores against one, and ten times the work. python -m benchmarks.scaling"""

import multiprocessing
import statistics
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import aeroelastic
from aeroelastic.sweep.workers import available_cores

FIN = {"root_chord": 0.3, "tip_chord": 0.1, "span": 0.15, "sweep_length": 0.17}
PLATE = {"thickness": 0.003, "material": "aluminium 6061-T6", "transverse_shear": False}
FLOW = {"mach": 2, "density": 1.225}


@dataclass(frozen=True)
class Growth:
    """Seconds and peak bytes allocated, for a size and for ten times that size."""

    name: str
    sizes: tuple[int, int]
    seconds: tuple[float, float]
    peak_bytes: tuple[int, int]

    def __str__(self) -> str:
        (short, long), (small, large) = self.seconds, self.peak_bytes
        return (
            f"{self.name}, {self.sizes[0]:,} to {self.sizes[1]:,}: {short:.2f} to {long:.2f} s, "
            f"{long / short:.1f} times; "
            f"{small / 1e6:.1f} to {large / 1e6:.1f} MB, {large / small:.1f} times (target: at most 12)"
        )


def two_cores(cases: int = 200, repeats: int = 7) -> list[float]:
    """How many times faster a sweep over spans is on two cores than on one, with the start of the workers."""
    pairs = [[_fresh(_seconds, partial(_sweep, cases, jobs)) for jobs in (1, 2)] for _ in range(repeats)]
    return [one / two for one, two in pairs]


def sweep_growth(cases: int = 30) -> Growth:
    """A sweep over spans in one process, with its progress file."""
    return _growth("sweep cases", {count: partial(_sweep, count, 1) for count in (cases, 10 * cases)})


def mesh_growth(nodes: int = 5000) -> Growth:
    """From a table of the fin's six modes to its flutter speed."""
    with tempfile.TemporaryDirectory() as folder:
        cases = {count: _mesh_case(count, Path(folder)) for count in (nodes, 10 * nodes)}
        return _growth("imported nodes", {count: case.flutter for count, case in cases.items()})


def _sweep(cases: int, jobs: int) -> None:
    spans = {"planform.span": {"from": 0.12, "to": 0.18, "count": cases}}
    case = aeroelastic.Case.from_dict({"planform": FIN, "structure": PLATE, "flow": FLOW, "sweep": spans})
    with tempfile.TemporaryDirectory() as folder:
        if case.sweep(jobs=jobs, progress_file=Path(folder) / "progress.jsonl").failed:
            raise RuntimeError("a case of the sweep failed")


def _mesh_case(nodes: int, folder: Path) -> aeroelastic.Case:
    plate = aeroelastic.Case.from_dict({"planform": FIN, "structure": PLATE})
    modes = plate.built.structure.modes(6)
    fraction, y = (each.ravel() for each in np.meshgrid(np.linspace(0, 1, 100), np.linspace(0, 0.15, nodes // 100)))
    x = plate.planform.leading_edge(y) + fraction * plate.planform.chord(y)
    table = np.column_stack([x, y, modes(x, y)[0]])
    np.savetxt(folder / f"{nodes}.csv", table, "%.7g", ",", header="x,y,w1,w2,w3,w4,w5,w6", comments="")
    structure = {"kind": "modal", "file": f"{nodes}.csv", "frequencies": modes.frequencies_hz, "generalized_masses": 1}
    return aeroelastic.Case.from_dict({"planform": FIN, "structure": structure, "flow": FLOW}, folder)


def _growth(name: str, work: dict[int, Callable[[], object]]) -> Growth:
    (few, small), (many, large) = work.items()
    seconds = _fresh(_seconds, small), _fresh(_seconds, large)
    return Growth(name, (few, many), seconds, (int(_fresh(_peak, small)), int(_fresh(_peak, large))))


def _fresh(measure: Callable[[Callable[[], object]], float], work: Callable[[], object]) -> float:
    """Measured in a new process that has done its imports and has cached nothing of the work."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _warm_up) as pool:
        return pool.submit(measure, work).result()


def _warm_up() -> None:
    threadpool_limits(1)
    data = {"planform": FIN | {"span": 0.11}, "structure": PLATE, "flow": FLOW, "sweep": {"flow.mach": [2.5]}}
    aeroelastic.Case.from_dict(data).sweep(jobs=1)
    threadpool_limits(1)  # again, for the BLAS that scipy has loaded since


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _peak(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    return tracemalloc.get_traced_memory()[1]


def main() -> None:
    if available_cores() < 2:
        print("two cores against one: skipped, as this machine has one")
    else:
        ratios = two_cores()
        spread = f"{min(ratios):.2f} to {max(ratios):.2f} in {len(ratios)} trials"
        print(f"two cores against one: median {statistics.median(ratios):.2f} times, {spread} (target: at least 1.7)")
    print(sweep_growth())
    print(mesh_growth())


if __name__ == "__main__":
    main()
