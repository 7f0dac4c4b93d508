"""One wave over the whole window, and its value between the nodes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.solvers.maps.aiming import Solved
from stokesweb.solvers.maps.routes import Blank, cuts, on_grid
from stokesweb.solvers.maps.seeds import Branch


@dataclass(frozen=True)
class _Patch:
    """A branch solved on the rows ``y``, which are folded to |y| if the body is symmetric."""

    branch: Branch
    y: Reals
    nodes: Solved
    blanks: np.ndarray
    cuts: Flags


class WaveMap:
    """χ and its `Blank` codes on the square grid ``levels`` × ``levels``, in the body's units.

    ``cuts`` marks the nodes between which and their neighbours upstream χ jumps. They keep their
    values, but for the first of each cut, which is beside the branch point.
    """

    def __init__(self, branches: tuple[Branch, ...], levels: Reals) -> None:
        self.levels = levels
        self.chi = np.full((len(levels),) * 2, complex(np.nan, np.nan))
        self.blanks = np.full(self.chi.shape, Blank.NO_SEED.value)
        self.cuts = np.zeros(self.chi.shape, dtype=bool)
        self.residual = 0.0
        self._patches = []
        for branch in branches:
            folded = branch.fold(levels)
            rows = branch.covers(folded)
            if rows.any():
                y, back = np.unique(folded[rows], return_inverse=True)
                nodes, blanks = on_grid(branch, levels, y)
                cut = cuts(branch.marcher, nodes, blanks.reshape(len(y), -1) == Blank.SOLVED)
                blanks[_tips(cut, y > branch.seed.place[0, 1]).ravel()] = Blank.CUT
                self.cuts[rows] = cut[back]
                chi = np.where(blanks == Blank.SOLVED, nodes.chi, complex(np.nan, np.nan))
                self.chi[rows] = chi.reshape(len(y), -1)[back]
                self.blanks[rows] = blanks.reshape(len(y), -1)[back]
                self.residual = nodes.residual[blanks == Blank.SOLVED].max(initial=self.residual)
                self._patches.append(_Patch(branch, y, nodes, blanks, cut.ravel()))

    def gathered(self, measure: Callable[[Branch, Solved], ArrayLike], count: int) -> Complexes:
        """``count`` maps of what is measured on each node's ray, and is even in y."""
        values = np.full((count, *self.chi.shape), complex(np.nan, np.nan))
        for patch in self._patches:
            found = np.full((count, len(patch.nodes)), complex(np.nan, np.nan))
            solved = patch.blanks == Blank.SOLVED
            found[:, solved] = measure(patch.branch, patch.nodes[solved])
            folded = patch.branch.fold(self.levels)
            rows = patch.branch.covers(folded)
            maps = found.reshape(count, len(patch.y), -1)
            values[:, rows] = maps[:, np.searchsorted(patch.y, folded[rows])]
        return values

    def evaluate(self, places: Reals) -> tuple[Complexes, Complexes]:
        """χ and ∇χ, from a new ray for each place. NaN where there is none."""
        values = np.full((len(places), 3), complex(np.nan, np.nan))
        for patch in self._patches:
            folded = np.column_stack([places[:, 0], patch.branch.fold(places[:, 1])])
            rows = np.flatnonzero(patch.branch.covers(folded[:, 1]) & np.isfinite(folded[:, 0]))
            column = np.argmin(abs(folded[rows, :1] - self.levels), axis=1)
            nearest = np.argmin(abs(folded[rows, 1:] - patch.y), axis=1) * len(self.levels) + column
            solved, reached = patch.branch.marcher.reach(patch.nodes[nearest], folded[rows])
            reached &= (patch.blanks[nearest] == Blank.SOLVED) & ~patch.cuts[nearest]
            found = np.column_stack([solved.chi, solved.slope])
            found[:, 2] *= np.where(folded[rows, 1] == places[rows, 1], 1, -1)
            values[rows[reached]] = found[reached]
        return values[:, 0], values[:, 1:]


def _tips(cut: Flags, is_above_seed: Flags) -> Flags:
    """The nodes at which cuts begin. Each runs along y, away from the seed."""
    padded = np.pad(cut, ((1, 1), (0, 0)))
    tips: Flags = cut & ~np.where(is_above_seed[:, None], padded[:-2], padded[2:])
    return tips
