"""A in Re[A exp(−χ/ε)]: the part that a ray carries, and the part that depends on ε.

    A = 4πi ε^(−γ) Λ(κ) B,        B ∝ J^(−1/2) exp(2 ∫ (p·∇φ₁/Δ) dχ),        J = ∂(x, y)/∂(χ, α)

Lengths are in depths, and χ is the twin whose imaginary part rises downstream.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes, Flags
from stokesweb.physics.inner import InnerProblem
from stokesweb.physics.inner_factor import log_inner_factor
from stokesweb.physics.potential import Element
from stokesweb.solvers.amplitude.far_field import is_wedge_partner
from stokesweb.solvers.amplitude.flux import UNKNOWN, has_amplitude, spread, transported
from stokesweb.solvers.amplitude.linear_limit import LinearSaddle
from stokesweb.solvers.maps.aiming import W_ALPHA, Solved
from stokesweb.solvers.maps.seeds import Branch
from stokesweb.solvers.rays.bundle import Limits

DIVERGENT_FROM = 2.0
"""Depths downstream. Nearer the body the divergent wave is off, and is given no amplitude."""

_QUICK, _CAREFUL = Limits(1e-6, steps=42), Limits(1e-9, steps=1000)
"""Steps are not chosen for the tangent. A ray that needs many has passed near a branch point,
where the tangent loses digits, so it is shot again. That keeps B's error near 1e-4."""
_WORST_MISS = 1e-4  # of the ray's length: a larger one has passed a branch point on the wrong side
_TURNS = {False: (-2.8, 1.6), True: (-2.2, 2.4)}
"""The range of arg(J/linear J) that is accepted, for the transverse and the divergent wave. Beside
the caustics of a strong body it passes ±π, and these leave out what then comes round again."""
_MOST_BORROWED = 1.0  # see `_is_outgrown`: the error in log A is then roughly 0.2


class RayAmplitude(NamedTuple):
    """What A needs from a ray. Both are smooth over the surface, and NaN where B is unknown."""

    log_b: Complexes
    log_cos: Complexes
    """log cos α."""


def ray_amplitudes(branch: Branch, solved: Solved) -> RayAmplitude:
    """Shoot each ray again, carrying B.

    A divergent wave has one only beyond `DIVERGENT_FROM`, and only if it is the `wedge_partner`.
    """
    body, is_divergent = branch.marcher.body, branch.side != 0
    found = np.full((2, len(solved)), UNKNOWN)
    if has_amplitude(body) and (not is_divergent or is_wedge_partner(branch)):
        is_behind = solved.place[:, 0] > body.elements[0].x + DIVERGENT_FROM
        rows = np.flatnonzero(is_behind | (not is_divergent))
        for limits in (_QUICK, _CAREFUL):
            rows = _fill(found, rows, branch, solved, limits)
        # A path that is bent for χ's sake may meet φ₁'s cut, where the straight one does not.
        straight = replace(solved, corners=0 * solved.corners)
        _fill(found, rows[solved.corners[rows, 0] != 0], branch, straight, _CAREFUL)
    return RayAmplitude(*found)


def _fill(
    found: Complexes, rows: np.ndarray, branch: Branch, solved: Solved, limits: Limits
) -> np.ndarray:
    """Fill these columns of ``found``, and return those that are still unknown."""
    if len(rows):
        with np.errstate(all="ignore"):
            found[:, rows] = _carried(branch, solved[rows], limits)
    return np.compress(np.isnan(found[0, rows]), rows)


def _carried(branch: Branch, solved: Solved, limits: Limits) -> Complexes:
    """log B and log cos α."""
    body, alpha = branch.marcher.body, solved.w[:, W_ALPHA]
    path, offset = branch.marcher.path(solved, per_leg=1), solved.place - body.elements[0][:2]
    rays, log_flux = transported(body, alpha, solved.sheets, path, limits)
    # Zeros of J cross a ray's path unnoticed as its end moves over the surface. So a root of J
    # that is followed along the path can jump in sign, and the one nearer the linear root cannot.
    reference = LinearSaddle.at(offset[:, 0], offset[:, 1], branch.side != 0).log_spread
    turn = np.log(spread(rays, path[:, -1]) * np.exp(-reference))
    log_b = log_flux - (reference + turn) / 2
    miss = abs(rays.place[:, -1] - solved.place).max(axis=1) / (1 + np.hypot(*offset.T))
    least, most = _TURNS[branch.side != 0]
    good = np.isfinite(log_b) & (miss < _WORST_MISS) & (least < turn.imag) & (turn.imag < most)
    return np.where(good, [log_b, np.log(np.cos(alpha))], UNKNOWN)


def amplitude(parts: RayAmplitude, element: Element, epsilon: float) -> Complexes:
    """A, in the shape of ``parts``. It is NaN where they are, and where Λ is not trusted."""
    if not np.isfinite(parts.log_b).any():
        return np.full(np.shape(parts.log_b), UNKNOWN)
    inner = InnerProblem.of(element)
    if element.d:
        log_strength = complex(math.log(3 * element.d))
    else:
        log_strength = complex(math.log(abs(element.m)), -math.copysign(math.pi / 2, element.m))
    power = 5 if element.d else 4
    with np.errstate(all="ignore"):
        log_kappa = log_strength - power * parts.log_cos - inner.mu * math.log(2 * epsilon)
        log_kappa = np.where(_is_outgrown(inner, log_kappa, epsilon), UNKNOWN, log_kappa)
        size = np.exp(parts.log_b + log_inner_factor(inner, log_kappa))
        found = 4j * math.pi * epsilon**-inner.gamma * size
    return np.where(np.isfinite(found), found, UNKNOWN)


def _is_outgrown(inner: InnerProblem, log_kappa: Complexes, epsilon: float) -> Flags:
    """Whether Λ stands in for a larger wave than the ray's own, and does so badly.

    Beyond |arg κ| = π a ray on another sheet dominates S. Λ then corrects the exponent to that
    ray's, but with a relative error as large as the body's own shift of χ, which is ε C |κ|^(1/μ).
    """
    shift = inner.shift * np.exp(log_kappa.real / inner.mu)
    outgrown: Flags = (abs(log_kappa.imag) - math.pi) * shift * epsilon * shift > _MOST_BORROWED
    return outgrown
