"""The check that uses no rays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.sphere import Sphere
from stokesweb.geometries.submerged import PointSource, Submerged
from stokesweb.parameters.fields import Parameter, refuse
from stokesweb.parameters.kinds import Integer
from stokesweb.records import Snapshot
from stokesweb.views.rays import Rays
from stokesweb.views.view import Runner, View, building_on


@dataclass(frozen=True, kw_only=True)
class Series(View):
    """The Stokes line from the late terms of the series in ε, and a bound on each other curve.

    Args:
        terms: The most terms to compute. The series stops sooner if round-off spoils them.
    """

    name = "series"
    title = "Series check"

    terms: Annotated[int, Parameter("Terms", Integer(12, 28), "N")] = 24

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, PointSource | Sphere)

    def check(self, geometry: Submerged) -> None:
        geometry.check()
        if geometry.tension:
            why = "is not part of view=series. Allowed there: 0."
            raise refuse("tension", geometry.tension, why)

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers.series import estimates

        curves = runner.stream(geometry, Rays())
        return building_on(curves, partial(estimates.solve, geometry, self.terms))
