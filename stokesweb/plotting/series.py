"""The series' estimates over the rays' answer."""

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.plotting import style, surface
from stokesweb.plotting.report import Figure, Findings, Panel, Report, Trace
from stokesweb.records import Activity, Picked, Solution
from stokesweb.views import Series

# Lines y = constant and terms are both ordered, so they take shades of one hue.
_SHADES = ("#10243d", "#1f5a94", "#3f8fcb", "#86b9dd")
_FIRST_DRAWN = 6  # earlier readings are far out, and would set the scale


def describe(geometry: Submerged, view: Series, result: Solution, picked: Picked | None) -> Report:
    """How the terms grow, what they say of the Stokes line, and what the rays say."""
    found = result.tables["estimates"].columns
    count = int(found["terms"][0])
    panels = [
        Panel(
            "series plan",
            "The Stokes line, from the series and from the rays",
            "Behind them is the last usable term, scaled to its peak at each y.",
            _plan(geometry.depth, result),
            is_map=True,
        ),
        Panel(
            "series envelopes",
            "Late terms on the axis",
            "The envelope of each term, scaled to its peak, narrows onto the place of fastest "
            "growth.",
            _envelopes(result),
        ),
        Panel(
            "series chi",
            "χ as terms are added",
            "Dots are read from three successive terms. Bars at n = ∞ are their extrapolation.",
            _convergence(result, "chi", "χ"),
        ),
        Panel(
            "series place",
            "The line's place as terms are added",
            "Where successive terms share one phase. On the axis they grow fastest there.",
            _convergence(result, "x", "x"),
        ),
    ]
    tables = [_findings(found)]
    if "bounds" in result.tables:
        caption = (
            "At the most telling point of each. An active curve levels out at its prefactor, and "
            "an inactive one falls. One that rises has a larger χ, and is beyond this test."
        )
        figure = _bound_figure(result)
        panels.append(Panel("series bounds", "A bound on each curve's wave", caption, figure, True))
        tables.append(_bound_findings(result))
    if np.isnan(found["chi"][0]):
        headline = f"No estimate on the axis so far (usable terms: {count})"
    else:
        headline = f"On the axis, {count} terms give χ = {_measured(found, 'chi', 0)}"
        if np.isfinite(found["ray chi"][0]):
            headline += f"; the rays give {found['ray chi'][0]:.6g}"
    return Report(
        f"{headline}.",
        tuple(panels),
        tuple(tables),
        "The terms of η = Σ εⁿηₙ come straight from the free-surface conditions, with no rays. "
        "Late terms grow like n!/χⁿ, so they reveal which singulant switches the waves on, and "
        "where. The error bars are calibrated, not proven. They are widest when |δ|/h² is near "
        "0.1, where the terms are only beginning to feel the nonlinearity.",
    )


def _measured(found: dict[str, Reals], name: str, row: int) -> str:
    value, error = found[name][row], found[f"{name} error"][row]
    if np.isnan(value):
        return "—"
    places = f".{max(0, 1 - int(np.floor(np.log10(error))))}f"
    return f"{style.signed(value, places)} ± {error:{places}}"


def _findings(found: dict[str, Reals]) -> Findings:
    rows = []
    for row, y in enumerate(found["y"]):
        cells = [f"{y:g}", f"{found['terms'][row]:.0f}"]
        misses = []
        for name in ("chi", "x"):
            ray = found[f"ray {name}"][row]
            shown = np.round(ray, 9 - int(np.log10(found["y"][-1])))  # a zero may carry round-off
            cells += [
                _measured(found, name, row),
                "—" if np.isnan(ray) else style.signed(shown, ".5g"),
            ]
            misses.append(abs(found[name][row] - ray) / found[f"{name} error"][row])
        worst = np.max(misses)
        rows.append((*cells, "—" if np.isnan(worst) else "yes" if worst <= 1 else "no"))
    header = (
        "y",
        "Usable terms",
        "χ, series",
        "χ, rays",
        "x, series",
        "x, rays",
        "Within the bars",
    )
    return Findings("The series against the rays", header, tuple(rows), _SHADES)


def _telling(result: Solution) -> dict[str, int]:
    """The column of each family's least bound. The leading curve's is the one on the axis."""
    columns = result.tables["bounds"].columns
    families = np.array([result.curves[int(number) - 1].family for number in columns["curve"][0]])
    last = np.nan_to_num(columns["bound"][-1], nan=np.inf)
    best = {
        name: int(np.argmin(np.where(families == name, last, np.inf)))
        for name in map(str, families)
    }
    return {
        name: 0 if name == "leading" else at for name, at in best.items() if families[at] == name
    }


def _bound_figure(result: Solution) -> Figure:
    columns, groups = result.tables["bounds"].columns, surface.grouped(result.curves)
    traces = [
        {"type": "scatter", "mode": "lines", "x": columns["n"][:, at], "y": columns["bound"][:, at]}
        | surface.looks(groups[family, "stokes"], 4)
        | {"opacity": 1}
        for family, at in _telling(result).items()
    ]
    return style.flat(
        traces, style.axis("term n"), style.axis("|ηₙ| χ^(n+γ) / 2Γ(n + γ)", type="log")
    )


def _bound_findings(result: Solution) -> Findings:
    columns, groups, rows = result.tables["bounds"].columns, surface.grouped(result.curves), []
    for family, at in (telling := _telling(result)).items():
        curve = min(groups[family, "stokes"], key=lambda each: each.active is Activity.UNDECIDED)
        place = (style.signed(columns[name][0, at], ".3g") for name in ("x", "y"))
        bound = style.signed(columns["bound"][-1, at], ".0e")
        rows.append((family, *place, bound, curve.active.value, curve.standing))
    header = ("Family", "x", "y", "Bound from the last term", "Active", "Standing")
    return Findings(
        "Which curves are active", header, tuple(rows), tuple(map(style.colour, telling))
    )


def _bars(errors: Reals) -> dict[str, object]:
    return {"type": "data", "array": errors, "thickness": 1.5, "width": 5}


def _plan(h: float, result: Solution) -> Figure:
    traces: list[Trace] = []
    if grid := result.grids.get("last term"):
        traces.append(
            {
                "type": "heatmap",
                "x": grid.x,
                "y": grid.y,
                "z": grid.layers["scaled"].astype(np.float32),
                "zmin": -1,
                "zmax": 1,
                "zsmooth": "best",
                "colorscale": style.DIVERGING,
                "opacity": 0.4,
                "showscale": False,
                "hoverinfo": "skip",
            }
        )
    traces += [
        {
            "type": "scatter",
            "mode": "lines",
            "x": curve.x,
            "y": curve.y,
            "line": style.line(curve.family),
            "name": "rays",
            "legendgroup": "rays",
            "showlegend": index == 0,
        }
        for index, curve in enumerate(c for c in result.curves if c.family == "leading")
    ]
    found = result.tables["estimates"].columns
    traces.append(
        {
            "type": "scatter",
            "mode": "markers",
            "x": np.tile(found["x"], 2),
            "y": np.concatenate([found["y"], -found["y"]]),
            "error_x": _bars(np.tile(found["x error"], 2)),
            "marker": {"color": style.INK, "size": 8, "line": {"color": "white", "width": 1}},
            "name": "series",
        }
    )
    x = style.axis("x", (-h, h), showgrid=False)
    return style.flat(traces, x, style.axis("y", (-1.6 * h, 1.6 * h), showgrid=False))


def _envelopes(result: Solution) -> Figure:
    traces: list[Trace] = []
    if table := result.tables.get("axis"):
        sizes = table.columns["log10 envelope"]
        shown = sorted({max(1, len(sizes) // share) for share in (1, 2, 4, 8)}, reverse=True)
        traces += [
            {
                "type": "scatter",
                "mode": "lines",
                "x": table.columns["x"][n - 1],
                "y": 10 ** (sizes[n - 1] - sizes[n - 1].max()),
                "line": {"color": shade, "width": 2},
                "name": f"n = {n}",
            }
            for n, shade in zip(shown, _SHADES, strict=False)
        ][::-1]
    crossing = result.tables["estimates"].columns["ray x"][0]
    traces.append(_ray_line([crossing] * 2, [0, 1.05], legend=True))
    return style.flat(traces, style.axis("x"), style.axis("envelope of ηₙ", (0, 1.05)))


def _ray_line(x: list[float], y: list[float], *, legend: bool) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "line": style.line("leading", width=1.5),
        "name": "rays",
        "legendgroup": "rays",
        "showlegend": legend,
    }


def _convergence(result: Solution, name: str, symbol: str) -> Figure:
    found = result.tables["estimates"].columns
    traces = [
        _ray_line([0, 1 / _FIRST_DRAWN], [ray] * 2, legend=row == 0)
        for row, ray in enumerate(found[f"ray {name}"])
    ]
    if table := result.tables.get("readings"):
        for row, (y, shade) in enumerate(zip(found["y"], _SHADES, strict=True)):
            n, values = table.columns["n"], table.columns[name]
            kept = (table.columns["y"] == y) & (n >= _FIRST_DRAWN)
            shared = {
                "type": "scatter",
                "mode": "markers",
                "name": f"y = {y:g}",
                "legendgroup": f"{y}",
            }
            readings = {
                "x": 1 / n[kept],
                "y": values[kept],
                "customdata": n[kept],
                "marker": {"color": shade, "size": 5},
                "hovertemplate": f"n = %{{customdata}}<br>{symbol} = %{{y:.6g}}",
            }
            limit = {
                "x": [0],
                "y": found[name][[row]],
                "error_y": _bars(found[f"{name} error"][[row]]) | {"color": shade},
                "marker": {"color": shade, "size": 8, "symbol": "diamond"},
                "showlegend": False,
                "hovertemplate": f"n = ∞<br>{symbol} = %{{y:.6g}}",
            }
            traces += [shared | readings, shared | limit]
    ticks = (24, 16, 12, 8, 6)
    x = style.axis(
        "terms n, spaced as 1/n",
        (1.03 / _FIRST_DRAWN, -0.008),
        tickvals=[0, *(1 / n for n in ticks)],
        ticktext=["∞", *map(str, ticks)],
    )
    return style.flat(traces, x, style.axis(symbol))
