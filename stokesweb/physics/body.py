"""Submerged bodies, as sums of elements, in units of a typical depth."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stokesweb.case import Case
from stokesweb.case.elements import depth_of, elements_of
from stokesweb.physics.potential import Element, Number, stream

_CLOSE_SPHERE = 0.7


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


def body_of(case: Case) -> Body:
    """The body that a three-dimensional case describes."""
    scale = depth_of(case.values)
    if case["geometry"] == "sources":
        elements = elements_of(case["sources"], scale)
    elif case["geometry"] == "sphere":
        elements = (Element(0.0, 0.0, 1.0, d=(case["radius"] / scale) ** 3),)
    elif case["geometry"] == "source":
        elements = elements_of([(0.0, 0.0, scale, case["delta"])], scale)
    elif case["geometry"] == "linear-source":
        elements = (Element(0.0, 0.0, 1.0),)
    else:
        raise NotImplementedError(f"no body is built for geometry={case['geometry']}")
    return Body(elements, scale, case["tension"])


def cautions(case: Case) -> tuple[str, ...]:
    """What a user should know about how the body was understood."""
    found = []
    if case["geometry"] == "sphere" and case["radius"] > _CLOSE_SPHERE * case["h"]:
        found.append(
            f"radius/h = {case['radius'] / case['h']:.3g} is above {_CLOSE_SPHERE}: so near the "
            "surface, a doublet and one image only roughly describe a sphere."
        )
    if case["geometry"] == "sphere" and case["h"] + case.values.get("z", 0) < case["radius"]:
        rim = math.sqrt(case["radius"] ** 2 - (case["h"] + case["z"]) ** 2)
        found.append(f"This level cuts the sphere: within {rim:.4g} of its axis there is no fluid.")
    if case["geometry"] == "sources":
        rows, count = len(case["sources"]), len(body_of(case).elements)
        if count < rows:
            found.append(
                f"Coincident elements were merged and empty ones dropped, so the {rows} rows "
                f"make {count}. They are numbered in order of first appearance."
            )
    return tuple(found)
