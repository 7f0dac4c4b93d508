"""A flow whose surface speed the user has typed."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property, partial
from typing import Annotated

import numpy as np

from stokesweb.errors import InputError, quote
from stokesweb.geometries.planar import Planar, PlanarTension
from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.numerics.zeros import MAX_ZEROS, around, lattice, zeros
from stokesweb.parameters.fields import Group, Parameter
from stokesweb.parameters.formula import FASTEST, SLOWEST, Expression, surface_fault, syntax
from stokesweb.parameters.formula.tree import Node, evaluate, factors, guards
from stokesweb.parameters.kinds import Coordinates, Number, Points
from stokesweb.physics.flow import Flow, distinct

_SEARCHED_CLOSELY = 40  # points already found, beside which others tend to hide
_WIDENINGS = (1, 5, 25)  # of the window, in search of a singularity
_ROOM = 1.25  # of a hint's distance, so that its lines have room to turn
_NEAR_HINT = 0.2  # of a hint's height: how roughly it may be given


@dataclass(frozen=True)
class Formula(Planar):
    """Any flow, given by its speed along the flat surface. Its singularities are searched for.

    Args:
        speed: A formula in x, positive on the real axis, such as 1.5 + 0.5 tanh(x/2).
        tension: Bond/Fr⁴. Above 0 there are capillary waves and turning points.
        singularities: Roughly where the search missed a singular point x + iy, as x,y;x,y.
    """

    name = "formula"
    title = "Typed speed (2D)"
    extents = Number(0.01, 1e3)

    speed: Annotated[str, Parameter("Surface speed", Expression(), "φₓ")] = "1 + 0.5/(1 + x^2)"
    _: KW_ONLY
    tension: PlanarTension = 0.0
    singularities: Annotated[
        tuple[tuple[float, float], ...] | None,
        Parameter("Missed points", Points(16, Coordinates(2, 1e3)), group=Group.METHOD),
    ] = None

    def flow(self, extent: float) -> Flow:
        hints = tuple(complex(x, abs(y)) for x, y in self.singularities or ())
        return _TypedFlow(text=self.speed, hints=hints, tension=self.tension, extent=extent)

    def check(self) -> None:
        self.check_window(self.extents.low)

    def check_window(self, extent: float) -> None:
        if fault := surface_fault(syntax.parse(self.speed), extent):
            raise _refusal(self.speed, fault)


def _refusal(text: str, fault: str) -> InputError:
    """The error for a formula that reads well but is not the speed of a stream."""
    allowed = f"Allowed: a smooth real speed from {SLOWEST:g} to {FASTEST:g} across the window."
    return InputError({"speed": f"speed = {quote(text)} {fault}. {allowed}"})


def _excess(tree: Node, level: complex, z: Complexes, branches: Branches) -> Complexes:
    excess: Complexes = evaluate(tree, z, branches.log) - np.full_like(z, level)
    return excess


@dataclass(frozen=True, kw_only=True)
class _TypedFlow(Flow):
    """q is a formula in x. ``hints`` are points around which to search more closely."""

    text: str
    hints: tuple[complex, ...] = ()

    @cached_property
    def tree(self) -> Node:
        return syntax.parse(self.text)

    def speed(self, z: Complexes, branches: Branches) -> Complexes:
        return _excess(self.tree, 0, z, branches)

    @cached_property
    def reach(self) -> float:
        """The window, widened to hold the hints, or else until it holds a singularity."""
        furthest = max((max(abs(hint.real), hint.imag) for hint in self.hints), default=0)
        reach = self.extent if furthest < self.extent else _ROOM * furthest
        for wider in (factor * reach for factor in _WIDENINGS):
            singular = self._search([(part, 0) for part in guards(self.tree)], wider)
            if nearest := min((abs(z) for z in singular if z.imag), default=0):
                enough = reach if wider == reach else 2 * nearest
                return reach if surface_fault(self.tree, enough) else enough
        return reach

    def points(self) -> list[complex]:
        return self._points

    @cached_property
    def _points(self) -> list[complex]:
        equations = [(part, 0j) for part in (*guards(self.tree), *factors(self.tree))]
        equations += [(self.tree, speed) for speed in self.critical_speeds if speed]
        return self._search(equations, self.reach)

    def _search(self, equations: list[tuple[Node, complex]], reach: float) -> list[complex]:
        """The points at which any of these formulas takes its value."""
        found: list[complex] = []
        for tree, level in dict.fromkeys(equations):
            excess = partial(_excess, tree, level)
            seeds = np.append(lattice(reach), around(found[:_SEARCHED_CLOSELY], reach))
            found += zeros(excess, reach, seeds)
            if self.hints:
                found += zeros(excess, reach, around(self.hints, reach))
            found = sorted(distinct(found), key=self.remoteness)[: 2 * MAX_ZEROS]
        return found

    def remoteness(self, point: complex) -> float:
        return min([point.imag, *(abs(point - hint) for hint in self.hints)])

    def check_smooth(self, x: float) -> None:
        raise _refusal(self.text, f"is not smooth and positive on the surface at x = {x:z.4g}")

    def notes(self, singular: bool) -> list[str]:
        notes = [
            f"No singular point was found near the added point {hint.real:g},{hint.imag:g}."
            for hint in self.hints
            if all(abs(hint - point) > _NEAR_HINT * hint.imag for point in self._points)
        ]
        if not singular:
            where = " was found in or near the window" if any(guards(self.tree)) else " exists"
            notes.append(
                f"No finite singularity of the speed{where}. Lines from infinity are not traced, "
                "so there may be waves that this result does not show."
            )
        elif self.reach > self.extent:
            notes.append(
                f"Lines were traced beyond the window. Set extent = {self.reach:.2g} to see them."
            )
        return notes
