"""The wake as maps, a surface and a cut."""

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.plotting import style
from stokesweb.plotting.report import Figure, Findings, Panel, Report, Trace
from stokesweb.records import Grid, Picked, Solution
from stokesweb.views import Wake

_ALIASED = "#c9ced4"
_CYCLIC = [[0, "#3b2f5c"], [0.25, "#6aa7c8"], [0.5, "#f7f7f7"], [0.75, "#ee9677"], [1, "#3b2f5c"]]
_SEA = [[0, "#123f6b"], [0.35, "#5f9fc6"], [0.5, style.WATER], [0.7, "#e3f2f8"], [1, "#ffffff"]]
_NO_PREFACTOR = "no prefactor"


def describe(geometry: Submerged, view: Wake, result: Solution, picked: Picked | None) -> Report:
    """The wake with its amplitudes where they are known, and its pattern where they are not."""
    if "pattern" in result.grids["wake"].layers:
        return _without_prefactor(view, result)
    return _with_amplitudes(view, result)


def _with_amplitudes(view: Wake, result: Solution) -> Report:
    grid = result.grids["wake"]
    terms = result.quantities.get("terms removed")
    panels = (
        Panel(
            "wake surface",
            "The exact surface",
            "The stream runs along +x. Heights are stretched to fill the box.",
            _surface(grid, "eta", "η"),
            wide=True,
        ),
        Panel(
            "exact map",
            "Exact elevation",
            "The waves, and the disturbance over the source. The dotted line is the cut.",
            _map(view, result, _signed(grid, "eta", "η"), "eta aliased"),
            is_map=True,
        ),
        Panel(
            "asymptotic map",
            "Asymptotic waves",
            "Each wave has its leading-order amplitude, and an error function switches it on "
            "across its line.",
            _map(view, result, _signed(grid, "waves", "waves"), "waves aliased"),
            is_map=True,
        ),
        Panel(
            "cut",
            f"Along y = {style.signed(view.cut, 'g')}",
            "The difference is the waveless disturbance over the source, plus the waves' error.",
            _comparison(result, "cut", "exact η"),
        ),
        Panel(
            "remainder",
            "The waves switching on",
            "The same cut, with the series in ε subtracted up to its smallest term. "
            "Only the waves are left, so the difference is their error.",
            _comparison(result, "remainder", "exact η − series"),
        ),
    )
    rows = [
        ("Transverse wavelength on the axis, 2πε", f"{2 * np.pi * view.epsilon:.4g}"),
        ("Largest |η| on the map", _largest(grid.layers.get("eta"))),
        ("Largest asymptotic wave on the map", _largest(grid.layers["waves"])),
    ]
    if terms is not None:
        rows += [
            ("Terms of the series subtracted on the cut", f"{terms:.0f}"),
            (
                "Largest error of the waves there, against their height",
                f"{result.quantities['relative error']:.1%}",
            ),
        ]
    return Report(
        f"The exact wake at ε = {view.epsilon:g}, beside its asymptotic waves.",
        panels,
        (Findings("The wake", ("Quantity", "Value"), tuple(rows)),),
        "No term of the series in ε holds a wave. The waves, of size exp(−χ/ε), switch on across "
        "the Stokes line x = 0, over a distance of order √ε. Their relative error is of order ε "
        "downstream, and at most of order √ε on the line. As ε falls, they fade much faster "
        "than the disturbance over the source.",
    )


def _without_prefactor(view: Wake, result: Solution) -> Report:
    grid = result.grids["wake"]
    size = grid.layers["size"]
    phase = _heat(_drawn(grid, "phase") % (2 * np.pi), "phase", _CYCLIC, 0, 2 * np.pi)
    phase["colorbar"] |= {"tickvals": [0, np.pi, 2 * np.pi], "ticktext": ["0", "π", "2π"]}
    panels = (
        Panel(
            "wake surface",
            f"The wave pattern, with {_NO_PREFACTOR}",
            "exp(−Re χ/ε) cos(Im χ/ε), summed over the waves as they switch on. "
            "This is not the elevation. The stream runs along +x.",
            _surface(grid, "pattern", "pattern"),
            wide=True,
        ),
        Panel(
            "pattern map",
            f"The pattern from above, with {_NO_PREFACTOR}",
            "The dotted line is the cut. Blank where the χ of a transverse wave is unknown.",
            _map(view, result, _signed(grid, "pattern", "pattern"), "pattern aliased"),
            is_map=True,
        ),
        Panel(
            "size map",
            f"Size exp(−Re χ/ε), with {_NO_PREFACTOR}",
            "Of the strongest wave that is on. Blank where none is, or where χ is unknown.",
            _map(view, result, _heat(size, "size", style.SEQUENTIAL, 0, _peak(size))),
            is_map=True,
        ),
        Panel(
            "phase map",
            "Phase Im χ/ε",
            "Of the same wave. The unknown prefactor would shift it by a slowly varying amount.",
            _map(view, result, phase, "phase aliased"),
            is_map=True,
        ),
        Panel(
            "cut",
            f"Along y = {style.signed(view.cut, 'g')}, with {_NO_PREFACTOR}",
            "χ is interpolated from the map.",
            _pattern_cut(result),
        ),
    )
    rows = (("Largest exp(−Re χ/ε) on the map", _largest(size)),)
    return Report(
        f"The pattern of the waves at ε = {view.epsilon:g}, with {_NO_PREFACTOR}.",
        panels,
        (Findings("The wake", ("Quantity", "Value"), rows),),
        "The singulant gives the spacing of the crests and the exponential part of the waves' "
        "size. No formula is known for the prefactor of this flow, so these plots give neither "
        "true heights nor the decay with distance. The divergent wave is exploratory, and is "
        "left out where its χ is unknown.",
    )


def _drawn(grid: Grid, name: str) -> Reals:
    """A layer without its aliased waves. It is all blank until the solver has reached it."""
    if name not in grid.layers:
        return np.full((grid.y.size, grid.x.size), np.nan)
    return np.where(grid.layers[f"{name} aliased"] == 1, np.nan, grid.layers[name])


def _peak(values: Reals | None, otherwise: float = 1.0) -> float:
    """The largest modulus, aliased points included: without them faint ones would be magnified."""
    peak = 0.0 if values is None else float(np.abs(np.nan_to_num(values)).max())
    return peak or otherwise


def _largest(values: Reals | None) -> str:
    peak = _peak(values, 0.0)
    return style.signed(peak, ".4g") if peak else "—"


def _signed(grid: Grid, layer: str, name: str) -> Trace:
    peak = _peak(grid.layers.get(layer))
    return _heat(_drawn(grid, layer), name, style.DIVERGING, -peak, peak)


def _heat(values: Reals, name: str, colours: object, low: float, high: float) -> Trace:
    return {
        "type": "heatmap",
        "z": values.astype(np.float32),
        "zmin": low,
        "zmax": high,
        "colorscale": colours,
        "colorbar": style.colourbar(name),
        "hoverongaps": False,
        "hovertemplate": f"x = %{{x:.4g}}<br>y = %{{y:.4g}}<br>{name} = %{{z:.5g}}<extra></extra>",
    }


def _map(view: Wake, result: Solution, heat: Trace, mask: str = "") -> Figure:
    grid = result.grids["wake"]
    axes = {"x": grid.x, "y": grid.y}
    traces = [heat | axes]
    if mask in grid.layers and grid.layers[mask].any():
        traces.append(_shade(grid.layers[mask]) | axes)
    traces += _lines(result)
    across = (grid.x[0], grid.x[-1])
    cut = {"x": list(across), "y": [view.cut] * 2, "hoverinfo": "skip", "showlegend": False}
    traces.append(_line("cut", style.INK, "dot", 1) | cut)
    figure = style.flat(
        traces,
        style.axis("x", across, showgrid=False),
        style.axis("y", (grid.y[0], grid.y[-1]), showgrid=False, scaleanchor="x"),
    )
    # Plotly does not widen the margin when an update gives the colour bar longer labels.
    figure["layout"]["margin"] = figure["layout"]["margin"] | {"r": 96}
    return figure


def _shade(aliased: Reals) -> Trace:
    return {
        "type": "heatmap",
        "z": np.where(aliased == 1, 1, np.nan).astype(np.float32),
        "colorscale": [[0, _ALIASED], [1, _ALIASED]],
        "showscale": False,
        "showlegend": True,
        "name": "too short for the grid",
        "hoverongaps": False,
        "hovertemplate": "The waves here are too short for the grid.<extra></extra>",
    }


def _lines(result: Solution) -> list[Trace]:
    """The lines on which waves switch on, each kind named once in the legend."""
    traces: list[Trace] = []
    for curve in result.curves:
        if (curve.family, curve.kind) == ("transverse", "stokes") or curve.kind == "switching":
            name = "Stokes line" if curve.kind == "stokes" else "divergent wave switches on"
            traces.append(
                {
                    "type": "scatter",
                    "mode": "lines",
                    "x": curve.x,
                    "y": curve.y,
                    "line": style.line(curve.family, curve.kind, 1.5),
                    "name": name,
                    "legendgroup": name,
                    "showlegend": all(trace["name"] != name for trace in traces),
                    "hoverinfo": "skip",
                }
            )
    return traces


def sea(grid: Grid, layer: str, name: str) -> Trace:
    """A layer as a lit surface, whose ``cmax`` is its greatest height."""
    peak = _peak(grid.layers.get(layer))
    return {
        "type": "surface",
        "x": grid.x,
        "y": grid.y,
        "z": _drawn(grid, layer).astype(np.float32),
        "cmin": -peak,
        "cmax": peak,
        "colorscale": _SEA,
        "showscale": False,
        "lighting": {"ambient": 0.6, "diffuse": 0.45, "specular": 0.1, "roughness": 0.7},
        "contours": {axis: {"highlight": False} for axis in "xyz"},
        "hovertemplate": f"x = %{{x:.4g}}<br>y = %{{y:.4g}}<br>{name} = %{{z:.5g}}<extra></extra>",
    }


def _surface(grid: Grid, layer: str, name: str) -> Figure:
    trace = sea(grid, layer, name)
    peak = trace["cmax"]
    spans = ((grid.x[0], grid.x[-1]), (grid.y[0], grid.y[-1]), (-1.1 * peak, 1.1 * peak))
    figure = style.solid([trace], ("x", "y", name), spans, height=0.2, eye=(0.6, -1.35, 0.72))
    figure["layout"]["scene"]["zaxis"] |= {
        "tickvals": [0, peak],
        "ticktext": ["0", style.signed(peak, ".2g")],
    }
    return figure


def _line(name: str, colour: str, dash: str = "solid", width: float = 2) -> Trace:
    line = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "name": name, "line": line}


def _comparison(result: Solution, name: str, exact: str) -> Figure:
    styles = {
        "exact": _line(exact, style.INK),
        "waves": _line("asymptotic waves", style.colour("transverse"), "dash"),
        "difference": _line("difference", style.SKY, width=1.5),
    }
    columns = result.tables[name].columns if name in result.tables else {}
    traces = [styles[key] | {"x": columns["x"], "y": columns[key]} for key in styles if columns]
    return style.flat(traces, style.axis("x"), style.axis("η"), hovermode="x unified")


def _pattern_cut(result: Solution) -> Figure:
    columns = result.tables["cut"].columns
    x, size = columns["x"], columns["size"]
    envelope = _line("envelope", style.MUTED, "dot", 1.2) | {"x": x, "legendgroup": "envelope"}
    traces = [
        _line("pattern", style.colour("transverse")) | {"x": x, "y": columns["pattern"]},
        envelope | {"y": size},
        envelope | {"y": -size, "showlegend": False, "hoverinfo": "skip"},
    ]
    return style.flat(traces, style.axis("x"), style.axis("pattern"), hovermode="x unified")
