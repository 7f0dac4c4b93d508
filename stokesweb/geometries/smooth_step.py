"""Flow over a smooth step, made by a column of sources at x = iπ(2n + 1)."""

import cmath
import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from stokesweb.geometries.planar import FAINTEST, Planar, PlanarTension
from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.parameters.fields import Parameter, Span, refuse
from stokesweb.parameters.kinds import SLACK, Number, rounded
from stokesweb.physics.flow import Columns, Flow, distinct

_BISECTIONS = 40  # of a depth of π, to 3e-12


def _strengths(step: "SmoothStep") -> Span:
    """Of the sign that δ has, since δ = 0 has no waves."""
    return (-0.1, -1.9) if step.delta < 0 else (0.25, 3.25)


@dataclass(frozen=True, kw_only=True)
class SmoothStep(Planar):
    """A stream over a column of sources or sinks, with one streamline taken as the bottom.

    Args:
        delta: The speed goes from 1 to 1 + δ/2: a step up if δ > 0, and down if −2 < δ < 0.
        tension: Bond/Fr⁴. Above 0 there are capillary waves and turning points.
    """

    name = "smooth-step"
    title = "Smooth step (2D)"

    delta: Annotated[float, Parameter("Strength", Number(-1e3, 1e3), "δ", sweep=_strengths)] = 1.0
    tension: PlanarTension = 0.0

    def flow(self, extent: float) -> Flow:
        return _SmoothStepFlow(delta=self.delta, tension=self.tension, extent=extent)

    @property
    def starting_distance(self) -> float:
        return rounded(max(1e-7, 0.01 * min(1, 2 * abs(self.delta))), 3)

    @property
    def regime(self) -> Hashable:
        return self.delta > 0

    @property
    def wall(self) -> str:
        level = "−π" if self.delta > 0 else "−π(1 + δ/2)"
        return f"The wall is the streamline ψ = {level}, which passes through the stagnation point."

    def check(self) -> None:
        if self.delta <= -2:
            why = "makes the flow stagnate on the surface, where the theory does not apply"
        elif self.delta == 0:
            why = "leaves a uniform stream, with no singularity and no waves"
        elif min(abs(self.delta), 2 + self.delta) < FAINTEST * (1 - SLACK):
            why = f"is too close to {round(self.delta)} to compute with"
        else:
            return
        allowed = f"above -2 and up to 1000, at least {FAINTEST:g} away from -2 and from 0"
        raise refuse("delta", self.delta, f"{why}. Allowed: {allowed}.")


@dataclass(frozen=True, kw_only=True)
class _SmoothStepFlow(Flow):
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
        for _ in range(_BISECTIONS):
            z = (low + high) / 2
            above = z + self.delta / 2 * np.angle(1 + np.exp(x + 1j * z)) > psi
            low, high = np.where(above, low, z), np.where(above, z, high)
        return {
            "wall": {"x": x, "z": z[-1]},
            "streamlines": {"x": np.tile(x[::2], (len(z) - 1, 1)), "z": z[:-1, ::2]},
        }
