"""Stepping past a caustic that lies on or beside a walker's line.

There J = ∂(x, y)/∂w vanishes like √(s − s₀), where s is the distance walked, and α has the same
square root, which no polynomial predicts. A strong source focuses rays that are all but real, so
its Kelvin wedge is such a caustic along its whole length, as little as 1e-20 off the surface.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.numerics.rows import Rows

_NEAR = 0.02  # depths, within which the square root outweighs the other terms of α
_LEAP = 4e-4  # depths, within which it predicts the far side as closely as any step must be
_APPROACH = 0.7  # the share of the way to a caustic that one step may take
_UNRESOLVED = 0.02  # |Im s₀/s₀| below which its sign is not trusted


@dataclass(frozen=True)
class Caustics(Rows):
    """What each walker's last step shows of the nearest caustic, with distances in depths."""

    ahead: Complexes
    """s₀ − s."""
    curvature: Complexes
    """∂²χ/∂s², or any positive multiple of it."""

    @classmethod
    def unseen(cls, count: int) -> Self:
        return cls(np.full(count, np.inf, dtype=np.complex128), np.zeros(count, dtype=complex))

    @classmethod
    def seen(cls, before: Complexes, after: Complexes, turn: Complexes, step: Reals) -> Self:
        """From dw/d(x, y) at both ends of a step, and the change of ∂χ/∂s over it."""
        return cls(step / ((_determinant(after) / _determinant(before)) ** 2 - 1), turn)

    @property
    def are_near(self) -> Flags:
        near: Flags = abs(self.ahead) < _NEAR
        return near

    def longest_step(self, failures: np.ndarray) -> Reals:
        """Part of the way to a near caustic, or from very near, as far again beyond it."""
        distance = abs(self.ahead)
        may_leap = (distance < _LEAP) & (failures == 0)
        share = np.where((self.ahead.real < 0) | may_leap, 2, _APPROACH)
        step: Reals = share * distance / (1 + failures)
        return step

    def stretch(self, step: Reals) -> Complexes:
        """The change of α over a step past a near caustic, as a multiple of the linear one.

        If the caustic is too near the surface to tell on which side it lies, the wave goes on
        into its shadow as the one that decays, which is the side that it has wherever that can
        be told. Nothing local chooses between the two waves on the way out: that gives NaN.
        """
        root = np.sqrt(1 - step / self.ahead)
        is_on_line = (abs(self.ahead.imag) < _UNRESOLVED * self.ahead.real) & (
            step > self.ahead.real
        )
        is_lit = abs(self.curvature.real) < abs(self.curvature.imag)
        side = np.where(is_lit, np.sign((self.curvature * root.conj()).real), np.nan)
        with np.errstate(invalid="ignore"):
            stretch: Complexes = 2 / (1 + np.where(is_on_line, side, 1) * root)
        return stretch


def _determinant(matrix: Complexes) -> Complexes:
    determinant: Complexes = matrix[:, 0, 0] * matrix[:, 1, 1] - matrix[:, 0, 1] * matrix[:, 1, 0]
    return determinant
