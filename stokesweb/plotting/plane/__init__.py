"""What is shown of a two-dimensional result."""

from stokesweb.case import Case
from stokesweb.plotting.plane import argand, physical, words
from stokesweb.plotting.report import Report
from stokesweb.records import Picked, Result

_PHYSICAL = {
    "step": (physical.channel,),
    "smooth-step": (physical.channel,),
    "airy": (physical.airy, physical.airy_over_plane),
}


def describe(case: Case, result: Result, picked: Picked | None = None) -> Report:
    """The panels that this snapshot can fill. Nothing in two dimensions is picked."""
    makers = [argand.plane, *_PHYSICAL.get(case["geometry"], (physical.speed,))]
    if "origin_power" in result.quantities and case["geometry"] != "airy":
        makers.append(argand.close_up)
    if "singulant" in result.grids:
        makers.append(argand.singulant)
    return Report(
        words.headline(case, result),
        tuple(make(case, result) for make in makers),
        words.findings(case, result),
        words.meaning(case, result),
    )
