"""Providers as a user would write them: one k at a time, and none of the optional keywords."""

import numpy as np


class LocalForces:
    """Δcp = −gain · (damping · s z + ∂z/∂x)."""

    def __init__(self, planform, shapes, gain, damping=1.0):
        x, y, area = (part.ravel() for part in planform.area_rule(16, 16))
        self.x, self.semichord, self.damping = x, planform.root_chord / 2, damping
        self.z, self.slope = shapes(x, y)
        self.rows = gain * self.z.T * area

    def harmonic(self, k):
        return -self.rows @ (self.damping * 1j * float(k) / self.semichord * self.z + self.slope)

    def gust(self, k):
        return self.rows @ np.exp(-1j * float(k) * self.x / self.semichord)


class Piston:
    def forces(self, planform, shapes, mach):
        return LocalForces(planform, shapes, 4 / mach)


class QuasiSteady:
    """The first two terms of the supersonic section in powers of frequency. Its keywords go unread."""

    def forces(self, planform, shapes, mach, **options):
        return LocalForces(planform, shapes, 4 / np.sqrt(mach**2 - 1), (mach**2 - 2) / (mach**2 - 1))


class Altered:
    """`Piston` with nothing but ``harmonic``, which is ``change(piston.harmonic, k)``."""

    def __init__(self, change):
        self.change = change

    def forces(self, planform, shapes, mach):
        harmonic, change = Piston().forces(planform, shapes, mach).harmonic, self.change

        class Result:
            def harmonic(self, k):
                return change(harmonic, k)

        return Result()
