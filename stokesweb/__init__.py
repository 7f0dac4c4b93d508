"""Stokes lines and surfaces of slow flow past a submerged body, found by complex rays.

    import stokesweb as sw

    result = sw.solve(sw.Source(h=1, delta=-1.2), sw.Wake(epsilon=0.25))
    result.plot()

The names in ``__all__`` are the public interface. Of a geometry or a view, only the keywords are
public, as arguments and as attributes. Every submodule is private.
"""

from stokesweb._version import __version__
from stokesweb.api import Result, Samples, load, probe, solve
from stokesweb.errors import InputError
from stokesweb.geometries.airy import Airy
from stokesweb.geometries.formula import Formula
from stokesweb.geometries.linear_source import LinearSource
from stokesweb.geometries.smooth_step import SmoothStep
from stokesweb.geometries.source import Source
from stokesweb.geometries.sources import Sources
from stokesweb.geometries.sphere import Sphere
from stokesweb.geometries.step import Step
from stokesweb.views import Drag, Fluid, Plane, Rays, Series, Singulant, Sweep, Wake

__all__ = [
    "Airy",
    "Drag",
    "Fluid",
    "Formula",
    "InputError",
    "LinearSource",
    "Plane",
    "Rays",
    "Result",
    "Samples",
    "Series",
    "Singulant",
    "SmoothStep",
    "Source",
    "Sources",
    "Sphere",
    "Step",
    "Sweep",
    "Wake",
    "__version__",
    "load",
    "probe",
    "solve",
]
