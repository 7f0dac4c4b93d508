"""A sphere, as a doublet and one image."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from stokesweb.geometries.submerged import DEPTHS, Multipole, Submerged, Tension, depth_sweep
from stokesweb.parameters.fields import AUTO, Parameter, Span, refuse
from stokesweb.parameters.kinds import Number

_SMALLEST = 0.02  # radius/h for which the solver is tested
_CLOSE = 0.7  # radius/h above which further images would matter


def _depths(sphere: "Sphere") -> Span:
    return depth_sweep(sphere.h, sphere.radius / _CLOSE, 0.9 * sphere.radius / _SMALLEST)


def _radius(sphere: "Sphere") -> float:
    return sphere.depths(0.4)


def _slider(sphere: "Sphere") -> Span:
    return sphere.depths(0.05), sphere.depths(0.9)


def _radii(sphere: "Sphere") -> Span:
    return sphere.depths(0.05), sphere.depths(0.5)


@dataclass(frozen=True, kw_only=True)
class Sphere(Submerged):
    """A submerged sphere, represented by a doublet and one image.

    Args:
        h: How far the body's centre lies below the surface.
        radius: From 0.02 depths up to the depth, where the sphere would break the surface.
        tension: Bond/Fr⁴. From 1/4 upwards the stream carries no steady waves.
    """

    name = "sphere"
    title = "Sphere (3D)"
    first_swept = "radius"

    h: Annotated[float, Parameter("Depth", DEPTHS, "h", sweep=_depths)] = 1.0
    radius: Annotated[
        float,
        Parameter("Radius", Number(2e-5, 1e3), "a", follows=_radius, slider=_slider, sweep=_radii),
    ] = AUTO
    tension: Tension = 0.0

    @property
    def multipoles(self) -> Iterable[Multipole]:
        return [Multipole(0.0, 0.0, self.h, radius=self.radius)]

    def check(self) -> None:
        if self.radius >= self.h:
            raise refuse(
                "radius",
                self.radius,
                f"with h = {self.h:g} breaks the surface, within {self._rim(0):.4g} of x = 0, "
                f"y = 0. Allowed: less than {self.h:g}.",
            )
        self.check_in_depths("radius", self.radius, _SMALLEST, 1)

    def cautions(self, z: float = 0.0) -> tuple[str, ...]:
        found = []
        if self.radius > _CLOSE * self.h:
            found.append(
                f"radius/h = {self.radius / self.h:.3g} is above {_CLOSE}: so near the "
                "surface, a doublet and one image only roughly describe a sphere."
            )
        if self.h + z < self.radius:
            within = f"within {self._rim(z):.4g} of its axis"
            found.append(f"This level cuts the sphere: {within} there is no fluid.")
        return tuple(found)

    def _rim(self, z: float) -> float:
        """The radius of the circle in which the level z cuts the sphere."""
        return math.sqrt(self.radius**2 - (self.h + z) ** 2)
