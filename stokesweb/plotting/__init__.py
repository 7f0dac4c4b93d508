"""Results as plots and tables. Every function here is pure."""

from collections.abc import Callable
from typing import Any

from stokesweb.cases import Case, parse
from stokesweb.geometries.planar import Planar
from stokesweb.geometries.step import Step
from stokesweb.geometries.submerged import Submerged
from stokesweb.plotting import (
    comparison,
    drag,
    fluid,
    hits,
    plane,
    rays,
    series,
    singulant,
    sweep,
    wake,
)
from stokesweb.plotting.plane import step_wake
from stokesweb.plotting.plane.sketch import channel_sketch
from stokesweb.plotting.report import Report
from stokesweb.plotting.side_view import body_sketch
from stokesweb.records import Picked, Solution
from stokesweb.views import Drag, Fluid, Plane, Rays, Series, Singulant, Sweep, View, Wake


def _rays(geometry: Submerged, view: Rays, result: Solution, picked: Picked | None) -> Report:
    report = rays.describe if view.method == "continuation" else hits.describe
    return report(geometry, view, result, picked)


def _wake(
    geometry: Submerged | Step, view: Wake, result: Solution, picked: Picked | None
) -> Report:
    if isinstance(geometry, Step):
        return step_wake.describe(geometry, view, result, picked)
    return wake.describe(geometry, view, result, picked)


_REPORTS: dict[type[View], Callable[[Any, Any, Solution, Picked | None], Report]] = {
    Rays: _rays,
    Plane: plane.describe,
    Singulant: singulant.describe,
    Wake: _wake,
    Drag: drag.describe,
    Fluid: fluid.describe,
    Series: series.describe,
    Sweep: sweep.describe,
}


def describe(case: Case, result: Solution, picked: Picked | None = None) -> Report:
    """What to show of a result or of any snapshot of it, drawn as the case asks.

    While a view waits for the result that it builds on, that one's snapshots are shown.
    """
    if result.query != case.query:
        case, picked = parse(result.query), None
    report = _REPORTS[type(case.view)](case.geometry, case.view, result, picked)
    return comparison.overlay(report, case, result) if result.pinned else report


def sketch(case: Case) -> str:
    """A small SVG drawing of the geometry. For a sweep, it is that of the value shown."""
    geometry, view = case.geometry, case.view
    if isinstance(view, Sweep):
        geometry, view = view.part(geometry, view.values[view.frame - 1])
    if isinstance(geometry, Submerged):
        return body_sketch(geometry)
    assert isinstance(geometry, Planar)
    return channel_sketch(geometry, view.extent if isinstance(view, Plane) else geometry.window)
