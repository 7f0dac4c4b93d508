"""What is shown of a two-dimensional result."""

from stokesweb.geometries.planar import Planar
from stokesweb.plotting.plane import argand, physical, words
from stokesweb.plotting.plane.parts import Scene
from stokesweb.plotting.report import Report
from stokesweb.records import Picked, Solution
from stokesweb.views import Plane

_PHYSICAL = {
    "wall": (physical.channel,),
    "surface": (physical.speed,),
    "airy": (physical.airy, physical.airy_over_plane),
}
"""The panels that draw each of a flow's tables."""


def describe(geometry: Planar, view: Plane, result: Solution, picked: Picked | None) -> Report:
    """The panels that this snapshot can fill. Nothing in two dimensions is picked."""
    scene = Scene.of(geometry, view)
    makers = [argand.plane, *(make for name in result.tables for make in _PHYSICAL.get(name, ()))]
    if "origin_power" in result.quantities and scene.flow.has_surface:
        makers.append(argand.close_up)
    if "singulant" in result.grids:
        makers.append(argand.singulant)
    return Report(
        words.headline(scene, result),
        tuple(make(scene, result) for make in makers),
        words.findings(scene, result),
        words.meaning(scene, result),
    )
