"""What can be computed for a geometry. To add a view, write its file and list it here.

A view imports its solvers as it runs them, so that reading input never waits for SciPy or numba.
"""

from stokesweb.geometries.geometry import Geometry
from stokesweb.views.drag import Drag
from stokesweb.views.fluid import Fluid
from stokesweb.views.plane import Plane
from stokesweb.views.rays import Rays
from stokesweb.views.series import Series
from stokesweb.views.singulant import Singulant
from stokesweb.views.sweep import Sweep
from stokesweb.views.view import View
from stokesweb.views.wake import Wake

__all__ = [
    "VIEWS",
    "Drag",
    "Fluid",
    "Plane",
    "Rays",
    "Series",
    "Singulant",
    "Sweep",
    "View",
    "Wake",
    "views_of",
]

VIEWS: list[type[View]] = [Rays, Plane, Singulant, Wake, Drag, Fluid, Series, Sweep]


def views_of(geometry: type[Geometry]) -> list[type[View]]:
    """The views that take a geometry. The first is its default."""
    return [view for view in VIEWS if view.takes(geometry)]
