"""Results as plots and tables. Every function here is pure."""

from importlib import import_module

from stokesweb.case import Case, parse
from stokesweb.case.sweep import steps
from stokesweb.case.table import is_plane
from stokesweb.plotting.report import Report
from stokesweb.records import Picked, Result


def describe(case: Case, result: Result, picked: Picked | None = None) -> Report:
    """What to show of a result or of any snapshot of it, drawn as the case asks.

    While a view waits for the result that it builds on, that one's snapshots are shown.
    """
    if result.query != case.query:
        case, picked = parse(result.query), None
    name = "plane" if is_plane(case["geometry"]) and "sweep" not in case.values else case["view"]
    if case.values.get("method") in ("mesh", "shooting"):
        name = "hits"
    report: Report = import_module(f"{__name__}.{name}").describe(case, result, picked)
    if result.pinned:
        report = import_module(f"{__name__}.comparison").overlay(report, case, result)
    return report


def sketch(case: Case) -> str:
    """A small SVG drawing of the geometry. For a sweep, it is that of the value shown."""
    if "sweep" in case.values:
        case = case.part(steps(case.values)[case["frame"] - 1])
    name = "plane.sketch" if is_plane(case["geometry"]) else "side_view"
    svg: str = import_module(f"{__name__}.{name}").sketch(case)
    return svg
