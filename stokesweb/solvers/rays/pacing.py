"""The choice of each lane's steps, on its way to the next corner of its path.

``clock`` holds the packs `NOW` and `GOAL`, which are values of u. ``gauges`` holds real vectors:
the `LENGTH` that the next step may have, and the squares of |(x, y)|, |(p, q)| and that length
over |u|, by which a ray is stopped.
"""

from typing import Any

from stokesweb.numerics.lanes import ceil, constant, load, sqrt, square, store, where_positive
from stokesweb.solvers.rays.compiler import inline
from stokesweb.solvers.rays.step import advance, sizes

Array = Any

NOW, GOAL = range(2)
LENGTH, POSITION, SLOPE, BOLDNESS = range(4)

_LONGEST_STEP = 0.5  # of |u|, which keeps a path from cutting across u = 0
_CAUTION, _LEAST_FACTOR, _MOST_FACTOR = 0.9, 0.2, 4.0


@inline
def _larger(a: Any, b: Any) -> Any:
    """``b`` if either is NaN, as in `_smaller`."""
    return where_positive(a - b, a, b)


@inline
def _smaller(a: Any, b: Any) -> Any:
    return where_positive(b - a, a, b)


@inline
def pace(flow: Any, work: Array, clock: Array, gauges: Array, tolerance: float) -> None:
    """Try one step towards the goal, and choose the length of the next."""
    u, goal, allowed = load(clock, NOW), load(clock, GOAL), load(gauges, LENGTH)
    distance = sqrt(square(goal - u))
    pieces = ceil(distance / allowed)
    stride, (position, slope) = (goal - u) / pieces, sizes(work)
    excess = advance(flow, work, u, stride, tolerance)

    passed, is_last = 1.0 - excess, 1.5 - pieces
    factor = _CAUTION / sqrt(sqrt(sqrt(sqrt(excess + 1e-300))))
    factor = _larger(factor, constant(factor, _LEAST_FACTOR))
    length = distance / pieces * _smaller(factor, constant(factor, _MOST_FACTOR))
    # A step that was cut short by a corner says nothing against a longer one.
    length = where_positive(_smaller(is_last, factor - 1.0), _larger(length, allowed), length)
    length = _smaller(length, _LONGEST_STEP * sqrt(square(u + stride)))
    u = where_positive(passed, where_positive(is_last, goal, u + stride), u)

    radius = square(u)
    for _ in range(flow[2] - 2):
        slope = slope * radius
    store(clock, NOW, u)
    store(gauges, LENGTH, length)
    store(gauges, POSITION, position)
    store(gauges, SLOPE, slope)
    store(gauges, BOLDNESS, length * length / radius)
