"""The dissertation's 3D algorithms: separate hits, drawn over the converged curves."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.parameters.kinds import spell_angle
from stokesweb.physics.body import Body
from stokesweb.plotting import space, style, surface
from stokesweb.plotting.rays import plan_panel
from stokesweb.plotting.report import Figure, Findings, Panel, Report, Trace
from stokesweb.plotting.style import signed
from stokesweb.records import Hit, Picked, Ray, Solution
from stokesweb.views import Rays

# Hues belong to the families of curves, so cases differ by shape, and by dark shades.
_MARKS = (
    ("triangle-up-open", "#5e3c99"),
    ("diamond-open", "#8c510a"),
    ("x-thin-open", "#1b6a7a"),
    ("circle-open", style.INK),
)
_CASES = ("A", "B", "C", "D")
_LOOKS = dict(zip([*_CASES, "(1, 2)", "(1, 1)", "(2, 1)", "(2, 2)"], 2 * _MARKS, strict=True))
_SIZES = [[0, "#22c3d6"], [0.5, "#2040c0"], [1, "#d020b0"]]
_FAINTEST = 1e-16  # of the depth, for distances on a logarithmic axis

Place = Callable[[Hit], tuple[float, float]]


def describe(geometry: Submerged, view: Rays, result: Solution, picked: Picked | None) -> Report:
    row = _picked_row(result, picked)
    chosen = () if row is None else (result.hits[row],)
    panels = (
        _space_panel(view, result, picked),
        _plan_panel(geometry.body, view, result, picked),
        _start_panel(result, chosen),
        _distance_panel(geometry.body, result, chosen),
        _size_panel(geometry.body, view, result, picked),
    )
    findings = (
        *(() if row is None else (_picked_findings(view, result, row),)),
        _family_findings(result),
        _shot_findings(result),
    )
    return Report(_headline(result), panels, findings, _meaning(view))


def _picked_row(result: Solution, picked: Picked | None) -> int | None:
    places = [(hit.x, hit.y) for hit in result.hits]
    return places.index((picked.probe.x, picked.probe.y)) if picked else None


def _headline(result: Solution) -> str:
    count = len(result.hits)
    landed = f"{count} {'ray lands' if count == 1 else 'rays land'}"
    if "median distance" not in result.quantities:
        return f"{landed} in this window."
    median = signed(result.quantities["median distance"], ".1e")
    matched = sum(hit.distance is not None for hit in result.hits)
    which = "," if matched == count else f"; {matched} lie"
    return f"{landed}{which} a median of {median} from the converged curves."


def _meaning(view: Rays) -> str:
    if view.method == "mesh":
        return (
            "The rays are straight and start exactly on the singular curve. Stokes rays from "
            "imaginary s land on x = 0. Those from real s land on the axis, which is all that "
            "is left of the wedge and the spikes. Other rays land only to within the miss allowed."
        )
    return (
        "Each hit solves the ray equations from a start that is a distance ρ off the singular "
        "curve. That start is why it misses the converged curve, so lower ρ and watch the distance "
        "fall. The angles ν and ϑ decide which families can be reached. The wedge and the "
        "spikes are not numerical error: their hits lie near converged curves too."
    )


def _grouped(hits: Iterable[Hit], key: Callable[[Hit], str]) -> dict[str, list[Hit]]:
    groups: dict[str, list[Hit]] = {}
    for hit in sorted(hits, key=key):
        groups.setdefault(key(hit), []).append(hit)
    return groups


def _start(hit: Hit) -> complex:
    assert hit.s is not None
    return hit.s


def _points(hits: list[Hit], place: Place, name: str, marker: dict[str, Any]) -> Trace:
    """Hits in any coordinates. A click picks one."""
    across, up = np.array([place(hit) for hit in hits]).reshape(-1, 2).T
    values = [(h.x, h.y, h.chi, _start(h).real, _start(h).imag, h.residual) for h in hits]
    return {
        **{"type": "scatter", "mode": "markers", "name": name, "marker": marker},
        **{"x": across, "y": up, "meta": "pick", "customdata": np.array(values)},
        "hovertemplate": f"<b>{name}</b><br>"
        "x = %{customdata[0]:.9g}<br>y = %{customdata[1]:.9g}<br>|χ| = %{customdata[2]:.9g}<br>"
        "s = %{customdata[3]:.6g} %{customdata[4]:+.6g}i<br>μ = %{customdata[5]:.1e} h"
        "<extra></extra>",
    }


def _by_case(hits: Iterable[Hit], place: Place) -> list[Trace]:
    traces = []
    for label, group in _grouped(hits, lambda hit: hit.label).items():
        symbol, colour = _LOOKS[label]
        marker = {"symbol": symbol, "color": colour, "size": 7, "line": {"width": 1}}
        traces.append(_points(group, place, f"case {label}" if label in _CASES else label, marker))
    return traces


def _rings(chosen: Iterable[Hit], place: Place) -> list[Trace]:
    ring = {"size": 15, "symbol": "circle-open", "color": style.PICKED, "line": {"width": 2.5}}
    return [_points([hit], place, "picked", ring) | {"showlegend": False} for hit in chosen]


def _landing(hit: Hit) -> tuple[float, float]:
    return hit.x, hit.y


def _space_panel(view: Rays, result: Solution, picked: Picked | None) -> Panel:
    vertical, hits = view.vertical, result.hits
    x, y = np.array([(ray.x[0], ray.y[0]) for ray in result.rays], complex).reshape(-1, 2).T
    starts = Ray(family="", kind="", x=x, y=y, chi=0 * x, end="")
    traces = [
        space.start_trace([starts], vertical, "markers") | {"name": "where rays start"},
        *space.curve_traces(result.curves),
        space.landing_trace(list(map(_landing, hits)), [_LOOKS[hit.label][1] for hit in hits]),
        *space.picked_traces(picked, vertical),
    ]
    shown = "Each ray" if len(result.rays) == len(hits) else f"{len(result.rays)} of the rays. Each"
    caption = f"{shown} starts with χ = 0 and stops where it meets the real surface."
    figure = space.figure(result.rays, traces, view.extent, vertical)
    return Panel("space", "Complex rays", caption, figure)


def _plan_panel(body: Body, view: Rays, result: Solution, picked: Picked | None) -> Panel:
    more = [*_by_case(result.hits, _landing), *surface.picked_traces(picked)]
    figure = plan_panel(body, view, result.curves, more).figure
    for trace in figure["data"]:
        if trace.get("meta") == "pick" and trace["mode"] == "lines":
            trace |= {"opacity": 0.6, "meta": None, "hoverinfo": "skip"}
            del trace["hovertemplate"]
        if trace.get("name") in ("linear theory", "body"):
            trace["showlegend"] = False
    _frame(figure, result, view.extent)
    caption = "Lines are the converged curves. Click a hit to light up its ray; drag to zoom."
    if view.method == "shooting":
        caption += " Cases A and B have ν = π, and C and D ν = 0. A and C have opposite signs."
    else:
        caption += " The labels are the branches of y₀ and p₀."
    return Panel("plan", "Hits on the surface", caption, figure, is_map=True)


def _frame(figure: Figure, result: Solution, extent: float) -> None:
    """Narrow a plan to the part of the stream that holds the hits."""
    if result.hits:
        low, high = min(0, *(h.x for h in result.hits)), max(0, *(h.x for h in result.hits))
        margin = 0.1 * max(high - low, extent / 2)
        figure["layout"]["xaxis"]["range"] = [
            max(low - margin, -extent),
            min(high + margin, extent),
        ]


def _start_panel(result: Solution, chosen: tuple[Hit, ...]) -> Panel:
    def place(hit: Hit) -> tuple[float, float]:
        return _start(hit).real, _start(hit).imag

    traces = [*_by_case(result.hits, place), *_rings(chosen, place)]
    if "mesh" in result.tables:
        nodes = result.tables["mesh"].columns
        dots = {
            **{"type": "scatter", "mode": "markers", "name": "final meshes", "hoverinfo": "skip"},
            **{"x": nodes["re_s"].astype(np.float32), "y": nodes["im_s"].astype(np.float32)},
            "marker": {"size": 3, "color": "#b8c2cc"},
        }
        traces.insert(0, dots)
    axes = style.axis("Re <i>s</i>"), style.axis("Im <i>s</i>", scaleanchor="x", constrain="range")
    figure = style.flat(traces, axes[0] | {"constrain": "range"}, axes[1])
    caption = "The values of s whose rays land. A ray starts at or near x = s, y = ±i√(s² + h²)."
    return Panel("hit-starts", "Where the rays start", caption, figure)


def _distance_panel(body: Body, result: Solution, chosen: tuple[Hit, ...]) -> Panel:
    def place(hit: Hit) -> tuple[float, float]:
        return abs(_start(hit)), max(hit.distance or 0, _FAINTEST * body.scale)

    matched = [hit for hit in result.hits if hit.family]
    traces = [
        _points(group, place, family, {"size": 5, "color": style.colour(family)})
        for family, group in _grouped(matched, lambda hit: hit.family or "").items()
    ]
    traces += _rings((hit for hit in chosen if hit.family), place)
    gaps = [place(hit)[1] for hit in matched]
    decades = {"dtick": 1} if gaps and max(gaps) > 100 * min(gaps) else {}
    axes = style.axis("|<i>s</i>|"), style.axis("distance", None, type="log", **decades)
    caption = "Measured on the surface, at right angles to the curve, to a solved ray."
    figure = style.flat(traces, *axes, showlegend=True)
    return Panel("distances", "Distance from the converged curves", caption, figure)


def _size_panel(body: Body, view: Rays, result: Solution, picked: Picked | None) -> Panel:
    hits = list(result.hits)
    marker = {
        **{"size": 6, "color": [abs(_start(hit)) for hit in hits], "colorscale": _SIZES},
        "colorbar": style.colourbar("|<i>s</i>|"),
    }
    more = [_points(hits, _landing, "hit", marker), *surface.picked_traces(picked)[1:]]
    figure = plan_panel(body, view, (), more).figure
    figure["layout"]["showlegend"] = False
    _frame(figure, result, view.extent)
    caption = "The nearer to the origin a ray lands, the farther out it has to start."
    return Panel(
        "hit-sizes", "The hits alone, coloured by |s|", caption, figure, wide=True, is_map=True
    )


def _gap(value: float | None) -> str:
    return "–" if value is None else signed(value, ".1e")


def _picked_findings(view: Rays, result: Solution, row: int) -> Findings:
    hit, start = result.hits[row], result.tables["starts"].columns
    cells = {
        "Case": hit.label,
        "x": signed(hit.x, ".9g"),
        "y": signed(hit.y, ".9g"),
        "χ": style.complex_text(hit.chi * (1j if hit.kind == "anti-stokes" else 1)),
        "s": style.complex_text(hit.s),
    }
    if view.method == "shooting":
        cells["Branches"] = f"({start['branch_y'][row]:g}, {start['branch'][row]:g})"
        angles = (spell_angle(float(start[name][row])) for name in ("nu", "theta"))
        cells["ν, ϑ"] = ", ".join(angles).replace("pi", "π")
    cells |= {"Curve": hit.family or "–", "Distance": _gap(hit.distance)}
    return Findings("The picked hit", tuple(cells), (tuple(cells.values()),))


def _family_findings(result: Solution) -> Findings:
    groups = _grouped(result.hits, lambda hit: hit.family or "no curve nearby")
    rows = []
    for family, hits in groups.items():
        gaps = [hit.distance for hit in hits if hit.distance is not None]
        cases = _grouped(hits, lambda hit: hit.label)
        counts = ", ".join(f"{label}: {len(group)}" for label, group in cases.items())
        spread = (float(np.median(gaps)), max(gaps)) if gaps else (None, None)
        rows.append((family, str(len(hits)), counts, *map(_gap, spread)))
    header = ("Nearest curve", "Hits", "By case", "Median distance", "Largest")
    return Findings("What was found", header, tuple(rows), tuple(map(style.colour, groups)))


def _shot_findings(result: Solution) -> Findings:
    fates = result.tables["shots"].columns.items()
    rows = tuple((f"It {fate}.", f"{count[0]:.0f}") for fate, count in fates)
    return Findings("What became of each shot", ("Outcome", "Shots"), rows)
