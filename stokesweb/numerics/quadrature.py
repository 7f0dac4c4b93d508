"""Integrals of dχ/dz along straight segments, with the branches carried along."""

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Function, Sheet, carry, select

_ORDER = 13
# The tail of the Legendre series measures the interpolant. The rule has twice its degree,
# so the integral's error is about the square of this.
_TAIL = 3e-7
_MAX_PIECES = 400
_SHORTEST = 1e-13  # of a segment: a piece that must be shorter has met a singularity

# No node lies on an end, where a typed speed may be 0/0.
_GAUSS = legendre.leggauss(_ORDER)[0]
_TO_SERIES = np.linalg.inv(legendre.legvander(_GAUSS, _ORDER - 1))
_SUMMARY = np.array([*_TO_SERIES[[0, -2, -1]], _TO_SERIES.sum(axis=0)], dtype=complex)
_NODES = (1 + _GAUSS) / 2


def segment(
    rate: Function, start: complex | Complexes, end: complex | Complexes, sheet: Sheet
) -> tuple[Complexes, Complexes, Sheet, NDArray[np.bool_]]:
    """By one Gauss rule: the integral, the rate and sheet at the end, and whether
    the rule was enough. The ends are numbers, or arrays for a batch of segments.
    """
    values, sheet = carry(rate, end - np.multiply.outer(1 - _NODES, end - start), sheet)
    mean, odd, even, last = _SUMMARY @ values
    return mean * (end - start), last, sheet, abs(odd) + abs(even) < _TAIL * abs(mean)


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
        live = np.flatnonzero((done < 1) & (share > _SHORTEST))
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
