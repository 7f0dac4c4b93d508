"""φ₁ on the surface, in φ = φ₀ + ε φ₁ + …, for one source, sink or sphere at unit depth.

The kinematic condition gives ∂φ₁/∂z = ∇·(η₁ ∇φ₀), with η₁ = (1 − |∇φ₀|²)/2. That is a sum of
x-derivatives of powers R⁻ⁿ. The harmonic function whose z-derivative is R⁻ⁿ has the surface value

    Nₙ = √π Γ(b) Mₙ / 2Γ(n/2),     Mₙ = (2/π) ∫ (cos²t + s sin²t)⁻ᵇ dt,     0 < t < π/2,

with b = (n − 1)/2 and s = R². N₁ is −log(R + 1), apart from a constant. So

    φ₁ = F₀ + ∂ₓ F₁ + ∂ₓ² F₂ + ∂ₓ³ F₃,

where each Fₐ is a sum of the Nₙ and depends on s alone.
"""

import math
from functools import lru_cache

import numpy as np

from stokesweb.numerics.arrays import Reals
from stokesweb.physics.potential import Element, Number

DERIVATIVES = ((0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 2), (3, 3), (3, 4))
"""The pairs (a, k) for which ∇φ₁ needs dᵏFₐ/dsᵏ."""
MEANS = 20
"""Those derivatives need Mₙ for n below this."""
TAYLOR_TERMS = 8
"""Of their series about s = 1, which is then good to 1e-7 within `TAYLOR_RADIUS`."""
TAYLOR_RADIUS = 0.03
"""Beyond this |s − 1|, dividing by (s − 1)⁴ leaves seven digits."""


def terms(element: Element) -> list[tuple[int, int, float]]:
    """(a, n, c) for each term c ∂ₓᵃ Nₙ of φ₁."""
    m, d = element.m, element.d
    if d:
        groups = [
            (3, d, {1: 1.0}),
            (3, d**2, {4: -11 / 64, 6: 9 / 32}),
            (1, d**2, {6: -25 / 16, 8: 15 / 16}),
            (3, d**3, {7: 13 / 462, 9: -15 / 143, 11: 27 / 286}),
            (1, d**3, {9: 58 / 33, 11: -1473 / 286, 13: 81 / 26}),
        ]
    else:
        groups = [
            (2, m, {1: -1.0}),
            (1, m**2, {4: -5 / 4, 6: 3 / 2}),
            (0, m**3, {7: -5 / 2, 9: 7.0, 11: -9 / 2}),
        ]
    return [(a, n, size * c) for a, size, group in groups for n, c in group.items()]


@lru_cache(maxsize=64)
def derivative_table(element: Element) -> Reals:
    """A row for each of `DERIVATIVES`, which gives it in two ways.

    The first `MEANS` columns are the weights of the Mₙ in (s − 1)ᵏ dᵏFₐ/dsᵏ. They follow from
    dMₙ/ds = b (Mₙ₊₂ − Mₙ)/(s − 1). The rest are its Taylor coefficients about s = 1.
    """
    table = np.zeros((len(DERIVATIVES), MEANS + TAYLOR_TERMS))
    for row, (a, k) in enumerate(DERIVATIVES):
        for n, c in ((n, c) for order, n, c in terms(element) if order == a):
            for j in range(k + 1):
                table[row, n + 2 * j] += c * _scale(n, k) * (-1) ** (k - j) * math.comb(k, j)
            for j in range(TAYLOR_TERMS):
                mean_sine = math.comb(2 * (k + j), k + j) / (-4) ** (k + j)
                table[row, MEANS + j] += c * _scale(n, k + j) * mean_sine / math.factorial(j)
    return table


def _scale(n: int, k: int) -> float:
    return math.sqrt(math.pi) * math.gamma((n - 1) / 2 + k) / (2 * math.gamma(n / 2))


def correction_along(X: Number, Y: Number, p: Number, q: Number, derivatives: Number) -> Number:
    """(p, q)·∇φ₁, from the values of `DERIVATIVES`. It uses arithmetic alone."""
    F01, F11, F12, F22, F23, F32, F33, F34 = derivatives
    Z = X + X
    by_x = 2.0 * F11 + 12.0 * F32 + Z * (4.0 * F22 + 6.0 * Z * F33)
    by_s = F01 + 2.0 * F22 + Z * (F12 + 6.0 * F33 + Z * (F23 + Z * F34))
    return p * by_x + 2.0 * (X * p + Y * q) * by_s
