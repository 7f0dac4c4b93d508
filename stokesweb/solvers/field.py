"""A wave's singulant at points and on grids.

A point is reached from the wave's seed by two routes: along y and then x, and along x and then
y. It has a value only if both arrive and agree. Rays carry the twin whose Im χ rises downstream.
"""

from enum import IntEnum

import numpy as np

from stokesweb.result import Complexes, Reals
from stokesweb.solvers.marching import Marcher, Solved
from stokesweb.solvers.rows import Flags
from stokesweb.solvers.seeds import Branch

NAMES = ("transverse", "divergent")

_AGREE = 1e-6  # relative difference of χ within which two routes give the same branch


class Blank(IntEnum):
    SOLVED = 0
    BLOCKED = 1
    AMBIGUOUS = 2
    NO_SEED = 3


REASONS = (
    "solved",
    "no ray could be continued to here: branch points of χ close in on its path",
    "the value depends on the route taken round a branch point on the real surface",
    "no ray was found from which to continue this wave",
)


def is_on(transverse: Complexes, divergent: Complexes) -> tuple[Flags, Flags]:
    """Where each wave is on. The series switches on the first, and the first the second."""
    first = transverse.imag > 0
    return first, first & (divergent.imag > transverse.imag) & (divergent.real > transverse.real)


def at_points(branch: Branch, places: Reals) -> tuple[Solved, np.ndarray]:
    """The rays at these points, and a `Blank` for each."""
    count, origin = len(places), branch.seed.place[0]
    corners = np.vstack([np.where(keep, places, origin) for keep in ([False, True], [True, False])])
    turned, reached = branch.marcher.reach(branch.seed[np.zeros(2 * count, dtype=int)], corners)
    goals = np.where(reached[:, None], np.tile(places, (2, 1)), np.nan)
    ends, reached = branch.marcher.reach(turned, goals)
    blanks = np.where(_differ(ends.chi[:count], ends.chi[count:]), Blank.AMBIGUOUS, Blank.SOLVED)
    return ends[:count], np.where(reached[:count] & reached[count:], blanks, Blank.BLOCKED)


def on_grid(branch: Branch, x: Reals, y: Reals) -> tuple[Solved, np.ndarray]:
    """The rays at the nodes of an ascending grid, row after row, and a `Blank` for each."""
    spine, reached = _along(branch.marcher, branch.seed, np.ones(1, dtype=bool), y, 1)
    nodes, reached = _along(branch.marcher, spine, reached, x, 0)
    numbers = np.arange(len(nodes)).reshape(len(y), len(x))
    blanks = np.full(numbers.shape, Blank.SOLVED.value)
    first = int(np.argmin(abs(y - branch.seed.place[0, 1])))
    for outward in (slice(first, None), slice(first, None, -1)):
        blanks[outward] = _other_route(branch.marcher, nodes, reached, numbers[outward])
    return nodes, blanks.ravel()


def _along(
    marcher: Marcher, starts: Solved, usable: Flags, levels: Reals, axis: int
) -> tuple[Solved, Flags]:
    """Walk both ways from each start, through the ``levels`` of one coordinate."""
    count, split = len(levels), int(np.searchsorted(levels, starts.place[0, axis]))
    steps = np.arange(max(split, count - split))
    columns = np.array([split - 1 - steps, split + steps])
    origins, ways = np.repeat(np.flatnonzero(usable), 2), np.tile([0, 1], usable.sum())
    stops = np.repeat(starts.place[origins, None], len(steps), axis=1)
    stops[..., axis] = levels[columns.clip(0, count - 1)][ways]
    stops[((columns < 0) | (columns >= count))[ways]] = np.nan
    nodes = starts[np.arange(len(starts)).repeat(count)]
    reached = np.zeros(len(nodes), dtype=bool)
    for rows, visited, solved in marcher.walk(starts[origins], stops):
        numbers = origins[rows] * count + columns[ways[rows], visited]
        nodes.assign(numbers, solved)
        reached[numbers] = True
    return nodes, reached


def _other_route(
    marcher: Marcher, nodes: Solved, reached: Flags, numbers: np.ndarray
) -> np.ndarray:
    """The `Blank` of each node, given that a walk along y from the first row must agree with it.

    The trapezoid rule clears most pairs of neighbours. The rest are walked.
    """
    near, far = numbers[:-1].ravel(), numbers[1:].ravel()
    rise = nodes.place[far, 1:] - nodes.place[near, 1:]
    change = nodes.w[far] - nodes.w[near]
    expected = rise * (nodes.w_slope[far, :, 1] + nodes.w_slope[near, :, 1]) / 2
    smooth = abs(change - expected).max(axis=1) < 0.02 * abs(change).max(axis=1) + 1e-7
    pairs = np.flatnonzero(reached[near] & reached[far] & ~smooth)
    walked, arrived = marcher.reach(nodes[near[pairs]], nodes.place[far[pairs]])
    faults = np.where(reached[numbers], Blank.SOLVED, Blank.BLOCKED)
    verdict = np.where(_differ(walked.chi, nodes.chi[far[pairs]]), Blank.AMBIGUOUS, Blank.SOLVED)
    faults.flat[pairs + numbers.shape[1]] = np.where(arrived, verdict, Blank.BLOCKED)
    return np.where(reached[numbers], np.maximum.accumulate(faults), Blank.BLOCKED)


def _differ(a: Complexes, b: Complexes) -> Flags:
    differ: Flags = abs(a - b) > _AGREE * (abs(a) + 1)
    return differ
