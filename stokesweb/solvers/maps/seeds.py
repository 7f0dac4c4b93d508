"""The point from which each wave is continued across the surface."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from stokesweb.numerics.arrays import Flags, Reals
from stokesweb.physics import linear
from stokesweb.physics.body import Body
from stokesweb.solvers.curves import families, pieces, search
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.maps.marching import MOST_FAILURES, STRAIGHT, Marcher, Solved

_KELVIN = np.array([4.0, 2.0])  # depths from the element: just outside Kelvin's wedge
_FAINT = 1e-6  # the share of its strength at which a body is as good as linear
_LONGEST_STEP = 1.0  # in the logarithm of that share
_GROWTH = 1.5  # of the step after a success
_DRIFT = 0.05  # the largest correction of w: more may be another branch
_HOOKED = 3  # failures in a row, after which simpler paths are tried
_MOST_STEPS = 300


@dataclass(frozen=True)
class Branch:
    """One wave on one side of its element (``side`` = ±1), or on both (0)."""

    marcher: Marcher
    seed: Solved
    side: int

    def fold(self, y: Reals) -> Reals:
        """A symmetric body is solved for y ≥ 0 only."""
        return abs(y) if self.marcher.body.is_symmetric else y

    def covers(self, y: Reals) -> Flags:
        above = y >= self.marcher.body.elements[self.marcher.element].y
        covered: Flags = (above == (self.side > 0)) | (self.side == 0)
        return covered


@lru_cache(maxsize=64)
def transverse(body: Body, element: int) -> tuple[Branch, ...]:
    """The wave that continues the leading curve, seeded where that passes over the element.

    If it is broken there, the seed is the middle one of the leading rays that land elsewhere.
    """
    landing, marcher = Landing(body, element), Marcher(body, element)
    shots = families.principal(landing, search.overhead(landing, only_steep=True))
    if not len(shots) and len(body.elements) > 1:
        shots = pieces.leading_rays(landing, body.reach, [])
        shots = shots[len(shots) // 2 :][:1]
    w, count = np.column_stack([shots.alpha, shots.log_chi]), len(shots)
    seed, good = marcher.solve(shots.place.real, w, shots.sheets, STRAIGHT[:count], np.ones(count))
    return (Branch(marcher, seed, 0),) if good.any() else ()


@lru_cache(maxsize=64)
def divergent(body: Body, element: int) -> tuple[Branch, ...]:
    """The wave that tends to the linear divergent one as the body weakens.

    Several branches do. This is the one whose rays leave in the transverse wave's sector,
    downstream of a source or a sphere and upstream of a sink. For a lone source or sink it is
    minus the wings' singulant.
    """
    branches = []
    for first in transverse(body, element):
        for side in (1,) if body.is_symmetric else (1, -1):
            seed = _strengthened(body, element, side, first.seed.sheets[0, element])
            branches += [Branch(first.marcher, seed, side)] if seed else []
    return tuple(branches)


def _strengthened(body: Body, element: int, side: int, sector: complex) -> Solved | None:
    """Follow the linear wave at one point as the body grows from faint to its full strength."""
    centre, marcher = body.elements[element], Marcher(body.weakened(_FAINT), element)
    offset = centre.h * _KELVIN * [-1 if centre.m > 0 else 1, side]
    place, corners, allowed = (centre[:2] + offset)[None], STRAIGHT, np.full(1, _DRIFT)
    point = offset[0], offset[1], centre.h
    saddle, chi = linear.saddles(*point)[1], linear.waves(*point)[1]
    w = np.array([[side * np.arctan(np.sinh(saddle)).conj(), np.log(chi)]])
    sheets = np.where(np.arange(len(body.elements)) == element, sector, 1)[None]
    sheets *= np.sign(marcher.rays(w, sheets, corners).roots[:, -1].real)
    at, good = marcher.solve(place, w, sheets, corners, allowed)

    level, step, trend, failures = np.log(_FAINT), _LONGEST_STEP, 0 * w, 0
    for _ in range(_MOST_STEPS if good[0] else 0):
        step = min(step, -level)
        if failures or corners.any():
            is_hooked = np.array([failures == _HOOKED])
            corners = marcher.steer(at, corners, np.array([not failures]), is_hooked).corners
        stronger = Marcher(body.weakened(float(np.exp(level + step))), element)
        seed, good = stronger.solve(place, at.w + step * trend, at.sheets, corners, allowed)
        if good[0]:
            level, trend, failures = level + step, (seed.w - at.w) / step, 0
            at, marcher, step = seed, stronger, min(_GROWTH * step, _LONGEST_STEP)
            if level == 0:
                return seed
        elif (failures := failures + 1) == MOST_FAILURES:
            break
        else:
            step /= 2
    return None
