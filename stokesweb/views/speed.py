"""The speed of the stream."""

from typing import Annotated

from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.fields import Parameter, Span
from stokesweb.parameters.kinds import Number
from stokesweb.views.window import depths

USUAL = 0.25
"""ε/h where none is given: waves that are plain to see, and still exponentially small."""
EPSILON = Parameter("Froude number squared", Number(2e-5, 2e3), "ε")


def _slider(geometry: Submerged, _: object) -> Span:
    return geometry.depths(0.05), geometry.depths(0.6)


Epsilon = Annotated[
    float, Parameter(EPSILON.label, EPSILON.kind, "ε", follows=depths(USUAL), slider=_slider)
]


def check_speed(geometry: Submerged, epsilon: float) -> None:
    geometry.check_in_depths("epsilon", epsilon, 0.02, 2)
