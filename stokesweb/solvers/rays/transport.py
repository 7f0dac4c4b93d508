"""The integral 2 ∫ (p·∇φ₁/Δ) dχ in a wave's amplitude, for one element at unit depth.

Nothing in the ray equations depends on the integral. So it is added after each step, from the
stages that the step has left in ``work``, and the step is the same with it as without it.

``sums`` holds packs: the `INTEGRAL`, its `ERROR`, the ray's `CLEARANCE`, and room to work in.
"""

from typing import Any

import numpy as np
from scipy.integrate import DOP853

from stokesweb.numerics.lanes import combiner, constant, load, sqrt, square, store, where_positive
from stokesweb.physics.correction import (
    DERIVATIVES,
    MEANS,
    TAYLOR_RADIUS,
    TAYLOR_TERMS,
    correction_along,
)
from stokesweb.physics.potential import element_flow
from stokesweb.solvers.rays import layout
from stokesweb.solvers.rays.compiler import inline, separate
from stokesweb.solvers.rays.layout import CENTRE_X, CENTRE_Y, DOUBLET, FIRST_ROOT, SOURCE
from stokesweb.solvers.rays.step import FIRST_STAGE, THIRD_WEIGHT, TINY

Array = Any

INTEGRAL, ERROR, CLEARANCE, TOTALS = range(4)
"""The clearance is the least 2 cos(½ arg R) on the ray: φ₁ is cut where R is negative."""
_DERIVATIVE = TOTALS
_MEAN = _DERIVATIVE + len(DERIVATIVES)
SUMS = _MEAN + MEANS

_GAUSS_ROUNDS = 5  # of the arithmetic-geometric mean: ten digits for |R| from 1e-5 to 1e5
_ORDERS = np.array([k for _, k in DERIVATIVES])
_WIDTH = FIRST_ROOT + 1
_PARTS = 2  # packs to a jet

# Only eight stages have weight. Their states are found backwards from the step's end.
_USED = np.flatnonzero(DOP853.B)
_NODES = DOP853.C[_USED]
_WEIGHTS = np.array([DOP853.B[_USED], DOP853.E5[_USED], DOP853.E3[_USED]])
_rewind = combiner(DOP853.A[_USED] - DOP853.B, spacing=_PARTS)


@inline
def _fill_means(R: Any, sums: Array) -> None:
    """M₀ and M₂ are complete elliptic integrals, and the rest obey Legendre's recurrence."""
    s, one = R * R, constant(R, 1.0)
    a, b, share, weight = one, R, 0.5 + 0.5 * s, 0.25
    for _ in range(_GAUSS_ROUNDS):
        # The root of ab that bisects a and b continues the integrals to |arg R| < π.
        size_a, size_b = sqrt(square(a)), sqrt(square(b))
        bisector = a * size_b + b * size_a
        share, weight = share - weight * ((a - b) * (a - b)), 2 * weight
        a, b = 0.5 * (a + b), bisector * sqrt(size_a * size_b / square(bisector))
    first_kind, W = 2.0 / (a + b), 1.0 / R
    store(sums, _MEAN, first_kind * (share - weight * ((a - b) * (a - b))))
    store(sums, _MEAN + 1, one)
    store(sums, _MEAN + 2, first_kind)
    store(sums, _MEAN + 3, W)
    inverse = W * W
    for n in range(2, MEANS - 2):
        last = ((n - 2) / (n - 1)) * ((1.0 + inverse) * load(sums, _MEAN + n))
        store(sums, _MEAN + n + 2, last - ((n - 3) / (n - 1)) * inverse * load(sums, _MEAN + n - 2))


@inline
def _fill_derivatives(table: Array, R: Any, sums: Array) -> None:
    gap = R * R - 1.0
    inverse, is_near = 1.0 / gap, TAYLOR_RADIUS**2 - square(gap)
    for row in range(len(_ORDERS)):
        far = near = constant(R, 0.0)
        if table[row, MEANS] != 0.0:
            for n in range(MEANS):
                far = far + table[row, n] * load(sums, _MEAN + n)
            for _ in range(_ORDERS[row]):
                far = far * inverse
            for j in range(TAYLOR_TERMS):
                near = near * gap + table[row, MEANS + TAYLOR_TERMS - 1 - j]
        store(sums, _DERIVATIVE + row, where_positive(is_near, near, far))


@inline
def _integrand(elements: Array, table: Array, state: Any, sums: Array) -> Any:
    """p·∇φ₁/Δ."""
    x, y, P, Q, R = state
    X, Y = x - elements[0, CENTRE_X], y - elements[0, CENTRE_Y]
    u, v, _, _ = element_flow(X, Y, 1.0 / R, P, Q, elements[0, SOURCE], elements[0, DOUBLET])
    _fill_means(R, sums)
    _fill_derivatives(table, R, sums)
    at = _DERIVATIVE
    lower = load(sums, at), load(sums, at + 1), load(sums, at + 2), load(sums, at + 3)
    upper = load(sums, at + 4), load(sums, at + 5), load(sums, at + 6), load(sums, at + 7)
    return correction_along(X, Y, P, Q, lower + upper) / (P * (1.0 + u) + Q * v)


@separate
def accumulate(flow: Any, table: Array, packs: Array, before: Any, after: Any, sums: Array) -> None:
    """Add the step from u = ``before`` to ``after``, in the lanes that took it.

    ``packs`` is the kernel's ``work`` of jets, with each value and each tangent as a row.
    """
    elements, _, order = flow
    stride, R = after - before, load(packs, _PARTS * FIRST_ROOT)
    x, y = load(packs, _PARTS * layout.X), load(packs, _PARTS * layout.Y)
    P, Q = load(packs, _PARTS * layout.P), load(packs, _PARTS * layout.Q)
    total = fifth = third = constant(R, 0.0)
    first, apart = _PARTS * FIRST_STAGE * _WIDTH, _PARTS * _WIDTH
    for stage in range(len(_NODES)):
        u = before + _NODES[stage] * stride
        value = _integrand(
            elements, table, _rewind((x, y, P, Q, R), packs, first, apart, stage), sums
        )
        value = value * ((2.0 * order) * stride)
        for _ in range(order - 1):
            value = value * u
        total = total + _WEIGHTS[0, stage] * value
        fifth, third = fifth + _WEIGHTS[1, stage] * value, third + _WEIGHTS[2, stage] * value

    moved, zero = square(stride), constant(R, 0.0)
    error = square(fifth) / sqrt(square(fifth) + THIRD_WEIGHT * square(third) + TINY)
    store(sums, INTEGRAL, load(sums, INTEGRAL) + where_positive(moved, total, zero))
    store(sums, ERROR, load(sums, ERROR) + where_positive(moved, zero + error, zero))
    least, here = load(sums, CLEARANCE), zero + sqrt(square(1.0 + R / sqrt(square(R))))
    store(sums, CLEARANCE, where_positive(square(least) - square(here), here, least))
