"""The Stokes line and its χ, read from the late terms of the series. Lengths are in depths.

Late terms behave like Aₙ = Λ Γ(n + γ)/χⁿ, so successive ratios Aₙ₊₁/Aₙ rise by 1/χ. Where that
is real, the terms share one phase, which marks the Stokes line. On the axis it is also where
they grow fastest.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from stokesweb.numerics.arrays import Complexes, Reals

FEWEST = 8
"""Terms needed for an estimate."""
AGREEMENT = 1e-5
"""How closely a term must be reproduced on another grid, relative to its peak, to be used."""

_BOX_ERROR = 5e-4  # from the copies of the source in the periodic box
_WIDEST = 0.15  # error bar worth giving, relative to χ
_FADING = 0.8  # how fast the allowance for the nonlinear zone fades, fitted to the rays


class Estimate(NamedTuple):
    """The limit of the readings as n → ∞. Each array is (x, χ)."""

    value: Reals
    error: Reals


def agrees(term: Complexes, again: Complexes) -> bool:
    """Whether two computations of one term, along one line, leave it fit to use."""
    return bool(np.abs(term - again).max() <= AGREEMENT * np.abs(term).max())


def reading(x: Reals, terms: Complexes) -> Reals:
    """(x, χ) from the last three rows of ``terms``: where χ is real, nearest the last one's peak.

    NaN if there is no such place.
    """
    if len(terms) < 3:
        return np.full(2, np.nan)
    chi = 1 / (terms[-1] / terms[-2] - terms[-2] / terms[-3])
    places = CubicSpline(x, chi.imag).roots(extrapolate=False)
    values = CubicSpline(x, chi.real)(places)
    found = np.column_stack([places, values])[values > 0]
    if not found.size:
        return np.full(2, np.nan)
    nearest: Reals = found[np.abs(found[:, 0] - x[np.abs(terms[-1]).argmax()]).argmin()]
    return nearest


def extrapolate(readings: Reals, strength: float) -> Estimate | None:
    """The limit of the readings for n = 1, 2, …, or None if they are too few or do not settle.

    ``strength`` is |δ|/h², and 0 for the linearised source. Readings approach their limit like
    1/n² in the linear problem, and roughly like 1/n otherwise.

    The error adds the scatter of the last third of the limits, a share of the distance
    extrapolated, and an allowance for the nonlinear zone round the singularity. That zone has
    the size (|δ|/2π)^(2/3), and terms feel it only once n is beyond χ over that size. x and χ
    are read from one complex function, so each also takes a share of the other's error. The
    constants are calibrated against the rays; the bar is not a bound.
    """
    count = len(readings)
    if count < FEWEST:
        return None
    n = np.arange(count - count // 3 - 1, count + 1.0)[:, None]
    weights, late = n ** (1 if strength else 2), readings[-len(n) :]
    limits = np.diff(weights * late, axis=0) / np.diff(weights, axis=0)
    value = limits[-2:].mean(axis=0)
    if not (np.isfinite(limits).all() and value[1] > 0):
        return None
    zone = (strength / (2 * math.pi)) ** (2 / 3)
    unfelt = 2 * zone * math.exp(-_FADING * count * zone / value[1])
    error = np.abs(limits - value).max(axis=0) + np.abs(value - late[-1]) / 2
    error += error[::-1] / 4 + unfelt + _BOX_ERROR
    return Estimate(value, error) if error.max() <= _WIDEST * value[1] else None
