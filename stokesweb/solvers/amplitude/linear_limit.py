"""The linear waves at unit depth, with square roots that are continuous over the surface.

They fix the sign of a ray's amplitude, and estimate a divergent wave that has no ray.
"""

import math
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics import linear


class LinearSaddle(NamedTuple):
    """A stationary point of χ(u) = cosh u (cosh u + i (x + |y| sinh u))."""

    chi: Complexes
    secant: Complexes
    """cosh u, which is sec α."""
    log_bend: Complexes
    """log χ″(u), on the branch for which A ∝ sec²α exp(−½ log χ″) where the wave is on."""

    @classmethod
    def at(cls, x: Reals, y: Reals, is_divergent: bool) -> "LinearSaddle":
        u = linear.saddles(x, y, 1.0)[is_divergent].conj()
        secant, across = np.cosh(u), abs(y) * np.sinh(u)
        bend = 4 * secant**2 - 2 + 1j * secant * (x + 4 * across)
        # Outside the wedge the divergent wave's χ″ is nearly negative, on either side of the axis.
        log_bend = np.log(-bend) - 1j * math.pi if is_divergent else np.log(bend)
        return cls(secant * (secant + 1j * (x + across)), secant, log_bend)

    @property
    def log_spread(self) -> Complexes:
        """log J, where J = ∂(x, y)/∂(χ, α) = χ″ cos²α."""
        log_spread: Complexes = self.log_bend - 2 * np.log(self.secant)
        return log_spread
