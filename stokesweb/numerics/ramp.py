"""A smooth step of finite length, whose slope is Kaiser's window."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import i0

from stokesweb.numerics.arrays import Reals

_DEGREE = 64  # gives the window to round-off for any sharpness that double precision can use


@dataclass(frozen=True)
class Ramp:
    """It is 0 up to distance 0, and 1 from ``length``.

    Beyond the wavenumber 2·sharpness/length its spectrum is about exp(−sharpness), which is nearly
    the least that any step of this length allows.
    """

    length: float
    sharpness: float

    def __call__(self, distance: Reals) -> Reals:
        inside = self._series(np.clip(distance, 0, self.length))
        return np.where(distance <= 0, 0.0, np.where(distance >= self.length, 1.0, inside))

    def slope(self, distance: Reals) -> Reals:
        inside = self._series.deriv()(np.clip(distance, 0, self.length))
        return np.where((distance > 0) & (distance < self.length), inside, 0.0)

    @cached_property
    def _series(self) -> Chebyshev:
        def window(distance: Reals) -> Reals:
            radius = 2 * np.sqrt(distance * (self.length - distance)) / self.length
            return np.asarray(i0(self.sharpness * radius) - 1)

        rise = Chebyshev.interpolate(window, _DEGREE, domain=(0, self.length)).integ(lbnd=0)
        return rise / float(rise(self.length))
