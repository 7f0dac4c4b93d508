"""Logarithms that stay continuous along a path, so that no branch cut is ever crossed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from stokesweb.numerics.arrays import Complexes, Reals

Sheet = tuple[Reals, ...]
"""The imaginary part of each logarithm in a function, in the order in which they are taken."""


class Branches:
    """One evaluation of a function along paths, which run down the first axis of its argument.

    Each logarithm starts on the branch nearest to ``start``, or on the principal branch if
    ``start`` has no entry for it. Neighbouring points must differ by less than half a turn.
    """

    def __init__(self, start: Sheet = ()) -> None:
        self._start = start
        self._angles: list[Reals] = []

    def log(self, values: Complexes) -> Complexes:
        logs: Complexes = np.log(values)
        angles, index = logs.imag, len(self._angles)
        jumps = np.empty_like(angles)
        jumps[0] = self._start[index] - angles[0] if index < len(self._start) else 0
        jumps[1:] = angles[:-1] - angles[1:]
        angles += 2 * np.pi * np.rint(jumps / (2 * np.pi)).cumsum(axis=0)
        self._angles.append(angles)
        return logs

    def sheet(self, index: int = -1) -> Sheet:
        """The sheet at one point of the paths: by default the last."""
        return tuple(angles[index] for angles in self._angles)


Function = Callable[[Complexes, Branches], Complexes]
"""An analytic function, evaluated along paths."""


def carry(function: Function, path: Complexes, sheet: Sheet = ()) -> tuple[Complexes, Sheet]:
    """The values of a function along a path, and the sheet at its end."""
    branches = Branches(sheet)
    return function(path, branches), branches.sheet()


def select(sheet: Sheet, which: NDArray[np.bool_] | NDArray[np.intp] | int) -> Sheet:
    """The sheets of some of a batch of paths."""
    return tuple(angles[which] for angles in sheet)
