"""The full free-surface problem over a step, on one grid in the potential φ.

With ξ = exp(−φ), τ = log q and θ the angle of the surface,

    τ = ½ log((ξ + b)/(ξ + c)) + (1/π) PV ∫ θ(s) ds / (exp(s − φ) − 1),      ε q³ τ′ + sin θ = 0.

The unknowns are θ at the nodes. Both τ and τ′ are integrals of θ, taken by the trapezium rule on
alternate nodes, which converges geometrically.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse
from scipy.special import comb, erfc, expit, lambertw

from stokesweb.numerics.arrays import Reals
from stokesweb.numerics.gauss import graded_edges, panels

# The radiation condition is an upwind difference of θ added to τ′. It must outweigh τ′ for the
# shortest wave on the grid, which takes more than π/2, or the system is nearly singular.
_UPWIND = 3.0
_FILTER = 40  # before the sponge it is scaled by sin(kΔφ/2) to twice this power
_NEWTON_STEPS = 14
_SETTLED = 1e-9  # of the largest θ: the Newton step after this one would be round-off
_LARGEST_STEP = 0.6  # radians; the steepest wave has θ = π/6, so a larger step has gone astray


@dataclass(frozen=True)
class Channel:
    """The step, and the speed of the stream over it."""

    b: float
    c: float
    epsilon: float

    @property
    def corners(self) -> tuple[float, float]:
        """φ at the step's two corners, upstream first."""
        return -math.log(max(self.b, self.c)), -math.log(min(self.b, self.c))

    @property
    def chi(self) -> float:
        """Re χ on the surface: π/q³ on the shallow side."""
        return math.pi * math.pow(min(1.0, self.c / self.b), 1.5)

    @property
    def choking_share(self) -> float:
        """The share of log(b/c) beyond which `hydraulic_speed` has no root downstream."""
        if self.b < self.c:
            return math.inf
        froude = self.epsilon / math.pi
        return (froude - 1 - math.log(froude)) / (1.5 * math.log(self.b / self.c))

    def weakened(self, share: float) -> "Channel":
        """The channel with b/c raised to the power ``share``, and the same downstream corner."""
        if share == 1:
            return self
        least = min(self.b, self.c)
        b, c = (least * (each / least) ** share for each in (self.b, self.c))
        return Channel(b, c, self.epsilon)

    def lid(self, phi: Reals) -> tuple[Reals, Reals]:
        """τ and τ′ under a flat surface."""
        xi, b, c = np.exp(-phi), self.b, self.c
        tau = math.copysign(0.5, b - c) * np.log1p(abs(b - c) / (xi + min(b, c)))
        return tau, (b - c) * xi / (2 * (xi + b) * (xi + c))

    def hydraulic_speed(self, lid: Reals | float) -> Reals:
        """The subcritical root q of log q − ε(q³ − 1)/3π = ``lid``, or else the critical speed.

        It is the speed where the surface varies slowly and has no waves.
        """
        froude = self.epsilon / math.pi
        argument = np.minimum(froude * np.exp(3 * lid - froude), 0.999 / math.e)
        speed: Reals = np.cbrt(-lambertw(-argument).real / froude)
        return speed

    def hydraulic_angle(self, phi: Reals) -> Reals:
        """θ of that slowly varying surface."""
        tau, slope = self.lid(phi)
        froude = self.epsilon / math.pi * self.hydraulic_speed(tau) ** 3
        return -math.pi * froude * slope / (1 - froude)


@dataclass(frozen=True)
class Collocation:
    """Nodes φ(j) that are smooth in j, with dφ/dj, and a sponge that absorbs the waves."""

    phi: Reals
    spacing: Reals
    sponge: float
    sponge_width: float

    @cached_property
    def operators(self) -> tuple[Reals, Reals]:
        """The matrices that take θ to its parts of τ, and of τ′ with the radiation condition."""
        count = self.phi.size
        integral, derivative = np.zeros((2, count, count))
        for parity in 0, 1:
            rows, columns = slice(parity, None, 2), slice(1 - parity, None, 2)
            gap = np.clip(self.phi[columns] - self.phi[rows, None], -600, 600)
            weights = 2 * self.spacing[columns] / math.pi
            integral[rows, columns] = weights / np.expm1(gap)
            derivative[rows, columns] = weights / (2 * np.sinh(gap / 2)) ** 2
        # The finite part of the kernel's own integral is −1/π.
        np.fill_diagonal(derivative, -1 / math.pi - derivative.sum(axis=1))

        offsets, shape = np.arange(-_FILTER, _FILTER + 1), (count, count)
        stencil = (-1.0) ** offsets * comb(2 * _FILTER, _FILTER + offsets) / 4.0**_FILTER
        sponge = sparse.diags_array(erfc((self.sponge - self.phi) / self.sponge_width) / 2)
        share = sponge + sparse.diags_array(stencil, offsets=offsets, shape=shape)
        upwind = sparse.diags_array([-1.0, 1.0], offsets=[-1, 0], shape=shape)
        damping = (sparse.diags_array(_UPWIND / self.spacing) @ share @ upwind).tocoo()
        derivative[damping.coords] += damping.data
        return integral, derivative

    def shortened(self, count: int) -> "Collocation":
        """The first ``count`` nodes, with the sponge moved to their end."""
        sponge = self.sponge - (self.phi[-1] - self.phi[count - 1])
        return Collocation(self.phi[:count], self.spacing[:count], sponge, self.sponge_width)

    def elevation(self, channel: Channel, theta: Reals) -> tuple[Reals, Reals]:
        """η = ε(1 − q²)/2, and dx/dφ = cos θ / q."""
        tau = channel.lid(self.phi)[0] + self.operators[0] @ theta
        return -channel.epsilon * np.expm1(2 * tau) / 2, np.cos(theta) * np.exp(-tau)

    def newton(self, channel: Channel, theta: Reals, most: int) -> tuple[Reals | None, int]:
        """θ from this guess, or None if it is not found in ``most`` steps, and the steps taken."""
        (integral, derivative), (tau, slope) = self.operators, channel.lid(self.phi)
        steps = 0
        for steps in range(1, min(most, _NEWTON_STEPS) + 1):
            with np.errstate(over="ignore"):
                inertia = channel.epsilon * np.exp(3 * (tau + integral @ theta))
            if not np.isfinite(inertia).all():
                break
            # The equation is divided by q³ before it is linearised, which converges more widely.
            residual = inertia * (slope + derivative @ theta) + np.sin(theta)
            jacobian = inertia[:, None] * derivative
            jacobian -= 3 * np.sin(theta)[:, None] * integral
            jacobian[np.diag_indices(theta.size)] += np.cos(theta)
            factors = linalg.lu_factor(jacobian.T, overwrite_a=True, check_finite=False)
            step = linalg.lu_solve(factors, residual, trans=1, check_finite=False)
            theta, size = theta - step, abs(step).max()
            if not size < _LARGEST_STEP:
                break
            if size <= _SETTLED * abs(theta).max():
                return theta, steps
        return None, steps

    def bottom(self, channel: Channel, theta: Reals) -> tuple[float, float]:
        """The distance from the first node to the step, and the length of the step's face.

        Each is ∫ dφ/|q| along the bottom, ξ = −exp(−φ), in a variable that is smooth at corners.
        """
        first, last = channel.corners
        span, power = last - first, math.copysign(0.5, channel.b - channel.c)

        def slowness(before_first: Reals, before_last: Reals) -> Reals:
            lid = abs(np.expm1(before_last) / np.expm1(before_first)) * math.exp(-span)
            kernel = expit((first - before_first)[:, None] - self.phi)
            value: Reals = lid**power * np.exp(kernel @ (self.spacing * theta) / math.pi)
            return value

        t, weights = panels(math.sqrt(first - self.phi[0]) / 8 * graded_edges(1, 8))
        distance = weights @ (2 * t * slowness(t**2, t**2 + span))
        t, weights = panels(np.linspace(0, math.pi / 2, 9))
        face = slowness(-span * np.sin(t) ** 2, span * np.cos(t) ** 2)
        return float(distance), float(weights @ (span * np.sin(2 * t) * face))
