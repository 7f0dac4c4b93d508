"""The waves at one speed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import AUTO, Parameter, refuse
from stokesweb.parameters.kinds import Number, spell_number
from stokesweb.records import Snapshot
from stokesweb.views.singulant import Singulant
from stokesweb.views.speed import Epsilon, check_speed
from stokesweb.views.view import Runner, View, building_on
from stokesweb.views.window import GridSize, WideExtent, check_window


@dataclass(frozen=True, kw_only=True)
class Wake(View):
    """The waves at one speed, over the surface and along a cut.

    Args:
        extent: Half-width of the window, from 0.5 depths to 40 beyond the body.
        epsilon: Waves have length 2πε and size exp(−χ/ε). From 0.02 to 2 depths.
        grid: Points along each side of the map.
        cut: The waves are plotted along this line, which must lie in the window.
    """

    name = "wake"
    title = "Wake"

    extent: WideExtent = AUTO
    epsilon: Epsilon = AUTO
    grid: GridSize = AUTO
    cut: Annotated[float, Parameter("Cut", Number(-4e4, 4e4), "y")] = 0.0

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Submerged)

    def check(self, geometry: Submerged) -> None:
        check_window(geometry, self.extent, self.grid)
        check_speed(geometry, self.epsilon)
        if abs(self.cut) > self.extent:
            extent = spell_number(self.extent)
            allowed = f"Allowed: -{extent} to {extent}, or a larger extent."
            raise refuse("cut", self.cut, f"lies outside the window. {allowed}")

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers import wake

        settings = wake.WakeSettings(self.epsilon, self.cut, self.extent, self.grid)
        maps = runner.stream(geometry, Singulant(extent=self.extent, grid=self.grid))
        return building_on(maps, partial(wake.solve, geometry, settings))
