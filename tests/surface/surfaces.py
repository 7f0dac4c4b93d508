"""Bodies, and surfaces that several tests share."""

import math
from dataclasses import replace
from functools import cache

from stokesweb.physics.body import Body
from stokesweb.physics.potential import Element
from stokesweb.solvers.free_surface.iteration import WorkBudget, solve_from
from stokesweb.solvers.free_surface.steady import SteadySurface, Window, solve_surface

NEAR = Window(-8, 8, -4, 4)
PAGE = Window(-12, 12, -12, 12)


def body(*rows, tension=0.0):
    """Each row is x, y, h, δ, and perhaps the radius of a sphere."""
    elements = (
        Element(x, y, h, delta / (2 * math.pi), sum(radius) ** 3)
        for x, y, h, delta, *radius in rows
    )
    return Body(tuple(elements), tension=tension)


def source(delta, tension=0.0):
    return body((0, 0, 1, delta), tension=tension)


def sphere(radius):
    return body((0, 0, 1, 0, radius))


@cache
def solved(shape, epsilon, window):
    surface = solve_surface(shape, epsilon, window)
    assert isinstance(surface, SteadySurface), surface.message
    return surface


def finer(surface, *, bands, boxes, reach):
    """The same surface with a wider band, wider margins and this much more reach."""
    layout, budget = surface.solution.layout, WorkBudget()
    budget.left *= 10
    layout = replace(
        layout, band=layout.band + bands, box=layout.box + boxes, reach=layout.reach + reach
    )
    return replace(surface, solution=solve_from(layout, surface.solution, 2e-6, budget))
