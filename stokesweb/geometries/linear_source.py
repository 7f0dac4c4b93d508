"""The linearised source, whose singulants and elevation are known exactly."""

from dataclasses import dataclass
from typing import Annotated

from stokesweb.geometries.submerged import (
    DEPTHS,
    STRENGTHS,
    PointSource,
    Tension,
    depth_sweep,
    strength_sweep,
)
from stokesweb.parameters.fields import Parameter, Span


def _depths(source: PointSource) -> Span:
    return depth_sweep(source.h)


@dataclass(frozen=True, kw_only=True)
class LinearSource(PointSource):
    """A source so weak that it leaves the stream uniform. Its rays are straight.

    Args:
        h: How far the body's centre lies below the surface.
        delta: Scales the waves. It does not move the rays.
        tension: Bond/Fr⁴. From 1/4 upwards the stream carries no steady waves.
    """

    name = "linear-source"
    title = "Linearised source (3D)"
    methods = ("continuation", "mesh")
    is_linearised = True

    h: Annotated[float, Parameter("Depth", DEPTHS, "h", sweep=_depths)] = 0.5
    delta: Annotated[float, Parameter("Strength", STRENGTHS, "δ", sweep=strength_sweep)] = -0.3
    tension: Tension = 0.0
