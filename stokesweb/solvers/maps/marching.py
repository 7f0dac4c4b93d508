"""Continuing a singulant across the real surface.

At a real point the ray has two complex unknowns, w = (α, log χ). A *walker* carries a solution
along a straight line in small steps. It accepts a step only if the new ray is close to the one
it predicted, so it stays on one branch. The ray's path in the χ-plane is free as long as it
keeps to one side of every branch point: a walker that meets one bows its path out of the way.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.numerics.rows import Rows
from stokesweb.physics.body import Body
from stokesweb.solvers.curves.landing import FINISH, GRADIENT, POSITION, ROOTS, START
from stokesweb.solvers.rays.bundle import Bundle, Limits, shoot

MARCHING = Limits(2e-10, steps=500)
W_ALPHA, W_LOG_CHI = range(2)
"""The entries of w."""

_CORNERS = np.log([0.02, 0.3, 0.8])
"""A path turns at these values of log(|χ|/|χ| at its end)."""
STRAIGHT = np.zeros((1, len(_CORNERS)))
_WAYS = (
    np.repeat([[1, 1, 1], [0, 0, 1], [0, 1, 0], [1, 0, 0]], 2, axis=0)
    * np.tile([1, -1], 4)[:, None]
)
DETOURS = np.vstack([STRAIGHT, STRAIGHT, 0.3 * _WAYS, STRAIGHT, 0.1 * _WAYS, STRAIGHT, 0.8 * _WAYS])
"""The change of bows tried after each failure in a row. Zeros mean: halve the step instead."""
_WIDEST_BOW = 3.0  # radians: half a turn
_FIRST_STEP = 0.2  # depths
_TRUSTED = 0.1  # of the longest step: a shorter one gives derivatives that are mostly round-off
_DRAWN_FROM = 0.3  # of χ^(1/n) at the first corner
_LONGEST_MOVE = 0.35  # of w in one step
_SURPRISE = 0.12  # the largest correction of w, as a share of its predicted move
_CLOSE = 2e-4  # a correction this small is applied by Taylor's theorem, with error ~ its cube
_SHORTEST = 1e-4  # step, in depths
_SLACK = 5 * _CLOSE  # a correction that is allowed however short the step
_NEWTON_ROUNDS = 4
_ROUNDS_PER_STOP, _SPARE_ROUNDS = 3, 400  # the cap on a walk


@dataclass(frozen=True)
class Solved(Rows):
    """The singulant at real points, and the rays that give it."""

    place: Reals
    chi: Complexes
    slope: Complexes
    """∇χ."""
    w: Complexes
    w_slope: Complexes
    """dw/d(x, y), shape (2, 2)."""
    sheets: Complexes
    bow: Reals
    """How far arg χ at each corner of the path is from its final value."""
    residual: Reals


@dataclass(frozen=True)
class _Walkers(Rows):
    at: Solved
    bends: Complexes
    """The second and third derivatives of w along the walk."""
    step: Reals
    failures: np.ndarray
    visited: np.ndarray


def _corners(w: Complexes, bow: Reals) -> Complexes:
    return np.column_stack([w[:, W_LOG_CHI:] + _CORNERS + 1j * bow, w[:, W_LOG_CHI]])


@dataclass(frozen=True)
class Marcher:
    """Rays from one element of a body, aimed at real points."""

    body: Body
    element: int
    limits: Limits = MARCHING

    def rays(self, w: Complexes, sheets: Complexes, bow: Reals) -> Bundle:
        path = _corners(w, bow) if bow.any() else w[:, W_LOG_CHI:]
        return shoot(self.body, self.element, w[:, W_ALPHA], sheets, path, self.limits)

    def path(self, at: Solved, per_leg: int = 10) -> Complexes:
        """log χ at points along each ray's path, whose legs are straight in χ^(1/n)."""
        order = self.body.elements[self.element].order
        u = np.exp(_corners(at.w, at.bow) / order)
        starts = np.column_stack([_DRAWN_FROM * u[:, 0], u[:, :-1]])
        points = np.linspace(starts, u, per_leg + 1, axis=-1)[..., 1:]
        path: Complexes = order * np.log(points.reshape(len(u), per_leg * u.shape[1]))
        return path

    def solve(
        self, place: Reals, w: Complexes, sheets: Complexes, bow: Reals, allowed: Reals
    ) -> tuple[Solved, Flags]:
        """Newton's method. A row fails if its first correction is longer than ``allowed``."""
        solved, length = self._correct(place, w, sheets, bow)
        good = length < allowed
        for _ in range(_NEWTON_ROUNDS):
            rows = np.flatnonzero(good & (length > _CLOSE))
            if not len(rows):
                break
            better, shorter = self._correct(
                place[rows], solved.w[rows], solved.sheets[rows], bow[rows]
            )
            good[rows] = shorter < length[rows] / 2
            length[rows] = shorter
            solved.assign(rows, better)
        return solved, good & (length <= _CLOSE)

    def _correct(
        self, place: Reals, w: Complexes, sheets: Complexes, bow: Reals
    ) -> tuple[Solved, Reals]:
        """One ray each, with its values carried to ``place``, and the size of that correction."""
        bundle = self.rays(w, sheets, bow)
        state = bundle.state[:, FINISH]
        change = np.stack([bundle.tangent[:, FINISH], bundle.rate[:, FINISH]], axis=-1)
        with np.errstate(all="ignore"):
            (a, b), (c, d) = change[:, 0].T, change[:, 1].T
            inverse = (np.array([[d, -b], [-c, a]]) / (a * d - b * c)).transpose(2, 0, 1)
            gap = place - state[:, POSITION]
            move = np.sum(inverse * gap[:, None], axis=-1)
            turn = np.sum(change[:, GRADIENT] * move[:, None], axis=-1)
            chi = np.exp(w[:, W_LOG_CHI]) + np.sum((state[:, GRADIENT] + turn / 2) * gap, axis=-1)
            length = np.maximum(
                abs(move).max(axis=1), abs(turn).max(axis=1) / abs(state[:, GRADIENT]).max(axis=1)
            )
            length = np.where(np.all(bundle.roots[:, FINISH].real > 0, axis=1), length, np.inf)
            residual = np.maximum(bundle.drift()[:, FINISH], length**3)
        start = bundle.state[:, START, ROOTS]
        solved = Solved(
            place.copy(),
            chi,
            state[:, GRADIENT] + turn,
            w + move,
            inverse,
            start,
            bow.copy(),
            residual,
        )
        return solved, np.nan_to_num(length, nan=np.inf)

    def walk(self, starts: Solved, stops: Reals) -> Iterator[tuple[np.ndarray, np.ndarray, Solved]]:
        """Walk from each start through its row of ``stops``, which lie in order on one line.

        A NaN ends a row. Yields the rows, the columns and the solutions of the stops reached in
        each round; a walker that cannot go on never reaches its remaining stops.
        """
        count = len(starts)
        stops = np.concatenate([stops, np.full((count, 1, 2), np.nan)], axis=1)
        rows, zeros = np.arange(count), np.zeros(count, dtype=np.int64)
        depth = self.body.elements[self.element].h
        bends = np.zeros((count, 2, 2), dtype=np.complex128)
        walkers = _Walkers(
            starts[rows], bends, np.full(count, _FIRST_STEP * depth), zeros, zeros.copy()
        )
        for _ in range(_ROUNDS_PER_STOP * stops.shape[1] + _SPARE_ROUNDS):
            going = np.isfinite(stops[rows, walkers.visited, 0]) & (walkers.failures < len(DETOURS))
            going &= walkers.step > _SHORTEST * depth
            rows, walkers = rows[going], walkers[going]
            if not len(rows):
                return
            arrived = self._advance(walkers, stops[rows, walkers.visited])
            yield rows[arrived], walkers.visited[arrived], walkers.at[arrived]
            walkers.visited[arrived] += 1

    def reach(self, starts: Solved, places: Reals) -> tuple[Solved, Flags]:
        """Walk from each start straight to its place."""
        ends, reached = starts[np.arange(len(starts))], np.zeros(len(starts), dtype=bool)
        for rows, _, solved in self.walk(starts, places[:, None]):
            ends.assign(rows, solved)
            reached[rows] = True
        return ends, reached

    def _advance(self, walkers: _Walkers, goals: Reals) -> Flags:
        """Try one step for every walker, in place. Says which have reached their goals."""
        at = walkers.at
        distance = np.hypot(*(goals - at.place).T)
        heading = (goals - at.place) / np.maximum(distance, 1e-300)[:, None]
        rate = np.sum(at.w_slope * heading[:, None], axis=-1)
        longest = np.minimum(walkers.step, _LONGEST_MOVE / (abs(rate).max(axis=1) + 1e-300))
        pieces = np.maximum(np.ceil(distance / longest), 1)
        h = (distance / pieces)[:, None]
        place = np.where(pieces[:, None] == 1, goals, at.place + h * heading)
        move = h * (rate + h * (walkers.bends[:, 0] / 2 + h * walkers.bends[:, 1] / 6))
        bow = np.clip(at.bow + DETOURS[walkers.failures], -_WIDEST_BOW, _WIDEST_BOW)
        allowed = _SURPRISE * abs(move).max(axis=1) + _SLACK
        new, good = self.solve(place, at.w + move, at.sheets, bow, allowed)

        # The cubic through both ends of the step predicts the next one.
        with np.errstate(all="ignore"):
            new_rate, mean_rate = (
                np.sum(new.w_slope * heading[:, None], axis=-1),
                (new.w - at.w) / h,
            )
            second = (4 * new_rate + 2 * rate - 6 * mean_rate) / h
            third = 6 * (new_rate + rate - 2 * mean_rate) / h**2
        trusted = (h > _TRUSTED * longest[:, None])[..., None]
        walkers.bends[good] = np.where(trusted, np.stack([second, third], axis=1), 0)[good]
        at.assign(good, new[good])
        walkers.failures[:] = np.where(good, 0, walkers.failures + 1)
        halve = ~good & ~DETOURS[walkers.failures % len(DETOURS)].any(axis=1)
        walkers.step[:] = np.where(
            good, np.maximum(2 * h[:, 0], longest), np.where(halve, h[:, 0] / 2, walkers.step)
        )
        arrived: Flags = good & (pieces == 1)
        return arrived
