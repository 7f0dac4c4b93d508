"""Airy's equation y'' = x y: the simplest case of Stokes switching."""

from dataclasses import dataclass

import numpy as np
from scipy.special import airy

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.physics.flow import Columns, Flow


@dataclass(frozen=True, kw_only=True)
class Airy(Flow):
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
        x = np.linspace(-self.extent, self.extent, 800)
        root = np.sqrt(x + 0j)
        size, exponent = 1 / (2 * np.sqrt(np.pi * root)), 2 / 3 * x * root
        # Crossing arg x = 2π/3 switches on the second exponential, with the multiplier i.
        form = size * (np.exp(-exponent) + 1j * np.exp(np.where(x < 0, exponent, -np.inf)))
        return {"airy": {"x": x, "ai": airy(x)[0], "asymptotic": form.real}}
