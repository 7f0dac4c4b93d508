"""A flow whose surface speed the user has typed."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches
from stokesweb.numerics.zeros import MAX_ZEROS, around, lattice, zeros
from stokesweb.parameters.formula import surface_fault
from stokesweb.parameters.formula.tree import Node, evaluate, factors, guards
from stokesweb.physics.flow import Flow, distinct

_SEARCHED_CLOSELY = 40


def _excess(tree: Node, level: complex, z: Complexes, branches: Branches) -> Complexes:
    excess: Complexes = evaluate(tree, z, branches.log) - np.full_like(z, level)
    return excess


@dataclass(frozen=True, kw_only=True)
class Typed(Flow):
    """q is a formula in x. ``hints`` are points around which to search more closely."""

    tree: Node
    hints: tuple[complex, ...] = ()

    def speed(self, z: Complexes, branches: Branches) -> Complexes:
        return _excess(self.tree, 0, z, branches)

    @cached_property
    def reach(self) -> float:
        """The window, widened to hold the hints, or else until it holds a singularity."""
        furthest = max((max(abs(hint.real), hint.imag) for hint in self.hints), default=0)
        reach = self.extent if furthest < self.extent else 1.25 * furthest
        for wider in (reach, 5 * reach, 25 * reach):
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

    def notes(self, singular: bool) -> list[str]:
        notes = [
            f"No singular point was found near the added point {hint.real:g},{hint.imag:g}."
            for hint in self.hints
            if all(abs(hint - point) > 0.2 * hint.imag for point in self._points)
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
