"""Rays labelled and started as in the dissertation, by a complex s and a few discrete choices."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.physics.eikonal import vertical_slope
from stokesweb.solvers.algorithms.settings import Firing, Start
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.rays.bundle import Bundle, Limits, carry

_NUDGE = 1e-7j  # of s, for the first tangent; along the cuts of y₀, never across them


@dataclass(frozen=True, kw_only=True)
class Launcher(Landing):
    """A `Landing` whose rays have s for a label in place of α. Lengths are in depths."""

    start: Start
    rho: float

    def first(self, s: Complexes) -> Complexes:
        """The states (x, y, p, q, R) where χ is taken to be 0, with principal square roots.

        (p, q) is normal to the circle x² + y² = constant, and satisfies the eikonal equation.
        Of the ways to write its root, this one gives the dissertation's cases their families.
        """
        sign_y, sign_p = (3 - 2 * branch for branch in self.start[:2])
        step_x, step_y = self.rho * snapped(np.exp(1j * np.array(self.start[2:])))
        with np.errstate(all="ignore"):
            x = s + step_x
            y = sign_y * 1j * np.sqrt(s * s + 1) + step_y
            R = np.ones_like(s) if self.body.is_linear else np.sqrt(x * x + y * y + 1)
            dy = -x / y
            slope = vertical_slope(1, -1 / dy, *self.body.velocity(x, y, R[:, None]), 0.0)
            p = sign_p * 1j * np.sqrt(1 + dy * dy) / (dy * slope)
            return np.column_stack([x, y, p, -p / dy, R])

    def rays(
        self, alpha: Complexes, sheets: Complexes, sizes: Reals, limits: Limits, tangents: bool
    ) -> Bundle:
        """Rays from s = ``alpha`` through each log |χ| in their row of ``sizes``.

        The kernel cannot start at χ = 0, but its equations do not contain χ. So it runs with χ
        shifted by the size that the local form gives it at the start. Rates are per log |χ|
        without that shift, except at the start, where they are per |χ|.
        """
        first = self.first(alpha)[:, None]
        x, _, p, _, R = first[:, 0].T
        with np.errstate(all="ignore"):
            if tangents:
                change = (self.first(alpha + _NUDGE) - self.first(alpha - _NUDGE)) / (2 * _NUDGE)
                first = np.hstack([first, change[:, None]])
            chi = np.exp(sizes)
            shifted = abs(p / x * R * R / self.order)[:, None] + np.insert(chi, 0, 0, axis=1)
            path = shifted ** (1 / self.order) * self.phase ** (1 / self.order)
            bundle = carry(self.body, self.order, first, path, limits)
            share = np.insert(chi, 0, 1, axis=1) / shifted
            return replace(bundle, rate=bundle.rate * share[..., None])

    @property
    def phase(self) -> complex:
        """χ/|χ| along the rays."""
        return 1 if self.kind == "stokes" else 1j

    @property
    def label(self) -> str:
        """The dissertation's case, or the branches of y₀ and p₀ where it has no letter."""
        y, p, nu, _ = self.start
        if self.body.is_linear or nu not in (0, np.pi):
            return f"({y}, {p})"
        return "ABCD"[2 * (nu == 0) + (y == p)]


def snapped(values: Any) -> Complexes:
    """Values put exactly on an axis if they are meant to be, lest rounding pick a cut's side."""
    exact: Complexes = np.round(values, 13) + 0.0
    return exact


def launchers(body: Body, firing: Firing) -> list[Launcher]:
    """One for each kind of line and each combination of branches and angles."""
    rho = firing.rho / body.scale
    return [Launcher(body, kind=k, start=s, rho=rho) for k in firing.kinds for s in firing.starts]


def mesh_of(body: Body, firing: Firing) -> Complexes:
    """The first mesh of s, in depths, with a row for each Im s."""
    across, up = (np.linspace(*ends, firing.nodes) for ends in (firing.re_s, firing.im_s))
    return snapped((across + 1j * up[:, None]) / body.scale)
