"""How well the waves of the rays match those of the full solution."""

import math
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes, Reals

_LEAST_BALANCE = 0.3  # of the fit's singular values: less means under a third of a wavelength


class WaveAgreement(NamedTuple):
    ratio: float
    """The height from the rays over the full height."""
    phase: float
    """In radians. It is positive if the rays' crests lie downstream of the full ones."""
    misfit: float
    """The root mean square that those two leave unexplained, over that of the full waves."""


def compare_waves(signal: Complexes, waves: Reals) -> WaveAgreement | None:
    """Fit Re[c ``signal``] to the full solution's ``waves`` at the same points, by least squares.

    The points need not resolve a wavelength. Those where either is unknown are left out. It is
    None if the rest hold too little of a wave to tell height from phase.
    """
    known = np.isfinite(signal) & np.isfinite(waves)
    columns, target = np.column_stack([signal[known].real, -signal[known].imag]), waves[known]
    if len(target) <= 2 or not (target.any() and columns.any()):
        return None
    size, height = abs(columns).max(), abs(target).max()  # their squares could underflow
    columns, target = columns / size, target / height
    parts, _, _, singular = np.linalg.lstsq(columns, target)
    if not (singular[1] > _LEAST_BALANCE * singular[0] and parts.any()):
        return None
    misfit = np.linalg.norm(columns @ parts - target) / np.linalg.norm(target)
    ratio = size / (height * math.hypot(*parts))
    return WaveAgreement(float(ratio), -math.atan2(parts[1], parts[0]), float(misfit))
