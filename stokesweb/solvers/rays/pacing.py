"""The choice of each lane's steps, on its way to the next corner of its path.

``span`` holds the packs `NOW` and `GOAL`, which are values of u. ``control`` holds real vectors:
the length that the next `STEP` may have, and the squares of |(x, y)|, |(p, q)| and that length
over |u|, by which a ray is stopped.
"""

from typing import Any

from stokesweb.numerics.lanes import ceil, constant, load, sqrt, square, store, where_positive
from stokesweb.solvers.rays.compiler import inline
from stokesweb.solvers.rays.step import advance, sizes

Array = Any

NOW, GOAL = range(2)
CONTROLS = 4
STEP, PLACE_SQUARED, SLOPE_SQUARED, RELATIVE_STEP_SQUARED = range(CONTROLS)

_LONGEST_STEP = 0.5  # of |u|, which keeps a path from cutting across u = 0
_SAFETY = 0.9  # share of the step that the error estimate allows, so that few are rejected
_LEAST_FACTOR, _MOST_FACTOR = 0.2, 4.0  # of one step over the last: the estimate is only local
_TINY = 1e-300  # keeps an error of exactly zero out of a denominator


@inline
def _larger(a: Any, b: Any) -> Any:
    """``b`` if either is NaN, as in `_smaller`."""
    return where_positive(a - b, a, b)


@inline
def _smaller(a: Any, b: Any) -> Any:
    return where_positive(b - a, a, b)


@inline
def adaptive_step(flow: Any, work: Array, span: Array, control: Array, tolerance: float) -> None:
    """Try one step towards the goal, and choose the length of the next."""
    u, goal, allowed = load(span, NOW), load(span, GOAL), load(control, STEP)
    distance = sqrt(square(goal - u))
    pieces = ceil(distance / allowed)
    stride, (position, slope) = (goal - u) / pieces, sizes(work)
    excess = advance(flow, work, u, stride, tolerance)

    # Each is positive where it holds: ``pieces`` is a whole number.
    passed, is_last = 1.0 - excess, 1.5 - pieces
    factor = _SAFETY / sqrt(sqrt(sqrt(sqrt(excess + _TINY))))
    factor = _larger(factor, constant(factor, _LEAST_FACTOR))
    length = distance / pieces * _smaller(factor, constant(factor, _MOST_FACTOR))
    # A step that was cut short by a corner says nothing against a longer one.
    length = where_positive(_smaller(is_last, factor - 1.0), _larger(length, allowed), length)
    length = _smaller(length, _LONGEST_STEP * sqrt(square(u + stride)))
    u = where_positive(passed, where_positive(is_last, goal, u + stride), u)

    radius, (_, _, order) = square(u), flow
    for _ in range(order - 2):
        slope = slope * radius
    store(span, NOW, u)
    store(control, STEP, length)
    store(control, PLACE_SQUARED, position)
    store(control, SLOPE_SQUARED, slope)
    store(control, RELATIVE_STEP_SQUARED, length * length / radius)
