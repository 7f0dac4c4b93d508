"""Anderson's acceleration of the iteration x ← g(x)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Reals

MEMORY = 60
"""How many steps are remembered. Each takes two arrays of the size of x."""

_RIDGE = 1e-13  # on the unit diagonal of the normal equations, which square the condition number
_RUNAWAY = 100.0  # a residual this many times the least so far has left the basin
_PATIENCE = 40  # passes within which the residual must halve


class FixedPoint(NamedTuple):
    """Where the iteration ended."""

    value: Reals
    residual: float
    """The greatest |g(x) − x| at the x that gave ``value``."""
    passes: int


def fixed_point(
    mapping: Callable[[Reals], Reals], start: Reals, tolerance: float, most_passes: int
) -> FixedPoint:
    """The best iterate, once it is within ``tolerance`` or the iteration has stalled or run away.

    Each step goes to the combination of recent g(x) whose combined residual is least.
    """
    steps, changes = np.empty((2, MEMORY, start.size))
    gram = np.zeros((MEMORY, MEMORY))
    best, least, passes = start, math.inf, 0
    milestone, deadline = math.inf, _PATIENCE
    x, last = start, None
    while passes < min(most_passes, deadline):
        image = mapping(x)
        residual = (image - x).ravel()
        size, passes = float(abs(residual).max()), passes + 1
        if size < least:
            best, least = image, size
        if size <= tolerance or not size < _RUNAWAY * least:
            break
        if size < milestone / 2:
            milestone, deadline = size, passes + _PATIENCE
        x = image
        if last is not None:
            slot, used = (passes - 2) % MEMORY, min(passes - 1, MEMORY)
            change = residual - last[1]
            if not (norm := np.linalg.norm(change)):
                break
            steps[slot], changes[slot] = (image - last[0]).ravel() / norm, change / norm
            gram[slot, :used] = gram[:used, slot] = changes[:used] @ changes[slot]
            normal = gram[:used, :used] + _RIDGE * np.eye(used)
            shares = np.linalg.solve(normal, changes[:used] @ residual)
            x = image - (shares @ steps[:used]).reshape(image.shape)
        last = image, residual
    return FixedPoint(best, least, passes)
