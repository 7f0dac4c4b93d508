"""Integrals of dχ/dz along straight segments, with the branches carried along."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from stokesweb.flows.plane.branches import Complexes, Function, Sheet, carry, select

_DEGREE = 12
# The tail of the Legendre series measures the interpolant. The rule has twice its degree,
# so the integral's error is about the square of this.
_TAIL = 3e-7
_MAX_PIECES = 400

_LOBATTO = np.array([-1, *legendre.Legendre.basis(_DEGREE).deriv().roots().real, 1])
_TO_SERIES = np.linalg.inv(legendre.legvander(_LOBATTO, _DEGREE))
_MEAN_AND_TAIL = _TO_SERIES[[0, -2, -1]].astype(complex)
_NODES = (1 + _LOBATTO) / 2


def segment(
    rate: Function, start: complex | Complexes, end: complex | Complexes, sheet: Sheet
) -> tuple[Complexes, Complexes, Sheet, NDArray[np.bool_]]:
    """By one Gauss–Lobatto rule: the integral, the rate and sheet at the end, and whether
    the rule was enough. The ends are numbers, or arrays for a batch of segments.
    """
    values, sheet = carry(rate, end - np.multiply.outer(1 - _NODES, end - start), sheet)
    mean, odd, even = _MEAN_AND_TAIL @ values
    return mean * (end - start), values[-1], sheet, abs(odd) + abs(even) < _TAIL * abs(mean)


@np.errstate(all="ignore")
def integrate(
    rate: Function, start: Complexes, end: Complexes, sheet: Sheet, pieces: int = _MAX_PIECES
) -> tuple[Complexes, Sheet]:
    """The integrals along a batch of segments, and the sheets at their ends.

    Each segment is cut as finely as it needs. One that meets a singularity gives NaN.
    """
    total, done, share = np.zeros_like(start), np.zeros(len(start)), np.ones(len(start))
    sheet = tuple(np.array(np.broadcast_to(angles, start.shape)) for angles in sheet)
    for _ in range(pieces):
        live = np.flatnonzero((done < 1) & (share > 1e-13))
        if not live.size:
            break
        upto = np.minimum(1, done[live] + share[live])
        ends = (start[live] + part * (end - start)[live] for part in (done[live], upto))
        gain, _, there, good = segment(rate, next(ends), next(ends), select(sheet, live))
        total[live[good]] += gain[good]
        done[live[good]] = upto[good]
        share[live] *= np.where(good, 2, 0.25)
        for angles, new in zip(sheet, there, strict=True):
            angles[live[good]] = new[good]
    return np.where(done == 1, total, np.nan), sheet
