"""One Dormand–Prince 8(5,3) step of the ray equations, for all lanes at once.

The state is (x, y, P, Q, R₁, R₂, …), with (p, q) = uⁿ⁻² (P, Q), and the independent variable is
u = χ^(1/n). Near the singular curve P, Q and R/u are then nearly constant, so leaving it takes
few steps. Carrying each R means that no square root is taken, and no cut is crossed.

``work`` holds packs or jets in blocks of one state each: `STATE`, `TRIAL`, the `RATE` d/du of the
state, and the twelve stages, each times the step.
"""

from typing import Any

import numpy as np
from scipy.integrate import DOP853

from stokesweb.numerics.lanes import combiner, constant, load, square, store, where_positive
from stokesweb.physics.eikonal import ray_direction
from stokesweb.physics.potential import element_flow
from stokesweb.solvers.rays.compiler import inline

Array = Any

_STAGES = 12
STATE, TRIAL, RATE, _STAGE = range(4)
BLOCKS = _STAGE + _STAGES

# A row for each stage, then the new state and the two error estimates.
_TABLEAU = np.vstack([DOP853.A, DOP853.B, DOP853.E5[:_STAGES], DOP853.E3[:_STAGES]])
_FIFTH, _THIRD = _STAGES + 1, _STAGES + 2
_NODES = np.array(DOP853.C)
_combine = combiner(_TABLEAU)


@inline
def _growth_squared(u: Any, order: int) -> Any:
    """(uⁿ⁻²)², by which K exceeds P² + Q²."""
    value, fourth = constant(u, 1.0), (u * u) * (u * u)
    for _ in range(order // 2 - 1):
        value = value * fourth
    return value


@inline
def _rates(flow: Any, u: Any, stride: Any, ray: Any, work: Array, source: int, target: int) -> None:
    """Write ``stride`` times d(state)/du into block ``target``.

    ``ray`` is (x, y, P, Q), and block ``source`` has the R that go with it.
    """
    (elements, tension, order), (x, y, P, Q) = flow, ray
    width = 4 + len(elements)
    at, to = source * width, target * width
    zero = constant(x, 0.0)
    phi_x, phi_y, bend_x, bend_y = constant(x, 1.0), zero, zero, zero
    for j in range(len(elements)):
        W = 1.0 / load(work, at + 4 + j)
        store(work, to + 4 + j, W)
        X, Y = x - elements[j, 0], y - elements[j, 1]
        part = element_flow(X, Y, W, P, Q, elements[j, 3], elements[j, 4])
        phi_x, phi_y = phi_x + part[0], phi_y + part[1]
        bend_x, bend_y = bend_x + part[2], bend_y + part[3]
    # The factor uⁿ⁻² cancels between (p, q) and dχ, except where it meets the tension.
    pace, decay = float(order) * u * stride, (2.0 - order) * stride / u
    if tension == 0.0:
        dx, dy, along = ray_direction(P, Q, phi_x, phi_y, None, pace)
    else:
        dx, dy, along = ray_direction(P, Q, phi_x, phi_y, tension * _growth_squared(u, order), pace)
    for j in range(len(elements)):
        outward = (x - elements[j, 0]) * dx + (y - elements[j, 1]) * dy
        # Straight rays do not feel R, and may pass through R = 0.
        store(work, to + 4 + j, zero if order == 2 else outward * load(work, to + 4 + j))
    store(work, to, dx)
    store(work, to + 1, dy)
    store(work, to + 2, decay * P - along * bend_x)
    store(work, to + 3, decay * Q - along * bend_y)


@inline
def _four(work: Array, at: int) -> Any:
    return load(work, at), load(work, at + 1), load(work, at + 2), load(work, at + 3)


@inline
def differentiate(flow: Any, work: Array, u: Any) -> None:
    """Fill in `RATE`. ``flow`` is (elements, tension, n)."""
    _rates(flow, u, 1.0, _four(work, 0), work, STATE, RATE)


@inline
def advance(flow: Any, work: Array, u: Any, stride: Any, tolerance: float) -> Any:
    """Take a step in the lanes where its error allows, given the `RATE`.

    Gives the square of the error over the tolerance. Errors are relative to the sizes of (x, y),
    of (p, q) and of each R.
    """
    width = 4 + len(flow[0])
    for row in range(width):
        store(work, _STAGE * width + row, stride * load(work, RATE * width + row))
    ray = _four(work, 0)
    for stage in range(1, _STAGES + 1):
        for row in range(4, width):
            root = _combine((load(work, row),), work, _STAGE * width + row, width, stage)
            store(work, TRIAL * width + row, root[0])
        ray = _combine(_four(work, 0), work, _STAGE * width, width, stage)
        if stage < _STAGES:
            _rates(flow, u + _NODES[stage] * stride, stride, ray, work, TRIAL, _STAGE + stage)
    fifth, third = _error(work, width, _FIFTH), _error(work, width, _THIRD)
    excess = fifth * (fifth / (fifth + 0.01 * third + 1e-140)) * (1 / tolerance**2)
    for row in range(4):
        store(work, TRIAL * width + row, ray[row])
    for row in range(width):
        old, new = load(work, row), load(work, TRIAL * width + row)
        store(work, row, where_positive(1.0 - excess, new, old))
    return excess


@inline
def sizes(work: Array) -> Any:
    """|x|² + |y|² and |P|² + |Q|²."""
    x, y, P, Q = _four(work, 0)
    return square(x) + square(y), square(P) + square(Q)


@inline
def _error(work: Array, width: int, weights: int) -> Any:
    zero, (position, slope) = constant(load(work, 0), 0.0), sizes(work)
    x, y, P, Q = _combine((zero, zero, zero, zero), work, _STAGE * width, width, weights)
    total = (square(x) + square(y)) / (position + 1.0) + (square(P) + square(Q)) / slope
    for row in range(4, width):
        (R,) = _combine((zero,), work, _STAGE * width + row, width, weights)
        total = total + square(R) / square(load(work, row))
    return total
