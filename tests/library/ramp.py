"""A stream that speeds up gradually."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from stokesweb.geometries.planar import Planar
from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.parameters.fields import Parameter
from stokesweb.parameters.kinds import Number
from stokesweb.physics.flow import Flow


@dataclass(frozen=True, kw_only=True)
class Ramp(Planar):
    """A speed that rises from 1 to 2.

    Args:
        length: The distance over which it rises.
    """

    name = "ramp"
    title = "Ramp (2D)"

    length: Annotated[float, Parameter("Length", Number(0.2, 1.5), "L")] = 0.6

    def flow(self, extent: float) -> Flow:
        return RampFlow(length=self.length, extent=extent)


@dataclass(frozen=True, kw_only=True)
class RampFlow(Flow):
    length: float

    def speed(self, z: Complexes, branches: Branches) -> Complexes:
        return 2 - 1 / (1 + np.exp(z / self.length))

    def points(self) -> list[complex]:
        """Its poles, and beside each a stagnation point."""
        heights = np.arange(math.pi, self.reach / self.length, math.tau)
        return [self.length * complex(x, y) for y in heights for x in (0, -math.log(2))]
