"""Where each quantity lies in the kernel's arrays."""

from typing import Any

from stokesweb.physics.potential import Element
from stokesweb.solvers.rays.compiler import inline

X, Y, P, Q, FIRST_ROOT = range(5)
"""The entries of a ray's state. Element j's R is at ``FIRST_ROOT + j``."""

PLACE = slice(X, Y + 1)
"""(x, y)."""
SLOPE = slice(P, Q + 1)
"""(p, q) = ∇χ."""
ROOTS = slice(FIRST_ROOT, None)
"""Every element's R."""

VALUE, TANGENT = range(2)
"""The parts of a state: itself, and its derivative with respect to the ray's label."""

CENTRE_X, CENTRE_Y, DEPTH, SOURCE, DOUBLET = range(5)
"""The columns of `Body.array`: an `Element`'s x, y, h, m and d."""

LINEAR_ORDER, SOURCE_ORDER, SPHERE_ORDER = 2, 8, 12
"""The values of `Element.order`, by which compiled code tells the kinds of element apart."""


@inline
def element_at(elements: Any, j: int) -> Element:
    """Row j of `Body.array`, with its columns named."""
    x, y, h = elements[j, CENTRE_X], elements[j, CENTRE_Y], elements[j, DEPTH]
    return Element(x, y, h, elements[j, SOURCE], elements[j, DOUBLET])
