"""The inner problem at an element's singular curve, and its Stokes constant S.

    w (1 + w′) = g = (1 + κ ζ^(−μ))²

Two solutions tend to 1, above and below the real axis. They differ on it by w₋ − w₊ ~ 2πi S e^(−ζ).
Paths are laid out in the singulant of this equation, σ = ∫ dζ/g, in which errors decay like e^(−σ)
whatever κ is.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import solve_ivp
from scipy.interpolate import barycentric_interpolate
from scipy.special import gammaln

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.gauss import panels
from stokesweb.physics.potential import Element

_ORDERS = 16 * 2 ** np.arange(7)  # the n from which Ω is extrapolated, to about 1e-10
_RUN_UP = 28.0  # in σ: the error of starting from w = g falls below round-off
_RUN_OUT = 30.0  # in σ: beyond it the series for w is good to 1e-9
_SERIES_TERMS = 10
_TOLERANCE = 1e-12  # the two solutions differ by 1e-2 to 1e-5 where they are subtracted
_TAIL = np.arange(0.0, 61.0)  # panels in log ζ. The integrand falls like ζ^(−1/2), or faster


class InnerProblem(NamedTuple):
    """Near the singular curve χ ∝ R^2ν."""

    nu: int

    @classmethod
    def of(cls, element: Element) -> "InnerProblem":
        return cls(element.order // 2)

    @property
    def mu(self) -> float:
        return (self.nu - 1) / 2

    @property
    def gamma(self) -> float:
        """Late terms grow like Γ(n + γ)/χ^(n + γ)."""
        return 2 - 3 / self.nu

    @property
    def shift(self) -> float:
        """C, in σ ~ ζ − C κ^(1/μ) far from the origin."""
        angle = math.pi / self.mu
        return (1 + 1 / self.mu) * angle / math.sin(angle)

    @property
    def omega(self) -> float:
        """Ω = lim cₙ/(νⁿ Γ(n + γ)), where c₁ = 1 and cₙ = (nν/2 − 1) Σ cⱼ cₙ₋ⱼ."""
        return _omega(self)

    def log_limit(self, log_kappa: Complexes) -> Complexes:
        """log(Ω ν^(−γ) κ^(6/ν) exp(C κ^(1/μ))), which log S nears as κ grows with |arg κ| < π."""
        size = math.log(self.omega * self.nu**-self.gamma)
        return size + 6 / self.nu * log_kappa + self.shift * np.exp(log_kappa / self.mu)


@cache
def _omega(problem: InnerProblem) -> float:
    n = np.arange(_ORDERS[-1] + 1)
    log_gamma, ratios = gammaln(n + problem.gamma), np.zeros(len(n))
    ratios[1] = math.exp(-log_gamma[1]) / problem.nu
    for last in n[2:]:
        j = n[1:last]
        weights = np.exp(log_gamma[j] + log_gamma[last - j] - log_gamma[last])
        ratios[last] = (last * problem.nu / 2 - 1) * (weights * ratios[j]) @ ratios[last - j]
    return float(barycentric_interpolate(1 / _ORDERS, ratios[_ORDERS], 0.0))


def log_stokes_constant(mu: float, kappa: Complexes, zeta: Complexes, height: float) -> Complexes:
    """log S, from solutions that come in at Im σ = ±``height`` and meet at ``zeta``.

    They must pass outside every singularity that matters, and meet where they differ a little.
    """
    count, both = len(kappa), np.tile(kappa, 2)
    rise = np.repeat([1j * height, -1j * height], count)

    def forcing(log_zeta: Complexes) -> Complexes:
        return (1 + both * np.exp(-mu * log_zeta)) ** 2

    def place(state: Complexes) -> Complexes:
        return forcing(state) * np.exp(-state)

    def place_and_ratio(state: Complexes) -> Complexes:
        """d(log ζ, log w)/dσ."""
        g, w = forcing(state[0]), np.exp(state[1])
        return np.array([g * np.exp(-state[0]), g / w * (g / w - 1)])

    def with_gap(state: Complexes) -> Complexes:
        """The same, and the rate of log(w₋ − w₊)."""
        gap = -(forcing(state[0]) ** 2) * np.exp(-state[1] - np.roll(state[1], count))
        return np.vstack([place_and_ratio(state), gap])

    start = _follow(place, np.tile(np.log(zeta), 2), rise, -_RUN_UP)
    met = _follow(place_and_ratio, np.array([start, np.log(forcing(start))]), _RUN_UP, -rise)
    above, below = np.exp(met[1]).reshape(2, count)
    far = _follow(with_gap, np.vstack([met, np.zeros(2 * count)]), _RUN_OUT)[:, :count]
    gap = np.log((below - above) / (2j * math.pi)) + far[2]
    log_s: Complexes = gap + far[1] + np.exp(far[0]) - _tail(mu, kappa, far[0])
    return log_s


def _follow(
    rates: Callable[[Complexes], Complexes], state: Complexes, *legs: Complexes | float
) -> Complexes:
    """Carry the state through these changes of σ, one after another."""
    shape = state.shape

    def slope(_: float, flat: Complexes, leg: Complexes | float) -> Complexes:
        return np.ravel(leg * rates(flat.reshape(shape)))

    for leg in legs:
        found = solve_ivp(
            slope, (0, 1), state.ravel(), "DOP853", args=(leg,), rtol=_TOLERANCE, atol=_TOLERANCE
        )
        if not found.success:
            raise ArithmeticError(f"the inner problem met a singularity: {found.message}")
        state = found.y[:, -1].reshape(shape)
    return state


def _tail(mu: float, kappa: Complexes, log_zeta: Complexes) -> Complexes:
    """∫ (1/w − 1) dζ from ζ to infinity: a small difference varies like exp(−∫ dζ/w)/w."""
    nodes, weights = panels(_TAIL)
    zeta = np.exp(log_zeta[:, None] + nodes)
    v = kappa[:, None] * np.exp(-mu * (log_zeta[:, None] + nodes))
    rest = v * (2 + v) + sum(term(v) * zeta**-n for n, term in enumerate(_series(mu)) if n)
    integral: Complexes = (-rest / (1 + rest) * zeta) @ weights
    return integral


def _series(mu: float) -> list[Polynomial]:
    """The wₙ in w ~ Σ wₙ(v) ζ⁻ⁿ, where v = κ ζ^(−μ)."""
    v = Polynomial([0.0, 1.0])
    series = [(1 + v) ** 2]
    for n in range(_SERIES_TERMS - 1):
        square = sum((series[j] * series[n - j] for j in range(n + 1)), 0 * v)
        series.append((n * square + mu * v * square.deriv()) / 2)
    return series
