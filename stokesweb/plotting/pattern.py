"""The waves from rays alone, for a flow whose amplitude has no formula."""

import numpy as np

from stokesweb.plotting import sea, style
from stokesweb.plotting.report import Figure, Panel
from stokesweb.records import Solution

NO_PREFACTOR = "no prefactor"
MEANING = (
    "The singulant gives the spacing of the crests and the exponential part of the waves' size. No "
    "formula is known for the prefactor of this flow, so the pattern has neither true heights nor "
    "the decay with distance. The divergent wave is exploratory, and is left out where its χ is "
    "unknown."
)
_CYCLIC = [[0, "#3b2f5c"], [0.25, "#6aa7c8"], [0.5, "#f7f7f7"], [0.75, "#ee9677"], [1, "#3b2f5c"]]


def panels(cut: float, result: Solution) -> tuple[Panel, ...]:
    grid = result.grids["wake"]
    phase = sea.heat(sea.drawn(grid, "phase") % (2 * np.pi), "phase", _CYCLIC, 0, 2 * np.pi)
    phase["colorbar"] |= {"tickvals": [0, np.pi, 2 * np.pi], "ticktext": ["0", "π", "2π"]}
    return (
        Panel(
            "wake surface",
            f"The wave pattern, with {NO_PREFACTOR}",
            "exp(−Re χ/ε) cos(Im χ/ε), summed over the waves as they switch on. "
            "This is not the elevation. The stream runs along +x.",
            sea.surface(grid, "pattern", "pattern"),
            wide=True,
        ),
        *maps(cut, result),
        Panel(
            "phase map",
            "Phase Im χ/ε",
            "Of the same wave. The unknown prefactor would shift it by a slowly varying amount.",
            sea.plan(cut, result, phase, "phase aliased"),
            is_map=True,
        ),
        Panel(
            "cut",
            f"Along y = {style.signed(cut, 'g')}, with {NO_PREFACTOR}",
            "χ is interpolated from the map.",
            _cut(result),
        ),
    )


def maps(cut: float, result: Solution) -> tuple[Panel, Panel]:
    grid = result.grids["wake"]
    size = grid.layers["size"] if "size" in grid.layers else sea.drawn(grid, "size")
    return (
        Panel(
            "pattern map",
            f"The rays' pattern, with {NO_PREFACTOR}",
            "It places the crests, but gives no heights. Blank where a transverse χ is unknown.",
            sea.plan(cut, result, sea.signed_heat(grid, "pattern", "pattern"), "pattern aliased"),
            is_map=True,
        ),
        Panel(
            "size map",
            f"Size exp(−Re χ/ε), with {NO_PREFACTOR}",
            "Of the strongest wave that is on. Blank where none is, or where χ is unknown.",
            sea.plan(cut, result, sea.heat(size, "size", style.SEQUENTIAL, 0, sea.peak(size))),
            is_map=True,
        ),
    )


def _cut(result: Solution) -> Figure:
    columns, traces = result.tables["cut"].columns, []
    if "pattern" in columns:
        x, size = columns["x"], columns["size"]
        envelope = sea.line("envelope", style.MUTED, "dot", 1.2) | {"x": x, "legendgroup": "size"}
        traces = [
            sea.line("pattern", style.colour("transverse")) | {"x": x, "y": columns["pattern"]},
            envelope | {"y": size},
            envelope | {"y": -size, "showlegend": False, "hoverinfo": "skip"},
        ]
    return style.flat(traces, style.axis("x"), style.axis("pattern"), hovermode="x unified")
