"""The Stokes surface below the free surface."""

from collections.abc import Iterator
from dataclasses import dataclass

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import AUTO
from stokesweb.records import Snapshot, Solution
from stokesweb.views.speed import Epsilon, Froude, Speed, Velocity
from stokesweb.views.view import Runner, View, building_on
from stokesweb.views.wake import Wake, WakeGrid, Waves
from stokesweb.views.window import CloseExtent


@dataclass(frozen=True, kw_only=True)
class Fluid(Speed, View):
    """The sheet in the fluid across which the waves switch on, with the wake on top.

    Args:
        extent: Half-width of the window, from 0.5 depths to 40 beyond the body.
        froude: U/√(gh), with h the least depth. It sets ε = Fr²h.
        velocity: In m/s. Lengths are then metres, and ε = U²/g. Drag is also given in newtons.
        epsilon: U²/g, in the units of the depth. Waves have length 2πε and size exp(−χ/ε).
        waves: The full nonlinear solution, the waves that the rays give, or both.
        grid: Points along each side of the map.
    """

    name = "fluid"
    title = "In the fluid"

    extent: CloseExtent = AUTO
    froude: Froude = None
    velocity: Velocity = None
    epsilon: Epsilon = AUTO
    waves: Waves = "both"
    grid: WakeGrid = AUTO

    def __post_init__(self) -> None:
        super().__post_init__()
        self.check_one_speed()

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Submerged)

    def check(self, geometry: Submerged) -> None:
        Wake.unchecked(**vars(self)).check(geometry)

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers.curves import sheet

        def below(wake: Solution) -> Iterator[Snapshot]:
            surface = Solution(warnings=wake.warnings, grids=wake.grids, quantities=wake.quantities)
            return sheet.solve(geometry, self.extent, surface)

        return building_on(runner.stream(geometry, Wake(**vars(self))), below)
