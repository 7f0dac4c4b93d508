"""The integrator: adaptive steps along each ray's path, refilling lanes as rays end."""

import math
from typing import Any

import numpy as np

from stokesweb.numerics.lanes import LANES, load
from stokesweb.solvers.rays.compiler import compiled, inline
from stokesweb.solvers.rays.ends import End
from stokesweb.solvers.rays.pacing import BOLDNESS, GOAL, LENGTH, NOW, POSITION, SLOPE, pace
from stokesweb.solvers.rays.step import BLOCKS, RATE, differentiate

Array = Any

_IDLE, _GOING = -1, -1
_FIRST_STEP = 0.05  # of |u|
_SMALLEST_STEP = 1e-14
_BOUNCE = 0.1  # |R|/h below which a collapsed step is blamed on a singular curve


@inline
def _get(cells: Array, row: int, part: int, lane: int) -> complex:
    return complex(cells[row, 2 * part, lane], cells[row, 2 * part + 1, lane])


@inline
def _set(cells: Array, row: int, part: int, lane: int, value: complex) -> None:
    cells[row, 2 * part, lane], cells[row, 2 * part + 1, lane] = value.real, value.imag


@inline
def _power(u: Any, count: int) -> Any:
    value = 0 * u + 1
    for _ in range(count):
        value *= u
    return value


@inline
def _admit(first: Array, ray: int, growth: complex, cells: Array, lane: int) -> None:
    shrink = growth.conjugate() * (1 / abs(growth) ** 2)
    for row in range(first.shape[2]):
        for part in range(first.shape[1]):
            value = first[ray, part, row]
            _set(cells, row, part, lane, value * shrink if 2 <= row < 4 else value)


@inline
def _record(
    cells: Array, lane: int, u: complex, order: int, out: Array, ray: int, leg: int
) -> None:
    """Write the state, any tangent, and the derivative in log χ, all with (p, q) unscaled."""
    parts, width, growth = out.shape[2] - 1, out.shape[3], _power(u, order - 2)
    for row in range(width):
        for part in range(parts):
            value = _get(cells, row, part, lane)
            out[ray, leg, part, row] = growth * value if 2 <= row < 4 else value
        rate = u * _get(cells, RATE * width + row, 0, lane)
        if 2 <= row < 4:
            rate = growth * (rate + (order - 2) * _get(cells, row, 0, lane))
        out[ray, leg, parts, row] = rate * (1 / order)


@inline
def _fate(limits: Any, gauges: Array, lane: int, steps: int) -> int:
    """Why the ray in this lane must stop, or `_GOING`."""
    _, reach, steepest, most_steps = limits
    if gauges[POSITION, lane] > reach**2:
        return End.ESCAPED.value
    if gauges[SLOPE, lane] > steepest**2:
        return End.STAGNATION.value
    if not gauges[BOLDNESS, lane] > _SMALLEST_STEP**2:
        return End.STALLED.value
    return _GOING if steps < most_steps else End.STEP_LIMIT.value


@inline
def _blame(fate: int, elements: Array, cells: Array, lane: int) -> int:
    """A stall beside a singular curve is put down to that curve."""
    for j in range(len(elements)):
        if (
            fate == End.STALLED.value
            and abs(_get(cells, 4 + j, 0, lane)) < _BOUNCE * elements[j, 2]
        ):
            return End.SINGULARITY.value
    return fate


def workspace(parts: int, width: int) -> Array:
    """Zeros for `integrate` to work in: packs for states alone, jets for states and tangents."""
    shape = (BLOCKS * width, *(2,) * parts, LANES)
    spare = np.zeros(math.prod(shape) + LANES)
    aligned = -spare.ctypes.data // spare.itemsize % LANES
    return spare[aligned : aligned + math.prod(shape)].reshape(shape)


@compiled
def integrate(
    elements: Array, tension: float, order: int, first: Array, path: Array, limits: Any, work: Array
) -> tuple[Array, Array, Array]:
    """Carry each ray along straight legs between the values of u in its row of ``path``.

    ``limits`` is (tolerance, largest |x|, largest |p|, most steps). Returns the records at each
    corner of the path (NaN once the ray has ended), each ray's `End`, and its count of steps.
    """
    count, corners = path.shape
    width = first.shape[2]
    tolerance, _, _, most_steps = limits
    out = np.full((count, corners, first.shape[1] + 1, width), complex(np.nan, np.nan))
    ends, steps = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64)

    # The same memory, for reading and writing one lane.
    cells = work.reshape((len(work), 2 * first.shape[1], LANES))
    clock, gauges = np.zeros((2, 2, LANES)), np.zeros((4, LANES))
    rays, legs = np.full(LANES, _IDLE), np.zeros(LANES, dtype=np.int64)
    flow, admitted, busy = (elements, tension, order), 0, 0

    for _ in range(count * (most_steps + 2)):
        for lane in range(LANES if busy < LANES and admitted < count else 0):
            if rays[lane] == _IDLE and admitted < count:
                u = path[admitted, 0]
                _admit(first, admitted, _power(u, order - 2), cells, lane)
                _set(clock, NOW, 0, lane, u)
                _set(clock, GOAL, 0, lane, u)
                gauges[:, lane] = 0.0
                gauges[LENGTH, lane] = _FIRST_STEP * abs(u)
                gauges[BOLDNESS, lane] = _FIRST_STEP**2
                rays[lane], legs[lane] = admitted, 0
                admitted, busy = admitted + 1, busy + 1
        differentiate(flow, work, load(clock, NOW))

        for lane in range(LANES):
            ray, u = rays[lane], _get(clock, NOW, 0, lane)
            if ray == _IDLE:
                continue
            fate = _fate(limits, gauges, lane, steps[ray])
            if u == _get(clock, GOAL, 0, lane):
                while legs[lane] < corners and u == path[ray, legs[lane]]:
                    _record(cells, lane, u, order, out, ray, legs[lane])
                    legs[lane] += 1
                if legs[lane] == corners:
                    fate = End.ARRIVED.value
                else:
                    _set(clock, GOAL, 0, lane, path[ray, legs[lane]])
            if fate == _GOING:
                steps[ray] += 1
            else:
                ends[ray], rays[lane], busy = _blame(fate, elements, cells, lane), _IDLE, busy - 1
        if busy:
            pace(flow, work, clock, gauges, tolerance)
        elif admitted == count:
            break
    return out, ends, steps
