"""The rays view: complex rays, the curves where they land, and where they start."""

from collections.abc import Callable

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.physics.body import Body
from stokesweb.plotting import space, style, surface
from stokesweb.plotting.report import Findings, Panel, Report, Trace, least
from stokesweb.plotting.style import signed
from stokesweb.plotting.surface import joined
from stokesweb.records import Activity, Curve, Picked, Ray, Solution
from stokesweb.views import Rays

_LABEL_HEIGHT = 0.72  # of the way up the line, clear of the waves and of the other curves


def describe(geometry: Submerged, view: Rays, result: Solution, picked: Picked | None) -> Report:
    body = geometry.body
    panels = (
        _space_panel(view, result, picked, body),
        _labelled(plan_panel(body, view, result.curves, surface.picked_traces(picked)), result),
        _close_panel(body, view, result.curves, picked),
        _start_panel(result.curves, picked),
        _chi_panel(result.curves, picked, body),
    )
    findings = (*picked_findings(picked), _curve_findings(result, body))
    return Report(_headline(view, result), panels, findings, _meaning(view, body))


def _headline(view: Rays, result: Solution) -> str:
    leading = [crossing for crossing in result.crossings if crossing.family == "leading"]
    if len(leading) > 1:
        strongest = least(leading)
        chi = style.digits(strongest[0].chi, view.extent)
        if len(strongest) == len(leading):
            return f"Each of the {len(leading)} leading curves has χ = {chi} over its element."
        *others, last = map(str, sorted(crossing.element or 1 for crossing in strongest))
        whose = f"elements {', '.join(others)} and {last}" if others else f"element {last}"
        return f"Of {len(leading)} leading curves, the least χ is {chi}, over {whose}."
    if not leading:
        count = len({curve.family for curve in result.curves})
        return f"{count} {'family' if count == 1 else 'families'} of curves in this window."
    where = f" at z = {signed(view.z, 'g')}" if view.z else ""
    at, chi = (style.digits(value, view.extent) for value in (leading[0].at, leading[0].chi))
    return f"The leading curve{where} crosses the axis at x = {at}, where χ = {chi}."


def _meaning(view: Rays, body: Body) -> str:
    waves = (
        "Upstream of the leading curve the surface is smooth. Crossing it switches on waves of "
        "size exp(−χ/ε), so they are largest where χ is least. "
    )
    if view.families == "leading":
        return waves + "Other families were not searched for."
    if body.is_linear:
        return waves + "The leading curve and the wings both lie on x = 0, with different χ."
    fragments = (
        "The unnamed fragments come from rays that graze branch points; there may be more."
        if view.families == "exhaustive"
        else "Narrow fragments, from rays that graze branch points, are left out."
    )
    others = "The faint curves solve the same equations, but that alone switches nothing on. "
    return waves + others + fragments


def _starts(curve: Curve, body: Body) -> Ray:
    assert curve.alpha is not None
    assert curve.element is not None
    element = body.elements[curve.element - 1]
    x, y = (body.scale * value for value in element.singular_point(curve.alpha))
    return Ray(family=curve.family, kind=curve.kind, x=x, y=y, chi=0 * x, end="")


def _space_panel(view: Rays, result: Solution, picked: Picked | None, body: Body) -> Panel:
    vertical, below = view.vertical, bool(view.z)
    landings = [] if below else [(ray.x[-1].real, ray.y[-1].real) for ray in result.rays]
    traces = [
        space.start_trace([_starts(curve, body) for curve in result.curves], vertical),
        *space.curve_traces(result.curves),
        space.landing_trace(landings, [style.colour(ray.family) for ray in result.rays]),
        *space.picked_traces(picked, vertical),
    ]
    caption = (
        "Each ray ends at the complex point from which χ is carried down to the slice."
        if below
        else "Rays run through complex x and y, from where the flow is singular to the real "
        "surface. Bold ones land on the Stokes line."
    )
    groups = surface.grouped(result.curves).values()
    active = {group[0].family for group in groups if surface.is_bold(group)}
    figure = space.figure(
        result.rays, traces, view.extent, vertical, active=active, is_dimmed=bool(picked)
    )
    return Panel("space", "Complex rays", caption, figure)


def plan_panel(body: Body, view: Rays, curves: tuple[Curve, ...], more: list[Trace]) -> Panel:
    """Curves and further traces from above, with the body and the linear prediction."""
    extent = view.extent
    across = np.unique(body.array[:, 0]) * body.scale
    linear = {
        "type": "scatter",
        "mode": "lines",
        "name": "linear theory",
        "x": joined(np.array([x, x]) for x in across),
        "y": joined(np.array([-extent, extent]) for _ in across),
        "line": {"color": style.MUTED, "width": 1, "dash": "dot"},
        "hoverinfo": "skip",
    }
    traces = [linear, *surface.curve_traces(curves), surface.body_trace(body), *more]
    title = f"The slice z = {signed(view.z, 'g')}" if view.z else "The surface from above"
    caption = "Click a curve to light up its ray, or drag to zoom."
    return Panel("plan", title, caption, surface.plan(traces, extent, equal=False), is_map=True)


def _labelled(panel: Panel, result: Solution) -> Panel:
    """With its name written on the Stokes line that the stream meets first."""
    lines = [c for c in result.curves if (c.family, c.kind) == ("leading", "stokes")]
    if lines:
        line = min(lines, key=lambda curve: curve.x.min())
        row = np.argmin(abs(line.y - _LABEL_HEIGHT * line.y.max()))
        label = {
            "text": "<b>Stokes line:</b> <br>waves switch <br>on here",
            **{"x": line.x[row], "y": line.y[row], "ax": -16, "ay": 0, "xanchor": "right"},
            **{"align": "right", "arrowcolor": style.RED, "arrowwidth": 1.5, "arrowhead": 0},
            **{"font": {"color": "#a84400"}, "bgcolor": "rgba(255,255,255,0.85)"},
        }
        is_cramped = line.x[row] < 0.2 * panel.figure["layout"]["xaxis"]["range"][0]
        beside = {"ax": 16, "xanchor": "left", "align": "left"} if is_cramped else {}
        panel.figure["layout"]["annotations"] = [label | beside]
    return panel


def _close_panel(body: Body, view: Rays, curves: tuple[Curve, ...], picked: Picked | None) -> Panel:
    """The plan again, with x stretched to fit the curves that run across the stream."""
    across = [curve.x for curve in curves if np.ptp(curve.y) > np.ptp(curve.x)]
    x = np.concatenate([body.array[:, 0] * body.scale, *across])
    margin = 0.15 * np.ptp(x) if np.ptp(x) > 1e-7 * view.extent else 0.1 * view.extent
    figure = plan_panel(body, view, curves, surface.picked_traces(picked)).figure
    figure["layout"]["xaxis"]["range"] = [x.min() - margin, x.max() + margin]
    figure["layout"]["showlegend"] = False
    caption = "The same curves with x stretched, to show how far they bow from the linear line."
    return Panel("close", "Close to the linear line", caption, figure, is_map=True)


def _recast(
    curves: tuple[Curve, ...],
    picked: Picked | None,
    coordinates: Callable[[Curve], tuple[Reals, Reals]],
) -> list[Trace]:
    """The curves, and the picked point, in other coordinates. Clicks still pick."""
    traces = surface.curve_traces(curves)
    for trace, (group, _) in zip(traces, surface.strands(curves, 0), strict=True):
        across, up = zip(*map(coordinates, group), strict=True)
        trace |= {"x": joined(across).astype(np.float32), "y": joined(up).astype(np.float32)}
    for curve in curves if picked else ():
        assert picked is not None
        rows = (curve.x == picked.probe.x) & (curve.y == picked.probe.y)
        if rows.any() and curve.family == picked.probe.waves[0].name:
            x, y = coordinates(curve)
            traces.append(surface.picked_traces(picked)[1] | {"x": x[rows], "y": y[rows]})
    return traces


def _start_panel(curves: tuple[Curve, ...], picked: Picked | None) -> Panel:
    def angle(curve: Curve) -> tuple[Reals, Reals]:
        assert curve.alpha is not None
        return curve.alpha.real, curve.alpha.imag

    axes = style.axis("Re <i>α</i>", (-np.pi, np.pi)), style.axis("Im <i>α</i>")
    caption = "A ray starts from (x, y) = i h (cos α, sin α). Its conjugate twin is not drawn."
    figure = style.flat(_recast(curves, picked, angle), *axes, showlegend=False)
    return Panel("starts", "Where the rays start", caption, figure)


def _chi_panel(curves: tuple[Curve, ...], picked: Picked | None, body: Body) -> Panel:
    def size(curve: Curve) -> tuple[Reals, Reals]:
        element = body.elements[(curve.element or 1) - 1]
        return np.hypot(
            curve.x - element.x * body.scale, curve.y - element.y * body.scale
        ), curve.chi

    distance = style.axis("distance from the point above the body", rangemode="tozero")
    figure = style.flat(
        _recast(curves, picked, size), distance, style.axis("|<i>χ</i>|", rangemode="tozero")
    )
    caption = "Of the waves that do switch on, the one with the least χ dominates."
    return Panel("sizes", "The singulant along each curve", caption, figure, wide=True)


def picked_findings(picked: Picked | None) -> tuple[Findings, ...]:
    if picked is None:
        return ()
    probe, wave = picked.probe, picked.probe.waves[0]
    values = (signed(probe.x, ".10g"), signed(probe.y, ".10g"), style.complex_text(wave.chi))
    row = (wave.name, *values, signed(wave.residual or 0, ".1e"))
    header = ("Family", "x", "y", "χ", "Residual")
    return (Findings("The picked point", header, (row,), (style.colour(wave.name),)),)


def _curve_findings(result: Solution, body: Body) -> Findings:
    groups: dict[tuple[str, int | None], list[Curve]] = {}
    for curve in result.curves:
        groups.setdefault((curve.family, curve.element), []).append(curve)
    rows = []
    for (family, element), curves in groups.items():
        crossings = [c for c in result.crossings if (c.family, c.element) == (family, element)]
        judged = min(curves, key=lambda curve: curve.active is Activity.UNDECIDED)
        ends = dict.fromkeys(end for curve in curves for end in sorted(curve.ends))
        rows.append(
            (
                family + (f", element {element}" if len(body.elements) > 1 else ""),
                ", ".join(
                    signed(round(c.at / body.scale, 10) * body.scale, ".9g") for c in crossings
                )
                or "–",
                ", ".join(signed(c.chi, ".9g") for c in crossings) or "–",
                signed(max(curve.residual for curve in curves), ".0e"),
                f"It {'; it '.join(ends)}.",
                judged.active.value,
                judged.standing,
            )
        )
    header = ("Family", "x on the axis", "χ there", "Residual", "How it ends", "Active", "Standing")
    colours = tuple(
        style.element_colour(element or 1) if family == "leading" else style.colour(family)
        for family, element in groups
    )
    return Findings("What was found", header, tuple(rows), colours)
