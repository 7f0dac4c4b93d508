"""Flow over a smooth step, made by a column of sources at x = iπ(2n + 1)."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.physics.flow import Columns, Flow, distinct


@dataclass(frozen=True, kw_only=True)
class SmoothStep(Flow):
    """φ = x + (δ/2) log(2 + 2eˣ), so q runs from 1 upstream to 1 + δ/2 downstream."""

    delta: float

    @property
    def _downstream(self) -> float:
        return 1 + self.delta / 2

    def speed(self, z: Complexes, branches: Branches) -> Complexes:
        growth = np.exp(z)
        speed: Complexes = (1 + self._downstream * growth) / (1 + growth)
        return speed

    def points(self) -> list[complex]:
        ends = (1, self._downstream)
        firsts = [1j * math.pi] + [
            cmath.log((speed - 1) / (self._downstream - speed))
            for speed in self.critical_speeds
            if speed not in ends
        ]
        periods = range(int(self.reach / math.tau) + 2)
        points = (first + 1j * math.tau * n for n in periods for first in firsts)
        return distinct(z for z in points if max(abs(z.real), abs(z.imag)) <= self.reach)

    @property
    def reach(self) -> float:
        return max(self.extent, 6, abs(math.log(self._downstream)) + 4)

    def tables(self) -> dict[str, Columns]:
        """Streamlines down to the wall, which is the one through the stagnation point."""
        stagnation = -math.log(self._downstream)
        grid = self.reach * np.linspace(-1, 1, 81)
        x = np.unique([*grid, *(stagnation + grid**3 / self.reach**3)])
        psi = -np.pi * min(1, self._downstream) * np.arange(1, 9)[:, None] / 8
        low, high = np.full((len(psi), len(x)), -np.pi), np.zeros((len(psi), len(x)))
        for _ in range(40):
            z = (low + high) / 2
            above = z + self.delta / 2 * np.angle(1 + np.exp(x + 1j * z)) > psi
            low, high = np.where(above, low, z), np.where(above, z, high)
        return {
            "wall": {"x": x, "z": z[-1]},
            "streamlines": {"x": np.tile(x[::2], (len(z) - 1, 1)), "z": z[:-1, ::2]},
        }
