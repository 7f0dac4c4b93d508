"""The linearised source: its singulants and its exact elevation.

A plane wave at the angle θ to the stream, with tan θ = sinh u, has the exponent

    χ(u) = cosh u (h cosh u − i (x + y sinh u)),

and the singulants are the stationary values of χ(u). Arguments x and y broadcast together.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exp1

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.potential import Element, Number

FARTHEST = 1000.0
"""How many depths from the source `elevation` reaches."""

_LAST_ANGLE = 14.0  # in u, for ε ≤ h; the integrand falls like ε exp(−2|u|)
_ASYMPTOTIC = 40  # from this |Z|, as many terms of the series for E₁ reach round-off


def _exponent(u: Complexes, x: ArrayLike, y: ArrayLike, h: float) -> Complexes:
    """χ(u)."""
    chi: Complexes = np.cosh(u) * (h * np.cosh(u) - 1j * (np.asarray(x) + y * np.sinh(u)))
    return chi


def saddles(x: ArrayLike, y: ArrayLike, h: float) -> tuple[Complexes, Complexes]:
    """The transverse and the divergent saddle u of χ(u) at (x, |y|).

    The quartic for eᵘ splits into two quadratics, one for each wave and its twin. With
    h + i|y| = ρ exp(iβ), the split is fixed by σ = sin(β − 2 Im u) of the transverse saddle,
    the middle root of 4σ³ − (4 + x²/ρ²)σ + (x²/ρ²) sin β. The roots of this cubic never meet
    while h > 0, so the two saddles keep their names on the whole surface.
    """
    beta = np.arctan2(np.abs(y), h)
    slope = np.asarray(x) / np.hypot(h, y)
    size = np.sqrt((4 + slope**2) / 12)
    sine = np.minimum(slope**2 * np.sin(beta) / (8 * size**3), 1)
    split = np.arcsin(np.minimum(2 * size * np.sin(np.arcsin(sine) / 3), np.sin(beta)))
    angle = (beta - split) / 2
    reach = -slope / (2 * np.cos(split))
    transverse = np.arcsinh(reach * np.sin(angle)) + 1j * angle
    divergent = np.arcsinh(reach * np.cos(beta - angle)) + 1j * (beta - angle - np.pi / 2)
    return transverse, divergent


def _twins(x: ArrayLike, y: ArrayLike, h: float) -> list[Complexes]:
    return [_exponent(u, x, np.abs(y), h).conj() for u in saddles(x, y, h)]


def singulants(x: ArrayLike, y: ArrayLike, h: float) -> Complexes:
    """All eight singulants, along a new last axis. They are finite everywhere.

    In order: the transverse wave and its twin, the divergent wave and its twin, then minus
    each of these. Only the first four are saddles of the exact solution.
    """
    transverse, divergent = _twins(x, y, h)
    four = np.stack([transverse, transverse.conj(), divergent, divergent.conj()], axis=-1)
    return np.concatenate([four, -four], axis=-1)


def waves(x: ArrayLike, y: ArrayLike, h: float) -> tuple[Complexes, Complexes]:
    """χ of the transverse and the divergent wave, for the twins whose Im χ rises downstream.

    The divergent one is NaN on y = 0. There it meets its twin at the finite value x²/4h,
    which `singulants` gives, and neither twin's Im χ rises.
    """
    transverse, divergent = _twins(x, y, h)
    return transverse, np.where(np.asarray(y) == 0, complex(np.nan, np.nan), divergent)


def amplitudes(
    x: ArrayLike, y: ArrayLike, h: float, delta: float, epsilon: float
) -> list[Complexes]:
    """The A of each wave Re[A exp(−χ/ε)], to leading order in ε, for the χ of `waves`.

    They are the saddle-point values of −(δ/πε) ∫ cosh²u exp(−χ(u)/ε) du. The divergent one
    holds for x > 0, the only place where that wave is ever on.
    """
    found = []
    for u in saddles(x, y, h):
        slant = np.asarray(x) * np.cosh(u) + 2 * np.abs(y) * np.sinh(2 * u)
        width = np.sqrt(2 * np.pi * epsilon / (2 * h * np.cosh(2 * u) - 1j * slant))
        found.append(np.conj(-delta / (np.pi * epsilon) * np.cosh(u) ** 2 * width))
    return found


def elevation(x: ArrayLike, y: ArrayLike, h: float, delta: float, epsilon: float) -> Reals:
    """`element_elevation` for a source at the origin."""
    return element_elevation(Element(0.0, 0.0, h, m=delta / (2 * math.pi)), x, y, epsilon)


def element_elevation(element: Element, x: ArrayLike, y: ArrayLike, epsilon: float) -> Reals:
    """The exact η without tension, to about 1e-11 of its peak. NaN beyond `FARTHEST` depths.

    With k = cosh²u/ε and Z = −χ(u)/ε,

        η = −(ε/π) (m − d ∂/∂x) Im ∫ k² sech²u (exp(Z) E₁(Z) − 1/Z) du,

    where E₁ is continued across the negative real axis from below. The integrand is analytic,
    so the trapezium rule converges geometrically.
    """
    h = element.h
    points = np.broadcast((np.asarray(x) - element.x) / h, (np.asarray(y) - element.y) / h)
    flow = element.m / h, element.d / h**2, epsilon / h
    return np.reshape([_at_unit_depth(X, Y, *flow) for X, Y in points], points.shape)


def _at_unit_depth(x: Number, y: Number, m: float, d: float, epsilon: float) -> float:
    if not math.hypot(x, y) <= FARTHEST:
        return math.nan
    # The nearest singularity is about 1/|x| or 1/2|y| from the real u axis.
    step = 2 * math.pi / (100 + 40 * abs(x) + 80 * abs(y))
    count = math.ceil((_LAST_ANGLE + math.log(max(1, epsilon)) / 2) / step)
    u = (step * np.arange(-count, count + 1)).astype(complex)
    z, secant = -_exponent(u, x, y, 1.0) / epsilon, np.cosh(u.real)
    kernel = _kernel(z)
    integrand = secant**2 * (m * kernel - 1j * d * secant / epsilon * (kernel + 1 / z**2))
    return float(-step / (math.pi * epsilon) * integrand.imag.sum())


def _kernel(z: Complexes) -> Complexes:
    """exp(z) E₁(z) − 1/z for Re z < 0, continued from Im z < 0."""
    near = np.abs(z) < _ASYMPTOTIC
    value = np.empty_like(z)
    value[near] = np.exp(z[near]) * exp1(z[near]) - 1 / z[near]
    inverse = 1 / z[~near]
    series = np.ones_like(inverse)
    for n in range(_ASYMPTOTIC, 1, -1):
        series = 1 - n * inverse * series
    value[~near] = -(inverse**2) * series
    return value + np.where(np.signbit(z.imag), 0, 2j * np.pi * np.exp(z))
