"""A flow whose surface speed the user has typed."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from stokesweb.case.formula.tree import Node, evaluate, factors, guards
from stokesweb.flows.plane.branches import Branches, Complexes
from stokesweb.flows.plane.flow import Columns, Flow, distinct
from stokesweb.flows.plane.zeros import MAX_ZEROS, zeros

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

    @property
    def reach(self) -> float:
        return max([self.extent, *(1.25 * abs(hint) for hint in self.hints)])

    def points(self) -> list[complex]:
        return self._points

    @cached_property
    def _points(self) -> list[complex]:
        equations = [(part, 0j) for part in (*guards(self.tree), *factors(self.tree))]
        equations += [(self.tree, speed) for speed in self.critical_speeds if speed]
        found: list[complex] = []
        for tree, level in dict.fromkeys(equations):
            near = [*self.hints, *found[:_SEARCHED_CLOSELY]]
            found = distinct([*found, *zeros(partial(_excess, tree, level), self.reach, near)])
            found = sorted(found, key=lambda point: point.imag)[: 2 * MAX_ZEROS]
        return found

    def notes(self) -> list[str]:
        notes = [
            f"No singular point was found near the added point {hint.real:g},{hint.imag:g}."
            for hint in self.hints
            if all(abs(hint - point) > 0.1 * abs(hint.imag) for point in self._points)
        ]
        if not any(guards(self.tree)):
            notes.append(
                "The speed has no finite singularity. Lines from infinity are not traced, "
                "so there may be waves that this result does not show."
            )
        return notes

    @np.errstate(all="ignore")
    def tables(self) -> dict[str, Columns]:
        x = np.linspace(-self.extent, self.extent, 400)
        return {"surface": {"x": x, "speed": self.speed(x.astype(complex), Branches()).real}}
