"""A point source or sink."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, ClassVar

from stokesweb.geometries.submerged import (
    DEPTHS,
    STRENGTHS,
    WEAKEST,
    PointSource,
    Tension,
    depth_sweep,
    strength_sweep,
)
from stokesweb.parameters.fields import Parameter, Span, refuse
from stokesweb.parameters.kinds import SLACK

STAGNATION = 3 * math.sqrt(3) * math.pi
"""The |δ|/h² at which the flow first stagnates on the real surface."""

_UNBROKEN = 6  # the |δ|/h² up to which the leading curve runs from edge to edge
_FAINT = 0.04  # the |δ|/h² below which a slider would not be seen to move the curve


def _depths(source: PointSource) -> Span:
    least, most = (math.sqrt(abs(source.delta) / ratio) for ratio in (_UNBROKEN, 2 * WEAKEST))
    return depth_sweep(source.h, least, most)


def _slider(source: PointSource) -> Span:
    """Sources or sinks, whichever the value is: a slider must not pass through δ = 0."""
    ends = [math.copysign(ratio * source.h**2, source.delta) for ratio in (_FAINT, _UNBROKEN)]
    return min(ends), max(ends)


@dataclass(frozen=True, kw_only=True)
class Source(PointSource):
    """A point source or sink of any strength under a uniform stream. Its rays are curved.

    Args:
        h: How far the body's centre lies below the surface.
        delta: Negative for a source, positive for a sink. |δ|/h² runs from 0.0001 to 16.32.
        tension: Bond/Fr⁴. From 1/4 upwards the stream carries no steady waves.
    """

    name = "source"
    title = "Source (3D)"
    methods = ("continuation", "shooting")
    first_swept = "delta"
    crossing_laws: ClassVar[dict[str, Fraction]] = {"delta": Fraction(2, 3)}

    h: Annotated[float, Parameter("Depth", DEPTHS, "h", sweep=_depths)] = 0.5
    delta: Annotated[
        float, Parameter("Strength", STRENGTHS, "δ", slider=_slider, sweep=strength_sweep)
    ] = -0.3
    tension: Tension = 0.0

    def check(self) -> None:
        super().check()
        area = self.h**2
        ratio = abs(self.delta) / area
        if WEAKEST * (1 - SLACK) <= ratio < STAGNATION:
            return
        why = (
            "the flow stagnates on the surface and the theory does not apply"
            if ratio >= STAGNATION
            else "the solver is untested; geometry=linear-source is that limit"
        )
        raise refuse(
            "delta",
            self.delta,
            f"with h = {self.h:g} gives |δ|/h² = {ratio:.6g}, where {why}. Allowed: |δ|/h² from "
            f"{WEAKEST:g} to {STAGNATION:.4g}, so |delta| from {WEAKEST * area:.4g} "
            f"to {round(STAGNATION, 2) * area:.6g}.",
        )
