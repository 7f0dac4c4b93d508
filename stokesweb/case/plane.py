"""The two-dimensional geometries and their parameters."""

from stokesweb.case.schema import Geometry

GEOMETRIES: tuple[Geometry, ...] = ()
