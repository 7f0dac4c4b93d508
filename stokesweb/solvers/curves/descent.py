"""Carrying landed rays from one level of the fluid down to another."""

from dataclasses import replace

import numpy as np

from stokesweb.numerics.arrays import Flags, Reals
from stokesweb.solvers.curves.landing import Landing, Shots
from stokesweb.solvers.curves.tracks import Track, trace, tracking

_LONGEST = 0.1  # step, in depths: a linear prediction holds that far
_SHORTEST = 0.006  # step, in depths, below which a ray is taken to have met a branch point
_LAST_STEPS = 8  # at least, on the way left to the element, where the sheet bends sharply
_LANDED = 1e-6  # depths: enough for a guess, since every point is polished later
_LONGEST_MOVE = 0.3  # of v in one step
_DRIFT = 0.4  # the largest correction, as a share of the predicted move: more is another curve
_CORRECTIONS = 5
_ROUND_OFF = 1e-9  # in a count of steps


def slice_at(track: Track, z: float, reach: float) -> list[Track]:
    """The curves at level z on the sheet that meets the surface along this track."""
    if not z:
        return [track]
    landing, place = track.landing, track.nodes.place.real
    axis = int(track.is_overhead or np.ptp(place[:, 1]) > np.ptp(place[:, 0]))
    order = np.argsort(abs(place[:, 1] - landing.body.elements[landing.element].y))
    lines = np.column_stack([np.tile(np.eye(2)[axis], (len(order), 1)), place[order, axis]])
    seeds, alive = descend(landing, track.nodes[order], z, lines)
    found: list[Track] = []
    for row in np.flatnonzero(alive & (abs(seeds.place).max(axis=1) < reach)):
        if not any(other.holds(seeds[[row]])[0] for other in found):
            overhead = bool(track.is_overhead and row == 0)
            found += trace(replace(landing, z=z), seeds[[row]], reach, overhead)
    return found


def descend(
    landing: Landing, shots: Shots, z: float, lines: Reals | None = None
) -> tuple[Shots, Flags]:
    """The rays that continue ``shots`` from the landing's level to z, and which rows got there.

    ``lines`` pins each landing as in `Landing.refine`; without it they slide along their curve.
    """
    alive = np.ones(len(shots), dtype=bool)
    count = int(np.ceil(abs(z - landing.z) / (_LONGEST * landing.depth) - _ROUND_OFF))
    for level in np.linspace(landing.z, z, count + 1)[1:]:
        rows = np.flatnonzero(alive)
        pins = None if lines is None else lines[rows]
        lower, alive[rows] = _step(landing, shots[rows], float(level), pins)
        shots, landing = shots.updated(rows, lower), replace(landing, z=float(level))
    return shots, alive


def _step(landing: Landing, shots: Shots, z: float, lines: Reals | None) -> tuple[Shots, Flags]:
    """One step, retaken in two halves by any ray that strays from its linear prediction."""
    below = replace(landing, z=z)
    if not len(shots):
        return shots, np.zeros(0, dtype=bool)
    predicted = shots.v + below.aim(shots.v, shots.sheets, tracking(below)).correction(lines)
    stride = np.linalg.norm(predicted - shots.v, axis=1)
    modest = np.flatnonzero(stride < _LONGEST_MOVE)
    pins = None if lines is None else lines[modest]
    lower = shots.updated(
        modest,
        below.refine(
            predicted[modest], shots.sheets[modest], tracking(below), _LANDED, _CORRECTIONS, pins
        ),
    )
    drift = np.linalg.norm(lower.v - predicted, axis=1)
    good = (stride < _LONGEST_MOVE) & (drift < _DRIFT * stride + _LANDED)
    good &= (lower.miss < _LANDED) & lower.is_physical
    if abs(z - landing.z) > min(_SHORTEST * landing.depth, (landing.depth + z) / _LAST_STEPS):
        rows, middle = np.flatnonzero(~good), (landing.z + z) / 2
        retried = shots[rows]
        for start, end in ((landing.z, middle), (middle, z)):
            pins = None if lines is None else lines[rows]
            retried, arrived = _step(replace(landing, z=start), retried, end, pins)
            rows, retried = rows[arrived], retried[arrived]
        lower, good[rows] = lower.updated(rows, retried), True
    return lower, good
