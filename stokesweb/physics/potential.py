"""The flow under a flat surface: a unit stream and submerged elements, each with its image."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Number = Any
"""A Python number, a numpy array, or one of the kernel's vector types."""

_SEEDS = 6  # per element, in the search for a stagnation point
_NEWTON_ROUNDS = 40
_AT_REST = 1e-9  # of the stream's speed


class Element(NamedTuple):
    """φ = m/R + d X/R³ on the surface, with R² = X² + Y² + h² measured from (x, y).

    With m = d = 0 it is the linearised source: a singularity in a uniform stream.
    """

    x: float
    y: float
    h: float
    m: float = 0.0
    d: float = 0.0

    @property
    def order(self) -> int:
        """The n in χ ∝ Rⁿ near the singular curve. There are 2n Stokes sectors."""
        return 12 if self.d else 8 if self.m else 2

    def singular_point(self, alpha: Number) -> tuple[Number, Number]:
        """The complex (x, y) with R = 0 that the angle α labels."""
        return self.x + 1j * self.h * np.cos(alpha), self.y + 1j * self.h * np.sin(alpha)


def element_flow(
    X: Number, Y: Number, W: Number, p: Number, q: Number, m: float, d: float
) -> tuple[Number, Number, Number, Number]:
    """∇φ and (Hess φ)(p, q) of one element with its image, φ = m/R + d X/R³, where W = 1/R."""
    W2 = W * W
    W3 = W2 * W
    W5 = W3 * W2
    outward = X * p + Y * q
    first = -m * W3
    second = (3.0 * m) * W5 * outward
    if d == 0.0:
        return first * X, first * Y, first * p + second * X, first * q + second * Y
    slope = (-3.0 * d) * W5
    first = first + slope * X
    second = second + slope * (p - 5.0 * X * W2 * outward)
    return (
        first * X + d * W3,
        first * Y,
        first * p + second * X + slope * outward,
        first * q + second * Y,
    )


def stream(
    elements: Sequence[Element], x: Number, y: Number, roots: Number = None, along: Number = (0, 0)
) -> Number:
    """∇φ and (Hess φ) ``along``. ``roots[..., j]`` is element j's R, by default the real one."""
    total = [1.0 + 0 * x, 0.0, 0.0, 0.0]
    for index, element in enumerate(elements):
        X, Y = x - element.x, y - element.y
        R = np.sqrt(X**2 + Y**2 + element.h**2) if roots is None else roots[..., index]
        parts = element_flow(X, Y, 1 / R, along[0], along[1], element.m, element.d)
        total = [sum_ + part for sum_, part in zip(total, parts, strict=True)]
    return total


def stagnation_point(sources: Sequence[Element]) -> tuple[float, float] | None:
    """A real point where the flow past these sources and sinks is at rest, if there is one.

    Newton's method starts from the slowest points of a grid round each element.
    """
    if sum(abs(each.m) / each.h**2 for each in sources) * 2 / 27**0.5 < 1:
        return None  # even together they cannot match the stream
    table = np.array(sources)
    offsets = np.sinh(np.linspace(-2.5, 2.5, 15))
    x = table[:, :1] + table[:, 2:3] * np.tile(offsets, len(offsets))
    y = table[:, 1:2] + table[:, 2:3] * np.repeat(offsets, len(offsets))
    slowest = np.argsort(np.hypot(*stream(sources, x, y)[:2]), axis=1)[:, :_SEEDS]
    x, y = (np.take_along_axis(values, slowest, axis=1) for values in (x, y))
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_ROUNDS):
            u, v, xx, xy = stream(sources, x, y, along=(1, 0))
            if np.any(found := np.hypot(u, v) < _AT_REST):
                return float(x[found][0]), float(y[found][0])
            yy = stream(sources, x, y, along=(0, 1))[3]
            step = np.array([xy * v - yy * u, xy * u - xx * v]) / (xx * yy - xy**2)
            x, y = (x, y) + step / np.maximum(1, 2 * np.hypot(*step) / table[:, 2:3])
    return None
