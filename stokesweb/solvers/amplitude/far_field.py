"""The rays that leave the body as plane waves, each at a real angle θ to the stream.

They form one family. Far downstream it is the transverse wave for tan θ < 1/√2, and the divergent
wave beyond. So it tells which divergent singulant meets the transverse one on Kelvin's wedge.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.solvers.amplitude.flux import has_amplitude
from stokesweb.solvers.maps import routes
from stokesweb.solvers.maps.aiming import W_ALPHA
from stokesweb.solvers.maps.marching import STRAIGHT
from stokesweb.solvers.maps.seeds import Branch, divergent, transverse
from stokesweb.solvers.rays.bundle import Bundle, Limits, shoot
from stokesweb.solvers.rays.layout import SLOPE

LOG_FAR = math.log(1e4) + 0.5j * math.pi
"""log χ where a ray counts as having left. What it has still to gain is about 1e-4."""
FAR_LIMITS = Limits(1e-12)
"""Re χ at infinity is a difference of numbers as large as χ itself."""

_STEEPEST = 6.0  # tan θ: enough for the drag up to ε = 2
_STEP, _SHORTEST = 0.04, 1e-3  # in asinh(tan θ); a cubic then interpolates χ to about 1e-5
_MOST_STEPS = 300
_NEWTON_ROUNDS = 6
_CLOSE = 1e-5  # a correction of α this small leaves an error of about its square
_SURPRISE = 0.25  # the largest correction of α, as a share of its predicted move
_SEED_TANGENT = 1.6  # of θ: a divergent wave, well inside the wedge
_SEED_LEVEL = 9.0
"""The y of the seed, along which maps are continued. A sphere's rays are lost where x is about
fifteen times this, and from a higher level a sink's are lost beside the body."""
_MEETING = np.array([[10.0, 3.0]])  # from the element: where two divergent waves are compared
_AGREE = 1e-6  # relative difference of χ within which two branches are one


class FarRays(NamedTuple):
    """Rays that head for y ≥ 0, in order of θ from 0. There may be none."""

    tangent: Reals
    """tan θ."""
    alpha: Complexes
    sheets: Complexes
    decay: Reals
    """Re χ∞, where χ∞ = lim (χ − p·x). In linear theory it is sec²θ."""


def heading(rays: Bundle) -> tuple[Complexes, Complexes]:
    """tan θ = −q/p at the rays' ends, and its derivative with respect to α."""
    (p, q), (p_alpha, q_alpha) = rays.slope[:, -1].T, rays.tangent[:, -1, SLOPE].T
    return -q / p, (q * p_alpha - p * q_alpha) / p**2


@lru_cache(maxsize=64)
def far_rays(body: Body) -> FarRays:
    """Follow the family from the axis, as far as it goes smoothly. The body is one element."""
    found: list[tuple[float, Complexes, Complexes]] = []
    for first in transverse(body, 0):
        alpha, sheets = first.seed.w[:, W_ALPHA], first.seed.sheets
        level, step, move = 0.0, 0.0, np.zeros(1, dtype=np.complex128)
        for _ in range(_MOST_STEPS):
            goal = math.sinh(level + step)
            aimed = _aim(body, alpha + move, sheets, goal, _SURPRISE * abs(move[0]) + _CLOSE)
            if aimed:
                level, (alpha, sheets, rate) = level + step, aimed
                found.append((goal, alpha, sheets))
                step = min(2 * step or _STEP, _STEP)
                move = (math.sinh(level + step) - goal) / rate
            else:
                step, move = step / 2, move / 2
            if step < _SHORTEST or (aimed and goal > _STEEPEST):
                break
    tangents, alpha, sheets = (np.array([row[i] for row in found]).ravel() for i in range(3))
    path = np.full((len(alpha), 1), LOG_FAR)
    rays = shoot(body, 0, alpha, sheets[:, None], path, FAR_LIMITS, tangents=False)
    offset = rays.place[:, -1] - body.elements[0][:2]
    decay = -np.sum(rays.slope[:, -1] * offset, axis=1).real
    return FarRays(tangents, alpha, rays.sheets, decay)


def _aim(
    body: Body, alpha: Complexes, sheets: Complexes, goal: float, allowed: float
) -> tuple[Complexes, Complexes, Complexes] | None:
    """Newton's method for tan θ = ``goal``. Gives α, the sheets and d(tan θ)/dα."""
    for _ in range(_NEWTON_ROUNDS):
        rays = shoot(body, 0, alpha, sheets, np.full((1, 1), LOG_FAR), FAR_LIMITS)
        with np.errstate(all="ignore"):
            tangent, rate = heading(rays)
            change = (goal - tangent) / rate
        if not (abs(change[0]) < allowed and rays.roots[0, -1, 0].real > 0):
            break
        alpha, allowed = alpha + change, abs(change[0]) / 2
        if abs(change[0]) < _CLOSE:
            return alpha, rays.sheets, rate
    return None


@lru_cache(maxsize=64)
def wedge_partner(body: Body) -> tuple[Branch, ...]:
    """The divergent wave that meets the transverse one on the wedge, if it can be found.

    For a source or a sphere it is `divergent`. For a sink that is another, with the same linear
    limit and a larger Re χ, and only this one describes the wake.
    """
    if not has_amplitude(body):
        return ()
    family, branches = far_rays(body), []
    rows = np.flatnonzero(family.tangent > _SEED_TANGENT)[:1]
    for side in ((1,) if body.is_symmetric else (1, -1)) * len(rows):
        marcher, centre = transverse(body, 0)[0].marcher, np.array(body.elements[0][:2])
        w, sheets = np.column_stack([side * family.alpha[rows], [LOG_FAR]]), family.sheets[rows]
        place = marcher.rays(w, sheets, STRAIGHT).place[:, -1].real
        far, landed = marcher.solve(place, w, sheets, STRAIGHT, np.ones(1))
        if landed[0]:
            offset = place - centre
            seed, reached = marcher.reach(far, centre + offset * (_SEED_LEVEL / abs(offset[0, 1])))
            branches += [Branch(marcher, seed, side)] if reached[0] else []
    return tuple(branches)


def second_wave(body: Body, element: int) -> tuple[Branch, ...]:
    """The divergent wave that is seen in the wake, or else one with the right linear limit."""
    return (wedge_partner(body) if body.elements[0].m > 0 else ()) or divergent(body, element)


def is_wedge_partner(branch: Branch) -> bool:
    """Whether this divergent wave is the `wedge_partner` on its side."""
    body = branch.marcher.body
    partners = [partner for partner in wedge_partner(body) if partner.side == branch.side]
    if not partners or partners[0] is branch:
        return bool(partners)
    place = body.elements[0][:2] + _MEETING * [1, branch.side]
    (ours, found, _), (theirs, reached, _) = (
        routes.at_points(each, place) for each in (partners[0], branch)
    )
    return bool(found[0] and reached[0] and abs(theirs.chi[0] / ours.chi[0] - 1) < _AGREE)
