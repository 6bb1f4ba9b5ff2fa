"""Is the flutter pressure within its own error estimate? Seeded random fins, each against a much finer solution.

    python -m benchmarks.random_fins --count 200

The exit status is 1 if a fin crashes, if fewer than 95 % are within their estimate, or if the median estimate is 1 % or
more. The finer solution takes most of the time: several seconds for each fin.
"""

import argparse
import math
import statistics
import time
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

import aero
import structures
from aeroelastic.flutter import Boundary
from aeroelastic.flutter.boundary import Search
from aeroelastic.wing import Wing

MATERIALS = ("balsa", "birch plywood", "polycarbonate", "G10/FR4", "carbon/epoxy woven", "6061", "steel 4130")
DENSITY, SPEED_OF_SOUND = 1.225, 340.294
FINE_MODES, FINE_PLATE, FINE_AIR = 36, 2, 3


@dataclass(frozen=True)
class Fin:
    """A wing at a Mach number. Either its speed is raised at sea-level density, or the density at a fixed speed."""

    description: str
    wing: Wing
    mach: float
    by_density: bool

    def search(self, boundary: Boundary, up_to: float | None = None) -> Search:
        if self.by_density:
            return boundary.by_density(self.mach * SPEED_OF_SOUND, up_to)
        return boundary.by_speed(DENSITY, up_to)


@dataclass(frozen=True)
class Outcome:
    """The ``error`` of the flutter pressure and its ``estimate``; both None where neither solution flutters."""

    seed: int
    description: str
    error: float | None = None
    estimate: float | None = None
    seconds: float = 0.0
    crash: str | None = None

    @property
    def within(self) -> bool:
        return self.crash is None and (self.error or 0.0) <= (self.estimate or 0.0)


@dataclass(frozen=True)
class Refined:
    """A structure on one fine basis. With no error estimate, it is not refined further."""

    structure: structures.Structure
    complete: bool = False

    @property
    def most_modes(self) -> int:
        return self.structure.most_modes

    def modes(self, count: int, refinement: int = 0) -> structures.Modes:
        return replace(self.structure.modes(count, FINE_PLATE), frequency_errors=None)


def random_planform(random: np.random.Generator) -> tuple[str, aero.Planform]:
    """Aspect ratio 0.3–6 per panel, taper 0–1, leading-edge sweep −30° to 70°. One in three is round or cranked."""
    root = random.uniform(0.05, 0.4)
    aspect_ratio = math.exp(random.uniform(math.log(0.3), math.log(6)))
    taper, sweep = float(np.clip(random.uniform(-0.1, 1.05), 0, 1)), random.uniform(-30, 70)
    kind = str(random.choice(["trapezoid", "ellipse", "crank"], p=[4 / 6, 1 / 6, 1 / 6]))
    if kind == "ellipse":
        return f"ellipse A {aspect_ratio:.2f}", aero.Planform.ellipse(root, math.pi / 4 * aspect_ratio * root)
    span = aspect_ratio * root * (1 + taper) / 2
    wing = aero.Planform.trapezoid(root, taper * root, span, span * math.tan(math.radians(sweep)))
    if kind == "crank":
        y = span * random.uniform(0.25, 0.7)
        front, back = wing.leading_edge(y) + wing.chord(y) * random.uniform([-0.2, 0.85], [0.3, 1.15])
        tip = [(wing.leading[-1], span), (wing.trailing[-1], span)]
        wing = aero.Planform.polygon([(0, 0), (front, y), *tip, (back, y), (root, 0)])
    return f"{kind} A {aspect_ratio:.2f} taper {taper:.2f} sweep {sweep:.0f}°", wing


def random_fin(seed: int) -> Fin:
    random = np.random.default_rng(seed)
    outline, planform = random_planform(random)
    material = structures.material(str(random.choice(MATERIALS)))
    thickness = random.uniform(0.008, 0.03) * math.sqrt(planform.area)
    plate = structures.Plate(planform, thickness, material, angle=math.radians(random.uniform(45, 90)))
    mach = random.uniform(0, 0.95) if random.random() < 0.4 else 1.05 * (5 / 1.05) ** random.random()
    damping, by_density = float(random.choice([0.0, 0.01])), mach > 1 and random.random() < 0.5
    description = (
        f"{outline}, {material.name}, Mach {mach:.2f}, ζ {damping:g}, by {'density' if by_density else 'speed'}"
    )
    return Fin(description, Wing(planform, plate, damping_ratio=damping), mach, by_density)


def finer(wing: Wing) -> Wing:
    """The wing with many modes, a fine plate and a high order in the air, all fixed beforehand."""
    provider = aero.provider("lifting-surface", level=FINE_AIR, highest_level=FINE_AIR)
    return replace(wing, structure=Refined(wing.structure), provider=provider, mode_count=FINE_MODES)


def judge(seed: int) -> Outcome:
    fin = random_fin(seed)
    try:
        with threadpool_limits(1):
            start = time.process_time()
            found = fin.search(Boundary(fin.wing, fin.mach))
            seconds = time.process_time() - start
            # Where flutter was found, look well beyond it. Where none was, look just short of where that search ended.
            limit = 0.98 * found.searched_to if found.onset is None else 3 * found.onset.dynamic_pressure or None
            fine = fin.search(Boundary(finer(fin.wing), fin.mach), limit).onset
    except Exception as error:
        return Outcome(seed, fin.description, crash=f"{type(error).__name__}: {error}")
    if found.onset is None:
        return Outcome(seed, fin.description, None if fine is None else math.inf, None, seconds)
    pressure, exact = found.onset.dynamic_pressure, math.inf if fine is None else fine.dynamic_pressure
    error_found = 0.0 if pressure == exact else abs(exact / pressure - 1) if pressure else math.inf
    return Outcome(seed, fin.description, error_found, found.onset.error_estimate, seconds)


def summary(outcomes: Iterable[Outcome]) -> dict[str, float]:
    judged = list(outcomes)
    fluttering = [outcome for outcome in judged if outcome.estimate is not None]
    return {
        "fins": len(judged),
        "crashes": sum(outcome.crash is not None for outcome in judged),
        "without_flutter": sum(outcome.error is None and outcome.crash is None for outcome in judged),
        "share_within_estimate": statistics.mean(outcome.within for outcome in judged),
        "median_estimate": statistics.median([outcome.estimate or 0.0 for outcome in fluttering] or [math.nan]),
        "median_error": statistics.median([outcome.error or 0.0 for outcome in fluttering] or [math.nan]),
        "median_seconds": statistics.median(outcome.seconds for outcome in judged),
    }


def _line(outcome: Outcome) -> str:
    error, estimate = ("none" if value is None else f"{value:.2%}" for value in (outcome.error, outcome.estimate))
    result = outcome.crash or f"error {error:>6}  estimate {estimate:>6}  {outcome.seconds:5.2f} s"
    return f"{outcome.seed:4} {'  ' if outcome.within else '!!'} {result}  {outcome.description}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=200, help="how many fins")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes")
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1 or options.first < 0:
        parser.error("--count and --jobs must be 1 or more, and --first 0 or more")
    outcomes = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(judge, range(options.first, options.first + options.count)):
            outcomes.append(outcome)
            print(_line(outcome), flush=True)
    totals = summary(outcomes)
    for name, value in totals.items():
        print(f"{name.replace('_', ' '):24}{value:.4g}")
    return int(totals["crashes"] > 0 or totals["share_within_estimate"] < 0.95 or totals["median_estimate"] >= 0.01)


if __name__ == "__main__":
    raise SystemExit(main())
