"""Traces that several views of the free surface share."""

from collections.abc import Iterable

import numpy as np

from stokesweb.numerics.arrays import Reals
from stokesweb.physics.body import Body
from stokesweb.plotting import style
from stokesweb.plotting.report import Figure, Trace
from stokesweb.records import Activity, Curve, Picked, Ray

_KINDS = {"stokes": "", "anti-stokes": " anti-Stokes", "switching": " switches on"}
_LEADING = ("leading", "transverse")  # the line that should matter, even where that is untested


def joined(parts: Iterable[Reals]) -> Reals:
    """Arrays end to end, with a NaN between them so that no line is drawn across."""
    gaps = [np.concatenate([part, np.full((1, *part.shape[1:]), np.nan)]) for part in parts]
    return np.concatenate(gaps) if gaps else np.zeros(0)


def grouped(curves: Iterable[Curve]) -> dict[tuple[str, str], list[Curve]]:
    """Curves by family and kind, in order of first appearance."""
    groups: dict[tuple[str, str], list[Curve]] = {}
    for curve in curves:
        groups.setdefault((curve.family, curve.kind), []).append(curve)
    return groups


def label(family: str, kind: str) -> str:
    return family if family.startswith("anti") else family + _KINDS[kind]


def looks(group: list[Curve], width: float) -> Trace:
    """The name and the stroke of curves of one family: bold if they matter, and otherwise faint."""
    family, kind, verdicts = group[0].family, group[0].kind, {curve.active for curve in group}
    is_bold = Activity.YES in verdicts or (kind == "stokes" and family in _LEADING)
    is_idle = kind == "stokes" and verdicts == {Activity.NO}
    return {
        "name": label(family, kind) + ", inactive" * is_idle,
        "line": style.line(family, kind, width if is_bold else 0.45 * width),
        "opacity": 1 if is_bold else 0.5 if is_idle else 0.75,
    }


def hover(curves: list[Curve]) -> Trace:
    """What a pointer over these curves shows, and what a click picks."""
    first = curves[0]
    chi = "χ = %{customdata[2]:.9g}" + ("i" if first.kind == "anti-stokes" else "")
    if first.kind == "switching":
        chi = "Re " + chi
    return {
        "meta": "pick",
        "customdata": joined(np.column_stack([c.x, c.y, c.chi, c.residuals]) for c in curves),
        "hovertemplate": f"<b>{label(first.family, first.kind)}</b><br>"
        "x = %{customdata[0]:.9g}<br>y = %{customdata[1]:.9g}<br>"
        f"{chi}<br>residual %{{customdata[3]:.1e}}<extra></extra>",
    }


def curve_traces(curves: Iterable[Curve]) -> list[Trace]:
    return [
        {
            "type": "scatter",
            "mode": "lines",
            "x": joined(curve.x for curve in group),
            "y": joined(curve.y for curve in group),
            **looks(group, 3.5),
            **hover(group),
        }
        for group in grouped(curves).values()
    ]


def body_trace(body: Body) -> Trace:
    """The body's elements seen from above: filled for sources and spheres, open for sinks."""
    x, y, depth, strength, _ = body.array.T
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "body",
        "x": x * body.scale,
        "y": y * body.scale,
        "customdata": depth * body.scale,
        "marker": {
            "size": 9,
            "color": ["white" if m > 0 else style.INK for m in strength],
            "line": {"color": style.INK, "width": 1.5},
        },
        "hovertemplate": "body, %{customdata:.6g} below the surface<extra></extra>",
    }


def picked_traces(picked: Picked | None) -> list[Trace]:
    """The picked point, and the shadow (Re x, Re y) of its rays."""
    if picked is None:
        return []
    quiet = {"type": "scatter", "showlegend": False, "hoverinfo": "skip"}
    shadow = {
        "mode": "lines",
        "x": joined(ray.x.real for ray in picked.rays),
        "y": joined(ray.y.real for ray in picked.rays),
        "line": {"color": style.PICKED, "width": 1.2, "dash": "dot"},
    }
    ring = {"size": 13, "symbol": "circle-open", "color": style.PICKED, "line": {"width": 2}}
    point = {"mode": "markers", "x": [picked.probe.x], "y": [picked.probe.y], "marker": ring}
    return [quiet | shadow, quiet | point]


def plan(traces: list[Trace], extent: float, *, equal: bool = True) -> Figure:
    """The window seen from above."""
    span = (-extent, extent)
    locked = {"scaleanchor": "x"} if equal else {}
    x, y = style.axis("<i>x</i>  (stream →)", span), style.axis("<i>y</i>", span, **locked)
    return style.flat(traces, x, y, uirevision=extent)


def water(extent: float, level: float = 0.0, opacity: float = 0.3) -> Trace:
    """The real free surface in a 3D plot."""
    return {
        "type": "mesh3d",
        "name": "real surface",
        "x": extent * np.array([-1.0, 1, 1, -1]),
        "y": extent * np.array([-1.0, -1, 1, 1]),
        "z": [level] * 4,
        **{"i": [0, 0], "j": [1, 2], "k": [2, 3]},
        "color": style.WATER,
        "opacity": opacity,
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0},
        "hoverinfo": "skip",
    }


def height(ray: Ray, vertical: str) -> tuple[Reals, Reals]:
    """The imaginary part of a ray that is drawn upwards, and the one that colours it."""
    return (ray.y.imag, ray.x.imag) if vertical == "im-y" else (ray.x.imag, ray.y.imag)
