"""One Dormand–Prince 8(5,3) step of the ray equations, for all lanes at once.

The state is (x, y, P, Q, R₁, R₂, …), with (p, q) = uⁿ⁻² (P, Q), and the independent variable is
u = χ^(1/n). Near the singular curve P, Q and R/u are then nearly constant, so leaving it takes
few steps. Carrying each R means that no square root is taken, and no cut is crossed.

``work`` holds packs or jets in blocks of one state each: `STATE`, `TRIAL`, two error estimates,
and from `RATE` the twelve stages.
``clock`` holds the packs `NOW` (u) and `STRIDE` (the step in u). ``gauges`` holds real vectors:
a step's `EXCESS`, which passes below 1, the `FACTOR` for the next step's size, and the squared
sizes of the `POSITION` and the scaled `SLOPE`.
"""

import math
from typing import Any

import numpy as np
from scipy.integrate import DOP853

from stokesweb.flows.eikonal import ray_direction
from stokesweb.potential import element_flow
from stokesweb.rays.compiler import inline
from stokesweb.rays.lanes import LANES, combiner, load, square, store, where_positive

Array = Any

_STAGES = 12
STATE, TRIAL, _FIFTH, _THIRD, RATE = range(5)
BLOCKS = RATE + _STAGES
NOW, STRIDE = range(2)
EXCESS, FACTOR, POSITION, SLOPE = range(4)

# A row for each stage, then the new state and the two error estimates.
_WEIGHTS = np.vstack([DOP853.A, DOP853.B, DOP853.E5[:_STAGES], DOP853.E3[:_STAGES]])
_combine = combiner(_WEIGHTS)
_NODES = np.array(DOP853.C)


@inline
def rates(
    elements: Array, tension: float, order: int, u: Any, work: Array, source: int, target: int
) -> None:
    """Write d(state)/du of block ``source`` into block ``target``."""
    width = 4 + len(elements)
    at, to = source * width, target * width
    x, y, P, Q = load(work, at), load(work, at + 1), load(work, at + 2), load(work, at + 3)
    growth = 0.0 * u + 1.0
    for _ in range(order // 2 - 1):
        growth = growth * (u * u)
    zero = 0.0 * x
    phi_x, phi_y, bend_x, bend_y = zero + 1.0, zero, zero, zero
    for j in range(len(elements)):
        W = 1.0 / load(work, at + 4 + j)
        store(work, to + 4 + j, W)
        X, Y = x - elements[j, 0], y - elements[j, 1]
        flow = element_flow(X, Y, W, P, Q, elements[j, 3], elements[j, 4])
        phi_x, phi_y = phi_x + flow[0], phi_y + flow[1]
        bend_x, bend_y = bend_x + flow[2], bend_y + flow[3]
    dx, dy, along = ray_direction(growth * P, growth * Q, phi_x, phi_y, tension)
    chi_u = float(order) * u * growth
    dx, dy, along, decay = chi_u * dx, chi_u * dy, chi_u * along, (2.0 - order) / u
    store(work, to, dx)
    store(work, to + 1, dy)
    store(work, to + 2, decay * P - along * bend_x)
    store(work, to + 3, decay * Q - along * bend_y)
    for j in range(len(elements)):
        outward = (x - elements[j, 0]) * dx + (y - elements[j, 1]) * dy
        # Straight rays do not feel R, and may pass through R = 0.
        store(work, to + 4 + j, zero if order == 2 else outward * load(work, to + 4 + j))


@inline
def attempt(elements: Array, tension: float, order: int, work: Array, clock: Array) -> None:
    """Step from `STATE` into `TRIAL`, given the first stage in `RATE`."""
    width = 4 + len(elements)
    u, stride = load(clock, NOW), load(clock, STRIDE)
    for stage in range(1, _STAGES + 3):
        target = TRIAL + max(0, stage - _STAGES)
        for row in range(width):
            change = stride * _combine(work, RATE * width + row, width, stage)
            store(
                work, target * width + row, load(work, row) + change if target == TRIAL else change
            )
        if stage < _STAGES:
            rates(elements, tension, order, u + _NODES[stage] * stride, work, TRIAL, RATE + stage)


@inline
def judge(work: Array, width: int, tolerance: float, gauges: Array) -> None:
    """Accept the trial step where its error allows, and fill in the gauges.

    Errors are relative to the sizes of (x, y), of (p, q) and of each R.
    """
    position = square(load(work, 0)) + square(load(work, 1))
    slope = square(load(work, 2)) + square(load(work, 3))
    fifth = third = 0.0 * position
    for row in range(width):
        size = position + 1.0 if row < 2 else slope if row < 4 else square(load(work, row))
        weight = 1.0 / size
        fifth = fifth + weight * square(load(work, _FIFTH * width + row))
        third = third + weight * square(load(work, _THIRD * width + row))
    # The square of the error estimate, over the square of the tolerance.
    excess = fifth * (fifth / (fifth + 0.01 * third + 1e-140)) * (1 / tolerance**2)
    for row in range(width):
        old, new = load(work, row), load(work, TRIAL * width + row)
        store(work, row, where_positive(1.0 - excess, new, old))
    store(gauges, EXCESS, excess)
    store(gauges, POSITION, position)
    store(gauges, SLOPE, slope)
    for lane in range(LANES):
        root = math.sqrt(math.sqrt(math.sqrt(math.sqrt(gauges[EXCESS, lane] + 1e-300))))
        factor = 0.9 / root
        gauges[FACTOR, lane] = min(factor, 4.0) if factor > 0.2 else 0.2
