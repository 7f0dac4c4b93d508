"""The lines of a two-dimensional flow, in its complex plane."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.planar import Planar
from stokesweb.parameters.fields import AUTO, Group, Parameter, Span
from stokesweb.parameters.kinds import Integer, Kind, Number
from stokesweb.records import Snapshot
from stokesweb.views.view import (
    LINES,
    SIGNS,
    Lines,
    Runner,
    Sign,
    View,
    kinds_of,
    method_parameter,
    narrowed,
)

_SIGNS = {"both": (1, -1), "1": (1,), "2": (-1,)}


def _marched(label: str, kind: Kind, symbol: str = "", **more: Any) -> Parameter:
    methods = "integral", "charpit"
    return Parameter(label, kind, symbol, group=Group.METHOD, methods=methods, **more)


def _window(geometry: Planar, _: object) -> float:
    return geometry.window


def _windows(geometry: Planar, _: object) -> Span:
    allowed = geometry.extents
    return max(geometry.window / 4, allowed.low), min(2 * geometry.window, allowed.high)


def _lines(geometry: Planar, _: object) -> str:
    return geometry.usual_lines


def _rho(geometry: Planar, _: object) -> float:
    return geometry.starting_distance


@dataclass(frozen=True, kw_only=True)
class Plane(View):
    """The Stokes lines of a two-dimensional flow, and where they meet its surface.

    Args:
        extent: Half-width of the window on the complex plane.
        lines: χ is real and positive on a Stokes line, and imaginary on an anti-Stokes line.
        method: Continuation gives converged lines. The other two are the dissertation's algorithms.
        rho: Rays start this far from the singularity, with χ = 0.
        divisions: Rays start at the 2n angles ν = jπ/n, the set Θₙ.
        branch: The sign of dχ/dx = ±ik at the start.
        bound: A ray stops when |dχ/dx| passes this, as it does near a stagnation point.
        tolerance: The relative error allowed in each step of a ray.
    """

    name = "plane"
    title = "Complex plane"

    extent: Annotated[
        float, Parameter("Window", Number(1e-4, 1e4), follows=_window, slider=_windows)
    ] = AUTO
    lines: Annotated[Lines, Parameter("Lines", LINES, follows=_lines)] = AUTO
    method: Annotated[
        Literal["continuation", "integral", "charpit"], method_parameter(*Planar.methods)
    ] = "continuation"
    rho: Annotated[float, _marched("Starting distance", Number(1e-7, 1), "ρ", follows=_rho)] = AUTO
    divisions: Annotated[int, _marched("Divisions of π", Integer(1, 64), "n")] = 16
    branch: Annotated[Sign, _marched("Branch", SIGNS)] = "both"
    bound: Annotated[float, _marched("Bound on |p|", Number(1, 1e12))] = 1e3
    tolerance: Annotated[float, _marched("Tolerance", Number(1e-12, 1e-3))] = 1e-9

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Planar)

    @classmethod
    def parameters(cls, geometry: type[Geometry]) -> tuple[Parameter, ...]:
        return narrowed(super().parameters(geometry), extent=geometry.extents)

    def check(self, geometry: Planar) -> None:
        geometry.check_window(self.extent)

    def solve(self, geometry: Planar, runner: Runner) -> Iterator[Snapshot]:
        from stokesweb.solvers.plane import lines
        from stokesweb.solvers.plane.marching import March

        starts = self.rho, self.divisions, _SIGNS[self.branch]
        march = March(self.method == "charpit", *starts, self.bound, self.tolerance)
        flow, kinds = geometry.flow(self.extent), kinds_of(self.lines)
        return lines.solve(flow, kinds, None if self.method == "continuation" else march)
