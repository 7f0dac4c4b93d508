"""Submerged bodies, as sums of elements, in units of a typical depth."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stokesweb.case import Case
from stokesweb.flows.eikonal import Number, element_flow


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


@dataclass(frozen=True)
class Body:
    """Elements in a unit stream. Multiply lengths and χ by ``scale`` for the user's units."""

    elements: tuple[Element, ...]
    scale: float = 1.0
    tension: float = 0.0

    @cached_property
    def array(self) -> NDArray[np.float64]:
        return np.array(self.elements, dtype=np.float64)

    @property
    def is_symmetric(self) -> bool:
        """Whether y → −y maps every element to itself."""
        return all(element.y == 0 for element in self.elements)

    @property
    def is_linear(self) -> bool:
        return self.elements[0].order == 2

    @property
    def reach(self) -> float:
        """The half-width of a window that leaves six depths around every element."""
        return max(max(abs(each.x), abs(each.y)) + 6 * each.h for each in self.elements)

    def numbered(self, name: str, element: int) -> str:
        """A name, followed by the element's number if there are several."""
        return f"{name} {element + 1}" if len(self.elements) > 1 else name

    def velocity(self, x: Number, y: Number, roots: Number = None) -> tuple[Number, Number]:
        """∇φ on the surface. ``roots[..., j]`` is element j's R; by default the physical one."""
        u, v = 1.0 + 0 * x, 0 * y
        for index, element in enumerate(self.elements):
            X, Y = x - element.x, y - element.y
            R = np.sqrt(X**2 + Y**2 + element.h**2) if roots is None else roots[..., index]
            du, dv, _, _ = element_flow(X, Y, 1 / R, 0.0, 0.0, element.m, element.d)
            u, v = u + du, v + dv
        return u, v


def body_of(case: Case) -> Body:
    """The body that a three-dimensional case describes."""
    h = case["h"]
    m = case["delta"] / h**2 / (2 * math.pi) if case["geometry"] == "source" else 0.0
    return Body((Element(0.0, 0.0, 1.0, m),), h)
