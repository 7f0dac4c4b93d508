"""Λ(κ), the Stokes constant of the inner problem over its limit for large κ.

S is entire, so inside a circle it is its Taylor series, which comes from its values on the circle.
Outside, Λ is a series in κ^(−1/ν) and κ^(−1/μ), fitted to solutions of the inner problem on that
circle, on a larger one, and along the positive axis. Near the negative axis the series of two
sheets of log κ are added. Nothing here is fitted to a flow.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import brentq
from scipy.special import hyp2f1

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.inner import InnerProblem, log_stokes_constant

# Sizes of κ are given as C |κ|^(1/μ), the logarithm of the growth of S.
_CIRCLE = 8.0  # a larger one loses the Taylor series' digits, and a smaller one the other series'
_OUTER_CIRCLE = 14.0
_AXIS = np.geomspace(10.0, 1e6, 24)  # beyond it the exponent takes all the digits
_ARC_POINTS = 32  # intervals on a half circle: S's coefficients reach round-off by the 30th
_DEGREES = (10, 6, 2)  # in κ^(−1/ν), of the terms with κ^(−j/μ) for j = 0, 1, 2

# Round a circle the solutions meet at ζ = a |κ|^(1/μ) + b, and come in twice as high: both are
# well outside the zeros of the right side. On the axis they meet at a given σ.
_MEETING = 2.0, 4.0
_AXIS_MEETING, _AXIS_HEIGHT = 6.0, 8.0


class _InnerSeries(NamedTuple):
    radius: float
    """log |κ| on the circle."""
    inside: Reals
    """The Taylor coefficients of S/κ, in κ over the circle's radius."""
    outside: Reals


def log_inner_factor(problem: InnerProblem, log_kappa: Complexes) -> Complexes:
    """log Λ, apart from a multiple of 2πi. Powers of κ follow the given logarithm."""
    series, log_kappa = _series(problem), np.asarray(log_kappa, dtype=np.complex128)
    found = np.full(log_kappa.shape, complex(np.nan, np.nan))
    inside, outside = log_kappa.real <= series.radius, log_kappa.real > series.radius
    small, large = log_kappa[inside], log_kappa[outside]
    taylor = polyval(np.exp(small - series.radius), series.inside)
    found[inside] = small + np.log(taylor) - problem.log_limit(small)

    principal = large - 2j * math.pi * np.round(large.imag / (2 * math.pi))
    sheets = _sheets(problem, principal)
    total = sum(weight * _fitted(problem, series, sheet) for sheet, weight in sheets)
    found[outside] = np.log(total) + (problem.log_limit(principal) - problem.log_limit(large))
    return found


def _sheets(problem: InnerProblem, principal: Complexes) -> list[tuple[Complexes, Complexes]]:
    """The principal log κ and the nearest other, each with its limit of S over the first's."""
    other = principal - np.where(principal.imag < 0, -2j, 2j) * math.pi
    ratio = np.exp(problem.log_limit(other) - problem.log_limit(principal))
    return [(principal, np.ones_like(ratio)), (other, ratio)]


def _variables(problem: InnerProblem, log_ratio: Complexes) -> tuple[Complexes, Complexes]:
    return np.exp(-log_ratio / problem.nu), np.exp(-log_ratio / problem.mu)


def _fitted(problem: InnerProblem, series: _InnerSeries, log_kappa: Complexes) -> Complexes:
    t, s = _variables(problem, log_kappa - series.radius)
    total = np.zeros_like(t)
    for part in reversed(np.split(series.outside, np.cumsum(np.add(_DEGREES, 1))[:-1])):
        total = total * s + polyval(t, part)
    return total


def _columns(problem: InnerProblem, log_ratio: Complexes) -> Complexes:
    t, s = _variables(problem, log_ratio)
    return np.column_stack([t**i * s**j for j, top in enumerate(_DEGREES) for i in range(top + 1)])


@cache
def _series(problem: InnerProblem) -> _InnerSeries:
    """It takes about half a second."""
    circle, log_s = _on_circle(problem, _CIRCLE)
    radius = float(circle[0].real)
    inside = np.fft.hfft(np.exp(log_s))[1 : _ARC_POINTS + 1] / (2 * _ARC_POINTS * math.exp(radius))

    samples = (circle, log_s), _on_circle(problem, _OUTER_CIRCLE), _on_axis(problem)
    log_kappa, log_s = map(np.concatenate, zip(*samples, strict=True))
    factor, sheets = np.exp(log_s - problem.log_limit(log_kappa)), _sheets(problem, log_kappa)
    columns = np.add(*(share[:, None] * _columns(problem, at - radius) for at, share in sheets))
    # The first coefficient is 1, and all are real.
    rows = np.column_stack([columns[:, 1:], factor - columns[:, 0]]) / abs(factor).max()
    rows = np.vstack([rows.real, rows.imag])
    return _InnerSeries(radius, inside, np.append(1, np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0]))


def _on_circle(problem: InnerProblem, size: float) -> tuple[Complexes, Complexes]:
    """log κ and log S round the upper half of a circle."""
    reach = size / problem.shift
    log_kappa = problem.mu * math.log(reach) + 1j * np.linspace(0, math.pi, _ARC_POINTS + 1)
    zeta = _MEETING[0] * reach + _MEETING[1]
    meeting = np.full_like(log_kappa, zeta)
    return log_kappa, log_stokes_constant(problem.mu, np.exp(log_kappa), meeting, 2 * zeta)


def _on_axis(problem: InnerProblem) -> tuple[Complexes, Complexes]:
    nu, mu = problem.nu, problem.mu

    def miss(zeta: float, kappa: float) -> float:
        shape = hyp2f1(2, nu / mu, 1 + nu / mu, -(zeta**mu) / kappa)
        return float(zeta**nu / (nu * kappa**2) * shape - _AXIS_MEETING)

    kappas = (_AXIS / problem.shift) ** mu
    meeting = [
        brentq(miss, 0, size + _AXIS_MEETING, (k,)) for size, k in zip(_AXIS, kappas, strict=True)
    ]
    kappa, zeta = np.array([kappas, meeting], dtype=np.complex128)
    return np.log(kappa), log_stokes_constant(mu, kappa, zeta, _AXIS_HEIGHT)
