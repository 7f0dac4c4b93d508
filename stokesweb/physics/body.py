"""Submerged bodies, as sums of elements, in units of a typical depth."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stokesweb.physics.potential import Element, Number, stream


@dataclass(frozen=True)
class Body:
    """Elements in a unit stream. Multiply lengths and χ by ``scale`` for the user's units."""

    elements: tuple[Element, ...]
    scale: float = 1.0
    tension: float = 0.0
    capillary: bool = False
    """Rays carry the capillary wave, not the gravity wave. Only a linear body has one."""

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
    def capillary_twins(self) -> tuple["Body", ...]:
        """The same body for its capillary wave, if it has one."""
        return (replace(self, capillary=True),) if self.is_linear and self.tension else ()

    @property
    def reach(self) -> float:
        """The half-width of a window that leaves six depths around every element."""
        return max(max(abs(each.x), abs(each.y)) + 6 * each.h for each in self.elements)

    def numbered(self, name: str, element: int) -> str:
        """A name, followed by the element's number if there are several."""
        return f"{name} {element + 1}" if len(self.elements) > 1 else name

    def velocity(self, x: Number, y: Number, roots: Number) -> tuple[Number, Number]:
        """∇φ, where ``roots[..., j]`` is element j's R."""
        u, v, _, _ = stream(self.elements, x, y, roots)
        return u, v

    def weakened(self, share: float) -> "Body":
        """The body with every strength, and the tension, multiplied by ``share``."""
        elements = (each._replace(m=each.m * share, d=each.d * share) for each in self.elements)
        return replace(self, elements=tuple(elements), tension=self.tension * share)
