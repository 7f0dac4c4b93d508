"""Airy's equation y'' = x y: the simplest case of Stokes switching."""

from dataclasses import dataclass

import numpy as np

from stokesweb.geometries.geometry import Domain
from stokesweb.geometries.planar import Planar
from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.parameters.kinds import Number
from stokesweb.physics.flow import Columns, Flow


@dataclass(frozen=True)
class Airy(Planar):
    """The first example of Stokes switching: Ai(x) decays on one side and waves on the other."""

    name = "airy"
    title = "Airy function"
    domain = Domain.AIRY_PLANE
    extents = Number(1, 40)
    methods = ("continuation",)  # the others need a flow
    usual_lines = "both"

    def flow(self, extent: float) -> Flow:
        return _AiryExponents(extent=extent)

    @property
    def window(self) -> float:
        return 10.0


class _AiryExponents(Flow):
    """χ = (4/3) x^(3/2), the difference of the exponents ±(2/3) x^(3/2). There is no surface."""

    has_surface = False

    def speed(self, z: Complexes, branches: Branches) -> Complexes:
        """√x, the slope of each exponent, takes the place of a speed."""
        return np.exp(branches.log(z) / 2)

    def rate(self, z: Complexes, branches: Branches) -> Complexes:
        return 2 * self.speed(z, branches)

    def points(self) -> list[complex]:
        return [0j]

    @property
    def names(self) -> dict[complex, str]:
        return {0: "turning point"}

    def facing(self, point: complex) -> float:
        return 0.0

    def tables(self) -> dict[str, Columns]:
        from scipy.special import airy  # too slow to import at every start

        x = np.linspace(-self.extent, self.extent, 800)
        root = np.sqrt(x + 0j)
        size, exponent = 1 / (2 * np.sqrt(np.pi * root)), 2 / 3 * x * root
        # Crossing arg x = 2π/3 switches on the second exponential, with the multiplier i.
        form = size * (np.exp(-exponent) + 1j * np.exp(np.where(x < 0, exponent, -np.inf)))
        return {"airy": {"x": x, "ai": airy(x)[0], "asymptotic": form.real}}
