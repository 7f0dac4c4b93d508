"""Two equal spheres abreast."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from stokesweb.geometries.submerged import Multipole, Submerged
from stokesweb.parameters.fields import Parameter
from stokesweb.parameters.kinds import Number


@dataclass(frozen=True, kw_only=True)
class TwinSpheres(Submerged):
    """Two small spheres side by side, at a depth of 2.

    Args:
        gap: The distance between their centres.
    """

    name = "twin-spheres"
    title = "Twin spheres (3D)"
    is_composite = True

    gap: Annotated[float, Parameter("Gap", Number(2, 100), "g")] = 12.0

    @property
    def multipoles(self) -> Iterable[Multipole]:
        return [Multipole(0, side * self.gap / 2, h=2, radius=0.6) for side in (-1, 1)]
