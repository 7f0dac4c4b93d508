"""The flows that can be chosen. To add one, write its file and list it here."""

from stokesweb.geometries.airy import Airy
from stokesweb.geometries.formula import Formula
from stokesweb.geometries.geometry import Geometry
from stokesweb.geometries.linear_source import LinearSource
from stokesweb.geometries.smooth_step import SmoothStep
from stokesweb.geometries.source import Source
from stokesweb.geometries.sources import Sources
from stokesweb.geometries.sphere import Sphere
from stokesweb.geometries.step import Step

GEOMETRIES: list[type[Geometry]] = [
    Source,
    LinearSource,
    Sphere,
    Sources,
    Step,
    SmoothStep,
    Formula,
    Airy,
]
"""The first is the default."""
