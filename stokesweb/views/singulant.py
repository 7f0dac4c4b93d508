"""Maps of χ over the whole surface."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import AUTO, Group, Parameter
from stokesweb.parameters.kinds import Integer
from stokesweb.parameters.source_table import MOST_ROWS
from stokesweb.records import Picked, Snapshot, Solution
from stokesweb.views.view import Runner, View, narrowed
from stokesweb.views.window import GRID, WideExtent, check_share, check_window


@dataclass(frozen=True, kw_only=True)
class Singulant(View):
    """The singulant χ of the transverse and the divergent wave, over the whole surface.

    Args:
        extent: Half-width of the window, from 0.5 depths to 40 beyond the body.
        grid: Points along each side of the map.
        element: Each element has its own waves. This one's are shown.
    """

    name = "singulant"
    title = "Singulant"

    extent: WideExtent = AUTO
    grid: Annotated[int, GRID] = AUTO
    element: Annotated[int, Parameter("Element", Integer(1, MOST_ROWS), group=Group.DISPLAY)] = 1

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Submerged)

    @classmethod
    def parameters(cls, geometry: type[Geometry]) -> tuple[Parameter, ...]:
        rows = super().parameters(geometry)
        is_composite = issubclass(geometry, Submerged) and geometry.is_composite
        return rows if is_composite else narrowed(rows, element=None)

    def check(self, geometry: Submerged) -> None:
        check_window(geometry, self.extent, self.grid)
        check_share(geometry, "element", self.element, len(geometry.elements))

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers.maps import singulant

        return singulant.solve(geometry, self.extent, self.grid)

    def pick(self, geometry: Submerged, result: Solution, x: float, y: float) -> Picked | None:
        from stokesweb.solvers import probe

        return probe.pick(geometry, x, y) if max(abs(x), abs(y)) <= self.extent else None
