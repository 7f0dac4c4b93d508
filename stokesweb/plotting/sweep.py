"""The sweep view: one value's curves among the rest, and the crossing against the parameter."""

from dataclasses import replace
from typing import Any

import numpy as np

from stokesweb.case import Case
from stokesweb.case.sweep import steps
from stokesweb.case.table import is_plane
from stokesweb.numerics.arrays import Reals
from stokesweb.physics.body import body_of
from stokesweb.plotting import rays, style
from stokesweb.plotting.plane import argand
from stokesweb.plotting.plane import parts as plane
from stokesweb.plotting.report import Findings, Panel, Report, Trace
from stokesweb.plotting.style import signed
from stokesweb.plotting.surface import joined
from stokesweb.records import Crossing, Picked, Result
from stokesweb.solvers.sweep import Branch, branches, dominant, place

_LAW = 2 / 3  # a weak source moves its crossing as this power of |δ|
_OTHERS = "#c3ccd5"


def describe(case: Case, result: Result, picked: Picked | None = None) -> Report:
    """The sweep as far as it has come. Nothing in it is picked."""
    panels = [_curves_panel(case, result), _crossing_panel(case, result), _chi_panel(case, result)]
    if _is_logarithmic(case, result):
        panels.append(_exponent_panel(case, result))
    else:
        panels[0] = replace(panels[0], wide=True)
    tables = (findings(case, result),)
    return Report(_headline(case, result), tuple(panels), tables, _meaning(case, result))


def shown(case: Case, result: Result) -> tuple[Case, Result]:
    """The part under the slider or, until that is solved, the latest."""
    row = _row(case, result)
    return case.part(steps(case.values)[row]), result.parts[row]


def _row(case: Case, result: Result) -> int:
    return int(min(case["frame"], len(result.parts))) - 1


def _symbol(case: Case) -> str:
    return next(row.symbol for row in case.parameters if row.key == case["sweep"])


def _setting(case: Case, result: Result) -> str:
    return f"{_symbol(case)} = {signed(steps(case.values)[_row(case, result)], '.6g')}"


def _colour(crossing: Crossing) -> str:
    return (plane.colour if crossing.element is None else style.colour)(crossing.family)


def _is_logarithmic(case: Case, result: Result) -> bool:
    """Whether the crossing is drawn on logarithmic axes, as a power law would be."""
    places = [place(crossing) for part in result.parts if (crossing := dominant(part))]
    return case["spacing"] == "log" and bool(places) and (min(places) > 0 or max(places) < 0)


def _has_law(case: Case, result: Result) -> bool:
    is_source = (case["geometry"], case["sweep"]) == ("source", "delta")
    return is_source and not case["z"] and _is_logarithmic(case, result)


def _headline(case: Case, result: Result) -> str:
    crossing = dominant(result.parts[_row(case, result)])
    if crossing is None:
        return f"At {_setting(case, result)} no crossing was found in the window."
    where = f"{plane.variable(case)} = {signed(place(crossing), '.7g')}"
    return f"At {_setting(case, result)} the crossing is at {where}, where χ = {crossing.chi:.7g}."


def _meaning(case: Case, result: Result) -> str:
    text = (
        "Each value is solved afresh, and lines only join the solved points. Waves switch on at "
        "the crossing with size exp(−χ/ε), so they grow where χ falls. A line breaks where a value "
        "has no crossing, or where the crossing passes to another Stokes line."
    )
    columns = result.tables["sweep"].columns
    weakest = np.argmin(abs(columns[case["sweep"]]))
    if _has_law(case, result) and np.isfinite(exponent := columns["exponent"][weakest]):
        text += (
            " As the source weakens, its crossing tends to that of linear theory as |δ| to the "
            f"power 2/3. Between the two weakest values here, the measured power is {exponent:.3f}."
        )
    return text


def _curves_panel(case: Case, result: Result) -> Panel:
    """The shown part's curves over the others', in a window that stays still."""
    part, solved = shown(case, result)
    extent = max(case.part(case[end])["extent"] for end in ("from", "to"))
    framed = Case(part.parameters, {**part.values, "extent": extent})
    if is_plane(case["geometry"]):
        panel = argand.plane(framed, solved)
        others = [c for p in result.parts for c in p.curves if _is_crossing_line(c.x[-1], p)]
    else:
        panel = rays.plan_panel(framed, solved.curves, [])
        panel.figure["layout"]["xaxis"]["range"] = _stretched(part, result)
        others = [c for p in result.parts for c in p.curves if c.family == "leading"]
    x, y = (joined(getattr(c, axis) for c in others).astype(np.float32) for axis in "xy")
    unpickable = [{k: v for k, v in trace.items() if k != "meta"} for trace in panel.figure["data"]]
    traces = [plane.path(x, y, _OTHERS, 1, name="other values"), *unpickable]
    own = (text for text in solved.warnings if not any(text in told for told in result.warnings))
    return replace(
        panel,
        title=f"{panel.title}, at {_setting(case, result)}",
        caption=" ".join(["The slider picks a value. Grey curves belong to the others.", *own]),
        figure=panel.figure | {"data": traces},
    )


def _stretched(case: Case, result: Result) -> list[float]:
    """A span of x that fits the curves, which lie too close to tell apart in the whole window."""
    body = body_of(case)
    every = (*result.parts, *([result.pinned] if result.pinned else []))
    x = np.concatenate([body.array[:, 0] * body.scale, *(c.x for p in every for c in p.curves)])
    margin = max(0.08 * np.ptp(x), 0.01 * body.scale)
    return [float(x.min() - margin), float(x.max() + margin)]


def _is_crossing_line(end: float, part: Result) -> bool:
    return (crossing := dominant(part)) is not None and crossing.at == end


def _across(case: Case, values: Reals) -> Reals:
    """Values of the parameter, as the plots of this case place them."""
    return abs(values) if case["spacing"] == "log" else values


def _parameter_axis(case: Case) -> dict[str, Any]:
    name = f"<i>{_symbol(case)}</i>"
    if case["spacing"] == "linear":
        return style.axis(name)
    return _log_axis(
        f"|{name}|" if case["from"] < 0 else name, np.array([case["from"], case["to"]])
    )


def _log_axis(title: str, values: Reals) -> dict[str, Any]:
    decades = np.log10(np.nanmax(abs(values)) / np.nanmin(abs(values)))
    ticks = 1 if decades > 2.5 else "D2" if decades > 0.8 else None
    return style.axis(title, type="log", dtick=ticks, minorloglabels="complete")


def _heights(case: Case, result: Result, branch: Branch, panel: str) -> Reals:
    if panel == "sweep chi":
        return np.array([crossing.chi for crossing in branch.crossings])
    return abs(branch.places) if _is_logarithmic(case, result) else branch.places


def traces(case: Case, result: Result, panel: str, drawn: tuple[Case, Result]) -> list[Trace]:
    """A trace for each wave of a sweep, on the axes of a panel of the sweep ``drawn``."""
    values = np.array(steps(case.values))
    waves: dict[tuple[str, int | None], list[Branch]] = {}
    for branch in branches(case, result.parts):
        first = branch.crossings[0]
        waves.setdefault((first.family, first.element), []).append(branch)
    several = any((element or 1) > 1 for _, element in waves)
    return [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"{family}, element {element}" if several else family,
            "showlegend": True,
            "x": joined(_across(drawn[0], values[branch.rows]) for branch in group),
            "y": joined(_heights(*drawn, branch, panel) for branch in group),
            "line": {"color": _colour(group[0].crossings[0]), "width": 2},
            "marker": {"size": 6, "symbol": (element or 1) - 1},
            "hovertemplate": "%{x:.6g}, %{y:.9g}",
        }
        for (family, element), group in waves.items()
    ]


def _ring(case: Case, result: Result, heights: Reals) -> Trace:
    """Marks the value under the slider."""
    row, values = _row(case, result), _across(case, np.array(steps(case.values)))
    ring = {"size": 14, "symbol": "circle-open", "color": style.PICKED, "line": {"width": 2}}
    point = slice(row, row + 1)
    return plane.path(values[point], heights[point], style.PICKED, 0, mode="markers", marker=ring)


def _crossing_panel(case: Case, result: Result) -> Panel:
    columns, name = result.tables["sweep"].columns, f"<i>{plane.variable(case)}</i>"
    at = np.array([place(c) if (c := dominant(part)) else np.nan for part in result.parts])
    lines, up = traces(case, result, "sweep crossing", (case, result)), style.axis(name)
    met = "surface" if is_plane(case["geometry"]) else "streamwise line over its element"
    caption = f"Where each Stokes line meets the {met}."
    if _is_logarithmic(case, result):
        up, at = _log_axis(name if np.nanmin(at) > 0 else f"|{name}|", at), abs(at)
    if _has_law(case, result):
        sizes = abs(columns["delta"])[np.isfinite(at)]
        guide = at[np.isfinite(at)][sizes.argmin()] * (sizes / sizes.min()) ** _LAW
        lines.insert(0, plane.path(sizes, guide, style.MUTED, 1.2, "dash", name="slope 2/3"))
        caption += " The guide passes through the weakest source."
    figure = style.flat([*lines, _ring(case, result, at)], _parameter_axis(case), up, **_view(case))
    return Panel("sweep crossing", "The crossing", caption, figure)


def _view(case: Case) -> dict[str, Any]:
    """The user's zoom lasts while the slider moves, and no longer."""
    return {"uirevision": case.unpinned.query}


def _chi_panel(case: Case, result: Result) -> Panel:
    lines = traces(case, result, "sweep chi", (case, result))
    sizes = joined(line["y"] for line in lines)
    is_spread = bool(lines) and np.nanmax(sizes) > 20 * np.nanmin(sizes) > 0
    up = _log_axis("<i>χ</i>", sizes) if is_spread else style.axis("<i>χ</i>", rangemode="tozero")
    ring = _ring(case, result, result.tables["sweep"].columns["chi"])
    figure = style.flat([*lines, ring], _parameter_axis(case), up, **_view(case))
    caption = "The smaller χ is, the larger the waves."
    return Panel("sweep chi", "The singulant at the crossing", caption, figure)


def _exponent_panel(case: Case, result: Result) -> Panel:
    columns = result.tables["sweep"].columns
    values, slopes = _across(case, columns[case["sweep"]]), columns["exponent"]
    breaks = np.flatnonzero(np.diff(columns["branch"])) + 1
    x, y = (joined(np.split(each, breaks)) for each in (values, slopes))
    points = {"mode": "lines+markers", "name": "measured", "hoverinfo": "x+y"}
    lines = [plane.path(x, y, style.RED, 2, "solid", **points), _ring(case, result, slopes)]
    if _has_law(case, result):
        ends = abs(np.array([case["from"], case["to"]]))
        lines.insert(0, plane.path(ends, [_LAW] * 2, style.MUTED, 1.2, "dash", name="2/3"))
    up = style.axis(f"d log|<i>{plane.variable(case)}</i>| / d log|<i>{_symbol(case)}</i>|")
    figure = style.flat(lines, _parameter_axis(case), up, showlegend=True, **_view(case))
    caption = (
        "The crossing's slope on logarithmic axes, by differences between neighbouring values."
    )
    return Panel("sweep exponent", "The local exponent", caption, figure)


def findings(case: Case, result: Result) -> Findings:
    """A row for each value."""
    columns, rows, colours = result.tables["sweep"].columns, [], []
    for value, slope, part in zip(
        columns[case["sweep"]], columns["exponent"], result.parts, strict=True
    ):
        cells = ("no crossing", "–", "–", "–", "–")
        if crossing := dominant(part):
            numbers = signed(place(crossing), ".9g"), f"{crossing.chi:.9g}"
            exponent = signed(slope, ".4f") if np.isfinite(slope) else "–"
            wave = crossing.family
            wave += f", element {crossing.element}" if case["geometry"] == "sources" else ""
            cells = (wave, *numbers, exponent, signed(crossing.residual, ".0e"))
        rows.append((signed(value, ".9g"), *cells))
        colours.append(_colour(crossing) if crossing else _OTHERS)
    across = plane.variable(case)
    header = (_symbol(case), "Wave", across, "χ", f"Local exponent of {across}", "Residual")
    return Findings("The crossing of the largest wave", header, tuple(rows), tuple(colours))
