"""The Stokes surface below the free surface."""

from collections.abc import Iterator
from dataclasses import dataclass

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import AUTO
from stokesweb.records import Snapshot, Solution
from stokesweb.views.speed import Epsilon, check_speed
from stokesweb.views.view import Runner, View, building_on
from stokesweb.views.wake import Wake
from stokesweb.views.window import CloseExtent, GridSize, check_window


@dataclass(frozen=True, kw_only=True)
class Fluid(View):
    """The sheet in the fluid across which the waves switch on, with the wake on top.

    Args:
        extent: Half-width of the window, from 0.5 depths to 40 beyond the body.
        epsilon: Waves have length 2πε and size exp(−χ/ε). From 0.02 to 2 depths.
        grid: Points along each side of the map.
    """

    name = "fluid"
    title = "In the fluid"

    extent: CloseExtent = AUTO
    epsilon: Epsilon = AUTO
    grid: GridSize = AUTO

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Submerged)

    def check(self, geometry: Submerged) -> None:
        check_window(geometry, self.extent, self.grid)
        check_speed(geometry, self.epsilon)

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers.curves import sheet

        def below(wake: Solution) -> Iterator[Snapshot]:
            surface = Solution(warnings=geometry.cautions(), grids={"wake": wake.grids["wake"]})
            return sheet.solve(geometry, self.extent, surface)

        view = Wake(extent=self.extent, epsilon=self.epsilon, grid=self.grid)
        return building_on(runner.stream(geometry, view), below)
