from dataclasses import dataclass

from aero.lifting_surface.surface import Surface

KNOB = dict(
    edge=0.6,
    hspan=2.0,
    hchord=3.0,
    power=2.0,
    ell=0.3,
    d0=1.5,
    dlog=0.8,
    dspan=0.5,
    subcos=0,
    xu=0.6,
    x0=1.5,
    v0=1.5,
    split=0.6,
    block=1500,
)


@dataclass(frozen=True)
class Resolution:
    chordwise: int
    spanwise: int
    kinks: tuple[float, ...]
    stations: float
    close_points: int
    offsets: float
    overlap_points: int
    density: float
    sliver_points: int
    vortex_points: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.spanwise + len(self.kinks), self.chordwise

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]


_ORDERS = ((6, 6), (8, 8), (11, 10), (15, 12), (20, 14), (28, 14))
LEVELS = len(_ORDERS)


def resolution_of(surface: Surface, level: int) -> Resolution:
    chordwise, spanwise = _ORDERS[level]
    spanwise += 0 if surface.has_twin else spanwise // 3
    return Resolution(
        chordwise,
        spanwise,
        surface.kinks[: 3 + level],
        1.3 * spanwise + 2,
        4 + level // 2,
        chordwise,
        chordwise + 3,
        1 + 0.25 * level,
        3 + level,
        chordwise + 3 + level,
    )


def resolved_to(surface: Surface, chordwise: int) -> float:
    return (chordwise - 3) / (1 + 1.5 * surface.mach)
