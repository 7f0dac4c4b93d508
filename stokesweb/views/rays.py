"""Complex rays, and the curves on which they land."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Annotated, Any, Literal

from stokesweb.errors import InputError
from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import AUTO, Group, Parameter, Span, refuse
from stokesweb.parameters.kinds import SLACK, Angles, Choice, Integer, Interval, Kind, Number
from stokesweb.records import Picked, Snapshot, Solution
from stokesweb.solvers.algorithms.settings import MOST_HITS, Firing, Start
from stokesweb.views.view import (
    LINES,
    SIGNS,
    Lines,
    Runner,
    Sign,
    View,
    building_on,
    kinds_of,
    method_parameter,
)
from stokesweb.views.window import CloseExtent, check_window, depths

FAMILIES = Choice({"all": "All", "leading": "Leading only", "exhaustive": "With fragments"})
LEVELS = Number(-1e3, 0)

_DEEPEST = -0.99  # depths: nearer the centre, χ is too flat to follow
_MOST_SHOTS = 120_000  # first guesses in shooting, nodes² × starts × kinds of line: a minute's work
_MOST_SHOT_NODES = 200
_NARROWEST_MESH = 1e-6  # depths
_PAIRS = Choice({"both": "All", "same": "Same signs", "opposite": "Opposite signs"})
_AXES = Choice({"im-y": "Im y", "im-x": "Im x"})
_MESH = Interval(2, 1e5)


def _shooting(label: str, kind: Kind, symbol: str = "", **more: Any) -> Parameter:
    return Parameter(label, kind, symbol, group=Group.METHOD, methods=("shooting",), **more)


def _either(label: str, kind: Kind, symbol: str = "", **more: Any) -> Parameter:
    return Parameter(label, kind, symbol, group=Group.METHOD, methods=("mesh", "shooting"), **more)


def _mesh(straight: float, geometry: Submerged, view: "Rays") -> Span:
    """Curved rays land from further out than straight ones."""
    half = geometry.depths(6 if view.method == "shooting" else straight)
    return -half, half


def levels(geometry: Submerged, _: object) -> Span:
    return geometry.depths(-0.9), 0


def _nodes(_: Submerged, view: "Rays") -> int:
    return 20 if view.method == "shooting" else 321


def _miss(geometry: Submerged, view: "Rays") -> float:
    """No node of a mesh lies exactly where an anti-Stokes ray starts."""
    return geometry.depths(5e-3 if view.method == "mesh" and view.lines != "stokes" else 1e-8)


@dataclass(frozen=True, kw_only=True)
class Rays(View):
    """The curves on the surface where waves may switch on, and the complex rays that find them.

    Args:
        extent: Half-width of the window, from 0.5 depths to 40 beyond the body.
        method: Continuation gives converged curves. The other is the dissertation's algorithm.
        families: Only the leading curve is known to switch waves on.
        lines: χ is real and positive on a Stokes line, and imaginary on an anti-Stokes line.
        z: 0 is the surface. A negative level, above the body's centre, slices the fluid.
        rho: Rays start with χ = 0, this far from the singular curve in x and in y.
        nu: x₀ = s + ρ exp(iν). Separate angles by semicolons.
        theta: y₀ = ±i√(s² + h²) + ρ exp(iϑ).
        branch_y: The sign in y₀ = ±i√(s² + h²).
        branch: The sign of ∂χ/∂x at the start.
        signs: The same signs give cases B and D; opposite signs give A and C.
        re_s: From, to. Rays start near x = s.
        im_s: From, to.
        nodes: Along each side of the mesh: for shooting, up to 200.
        refinements: The most times that the mesh is halved around the successful values of s.
        target: No further refinement begins once there are this many.
        reach: A ray stops when its complex (x, y) is this far from the origin.
        bound: A ray stops when |∇χ| passes this, as it does near a stagnation point.
        tolerance: The relative error allowed in each step of a ray.
        miss: A ray lands if |Im x| + |Im y|, and in shooting |Im φ| too, falls below this.
        vertical: The other imaginary part colours the rays.
    """

    name = "rays"
    title = "Rays"

    extent: CloseExtent = AUTO
    method: Annotated[
        Literal["continuation", "shooting", "mesh"],
        method_parameter("continuation", "shooting", "mesh"),
    ] = "continuation"
    families: Annotated[
        Literal["all", "leading", "exhaustive"],
        Parameter("Families", FAMILIES, methods=("continuation",)),
    ] = "all"
    lines: Annotated[Lines, Parameter("Lines", LINES)] = "stokes"
    z: Annotated[
        float, Parameter("Level", LEVELS, "z", slider=levels, methods=("continuation",))
    ] = 0.0
    rho: Annotated[
        float, _shooting("Starting distance", Number(1e-9, 200), "ρ", follows=depths(0.03))
    ] = AUTO
    nu: Annotated[tuple[float, ...], _shooting("Angles in x", Angles(4), "ν")] = (0.0, math.pi)
    theta: Annotated[tuple[float, ...], _shooting("Angles in y", Angles(4), "ϑ")] = (0.0, math.pi)
    branch_y: Annotated[Sign, _either("Branch of y₀", SIGNS)] = "both"
    branch: Annotated[Sign, _either("Branch of p₀", SIGNS)] = "both"
    signs: Annotated[
        Literal["both", "same", "opposite"], _shooting("Pairs of branches", _PAIRS)
    ] = "both"
    re_s: Annotated[Span, _either("Mesh in Re s", _MESH, follows=partial(_mesh, 2))] = AUTO
    im_s: Annotated[Span, _either("Mesh in Im s", _MESH, follows=partial(_mesh, 4))] = AUTO
    nodes: Annotated[int, _either("Mesh nodes", Integer(2, 1001), follows=_nodes)] = AUTO
    refinements: Annotated[int, _shooting("Refinements", Integer(0, 8))] = 3
    target: Annotated[int, _shooting("Hits wanted", Integer(1, MOST_HITS))] = 400
    reach: Annotated[float, _either("Bound on |x|", Number(1e-3, 1e7), follows=depths(200))] = AUTO
    bound: Annotated[float, _shooting("Bound on |p|", Number(1, 1e12))] = 1e3
    tolerance: Annotated[float, _shooting("Tolerance", Number(1e-12, 1e-3))] = 1e-9
    miss: Annotated[float, _either("Largest miss", Number(1e-14, 100), "μ", follows=_miss)] = AUTO
    vertical: Annotated[
        Literal["im-y", "im-x"], Parameter("Vertical axis", _AXES, group=Group.DISPLAY)
    ] = "im-y"

    @classmethod
    def takes(cls, geometry: type[Geometry]) -> bool:
        return issubclass(geometry, Submerged)

    def check(self, geometry: Submerged) -> None:
        check_window(geometry, self.extent)
        geometry.check_in_depths("z", self.z, _DEEPEST, 0)
        if self.method == "continuation":
            return
        if geometry.tension:
            why = f"is not part of method={self.method}. Allowed there: 0."
            raise refuse("tension", geometry.tension, why)
        if self.method == "shooting":
            _check_ratio(geometry, "rho", (self.rho,), 1e-6, 0.2)
        for key, ends in ("re_s", self.re_s), ("im_s", self.im_s):
            _check_ratio(geometry, key, ends, -100, 100)
            if ends[1] - ends[0] < (least := geometry.depths(_NARROWEST_MESH)):
                narrow = f"{key} = {_MESH.spell(ends)} is too narrow."
                raise InputError({key: f"{narrow} Allowed: a width of at least {least:g}."})
        _check_ratio(geometry, "reach", (self.reach,), 1, 1e4)
        _check_ratio(geometry, "miss", (self.miss,), 1e-11, 0.1)
        self._check_count(len(self._firing.starts) * len(kinds_of(self.lines)))

    def _check_count(self, count: int) -> None:
        if not count:
            branches = f"branch_y = {self.branch_y} and branch = {self.branch}"
            message = f"signs = {self.signs} leaves no rays with {branches}. Allowed: both."
            raise InputError({"signs": message})
        most = min(_MOST_SHOT_NODES, math.isqrt(_MOST_SHOTS // count))
        if self.method == "shooting" and self.nodes > most:
            why = (
                f"with {count} combinations of branches, angles and lines asks for too many shots."
            )
            raise refuse("nodes", self.nodes, f"{why} Allowed: up to {most}.")

    @property
    def _firing(self) -> Firing:
        y, p = ((1, 2) if sign == "both" else (int(sign),) for sign in (self.branch_y, self.branch))
        starts = [Start(*pair) for pair in product(y, p)]
        mesh = self.re_s, self.im_s, self.nodes
        straight = Firing(self.extent, kinds_of(self.lines), starts, *mesh, self.reach, self.miss)
        if self.method == "mesh":
            return straight
        return straight._replace(
            starts=[
                start._replace(nu=nu, theta=theta)
                for start, nu, theta in product(starts, self.nu, self.theta)
                if self.signs in ("both", "same" if start.branch_y == start.branch else "opposite")
            ],
            rho=self.rho,
            bound=self.bound,
            tolerance=self.tolerance,
            refinements=self.refinements,
            target=self.target,
        )

    def solve(self, geometry: Submerged, runner: Runner) -> Iterator[Snapshot]:
        if self.method == "continuation":
            from stokesweb.solvers.curves.continuation import solve

            return solve(geometry, self.extent, kinds_of(self.lines), self.families, self.z)
        from stokesweb.solvers.algorithms import mesh, shooting

        algorithm = mesh.solve if self.method == "mesh" else shooting.solve
        converged = runner.stream(geometry, Rays(extent=self.extent, lines=self.lines))
        return building_on(converged, partial(algorithm, geometry.body, self._firing))

    def pick(self, geometry: Submerged, result: Solution, x: float, y: float) -> Picked | None:
        from stokesweb.solvers.algorithms import hits
        from stokesweb.solvers.curves import continuation

        if self.method == "continuation":
            return continuation.pick(geometry.body, result, x, y)
        return hits.pick(geometry.body, self._firing, result, x, y)


def _check_ratio(
    geometry: Submerged, key: str, numbers: tuple[float, ...], low: float, high: float
) -> None:
    """Refuse lengths whose ratio to the depth is out of a range that spans many decades."""
    least, most = low - abs(low) * SLACK, high * (1 + SLACK)
    if not all(least <= number / geometry.depth <= most for number in numbers):
        given = f"{key} = {_MESH.spell(numbers)} is out of range at h = {geometry.depth:g}."
        span = f"{geometry.depths(low):g} to {geometry.depths(high):g}"
        raise InputError({key: f"{given} Allowed: {span} ({low:g} to {high:g} depths)."})
