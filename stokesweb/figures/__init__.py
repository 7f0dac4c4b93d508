"""Results as plots and tables. Every function here is pure."""

from importlib import import_module

from stokesweb.case import Case, parse
from stokesweb.case.table import is_plane
from stokesweb.figures.report import Report
from stokesweb.result import Picked, Result


def describe(case: Case, result: Result, picked: Picked | None = None) -> Report:
    """What to show of a result or of any snapshot of it, drawn as the case asks.

    While a view waits for the result that it builds on, that one's snapshots are shown.
    """
    if result.query != case.query:
        case, picked = parse(result.query), None
    name = "plane" if is_plane(case["geometry"]) else case["view"]
    if case.values.get("method") in ("mesh", "shooting"):
        name = "hits"
    report: Report = import_module(f"{__name__}.{name}").describe(case, result, picked)
    return report


def sketch(case: Case) -> str:
    """A small SVG drawing of the geometry."""
    name = "plane.sketch" if is_plane(case["geometry"]) else "side_view"
    svg: str = import_module(f"{__name__}.{name}").sketch(case)
    return svg
