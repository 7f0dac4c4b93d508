"""Every geometry, and through them every parameter."""

from stokesweb.case import plane, space
from stokesweb.case.schema import Parameter
from stokesweb.case.sweep import sweepable
from stokesweb.parameters.kinds import Choice

GEOMETRIES = {each.name: sweepable(each) for each in (*space.GEOMETRIES, *plane.GEOMETRIES)}

GEOMETRY = Parameter(
    "geometry",
    "",
    "Geometry",
    "What the stream flows past.",
    Choice({name: geometry.title for name, geometry in GEOMETRIES.items()}),
    "source",
    "body",
)

KEYS = frozenset(
    {GEOMETRY.key, "pin"}
    | {row.key for geometry in GEOMETRIES.values() for row in geometry.parameters}
)


def is_plane(name: str) -> bool:
    """Whether the geometry of this name is two-dimensional."""
    return any(geometry.name == name for geometry in plane.GEOMETRIES)
