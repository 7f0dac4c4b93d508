"""The wake of a body: its surface, its waves without the hump, and its drag."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.plotting import pattern, sea, style
from stokesweb.plotting.report import Figure, Findings, Panel, Report, Trace
from stokesweb.plotting.style import signed
from stokesweb.records import Grid, Picked, Solution
from stokesweb.views import Fluid, Wake

_FULL = sea.line("full solution", style.INK)
_LINEAR = sea.line("linear theory", style.BLUE, "dash", 1.5)
_RAYS = sea.line("asymptotic waves", style.colour("transverse"), "dash")
_DIFFERENCE = sea.line("difference", style.SKY, width=1.5)

_LINEAR_MEANING = (
    "No term of the series in ε holds a wave. The waves, of size exp(−χ/ε), switch on across the "
    "Stokes line x = 0, over a distance of order √ε. Their relative error is of order ε "
    "downstream, and at most of order √ε on the line. As ε falls, they fade much faster than the "
    "disturbance over the source."
)
_FULL_MEANING = (
    "This surface meets both free-surface conditions in full, and is found with no rays. No term "
    "of its series in ε holds a wave, so taking the first terms away leaves the waves alone, and "
    "they start at the Stokes line that the rays predict. Linear theory misses that a body slows "
    "or speeds the stream, which changes the exponent χ: at low speed its waves are far too small."
)


@dataclass(frozen=True)
class _Stage:
    """A snapshot. A layer that is still to come is drawn blank, so that the panels stay put."""

    geometry: Submerged
    view: Wake
    result: Solution

    @property
    def grid(self) -> Grid:
        return self.result.grids["wake"]

    @property
    def has_failed(self) -> bool:
        return "strength reached" in self.result.quantities

    @property
    def has_saddles(self) -> bool:
        """Whether the waves from rays have their amplitude."""
        return self.geometry.is_linearised and not self.geometry.tension

    @property
    def has_hump(self) -> bool:
        """Whether the waves are given, or will be, without the waveless hump."""
        is_pending = "linear drag" in self.result.quantities and self.view.waves != "rays"
        return bool(self.result.quantities.get("hump terms", is_pending and not self.has_failed))

    @property
    def eta(self) -> str:
        return "η (m)" if self.view.velocity else "η"

    def map(self, layer: str, scale: str = "") -> Figure:
        colours = sea.signed_heat(self.grid, layer, self.eta, scale)
        return sea.plan(self.view.cut, self.result, colours, f"{layer} aliased")

    def cut(self, table: str, lines: dict[str, Trace]) -> Figure:
        columns = self.result.tables[table].columns if table in self.result.tables else {}
        traces = [
            line | {"x": columns["x"].astype(np.float32), "y": columns[name].astype(np.float32)}
            for name, line in lines.items()
            if name in columns
        ]
        layout: dict[str, Any] = {"hovermode": "x unified", "showlegend": True}
        return style.flat(
            [*traces, *self._crossings(traces)], style.axis("x"), style.axis(self.eta), **layout
        )

    def _crossings(self, traces: list[Trace]) -> list[Trace]:
        """Upright lines where the Stokes lines cross the cut."""
        places = [
            np.interp(0, np.sort(gap[pair]), curve.x[pair][np.argsort(gap[pair])])
            for curve in self.result.curves
            if curve.kind == "stokes" and curve.family in ("leading", "transverse")
            for gap in [curve.y - self.view.cut]
            for first in np.flatnonzero(np.diff(gap > 0))
            for pair in [slice(first, first + 2)]
        ]
        if not (places and traces):
            return []
        top = max(sea.peak(trace["y"], 0) for trace in traces)
        x, y = np.repeat(places, 3), np.tile([-top, top, np.nan], len(places))
        line = sea.line("Stokes line", style.colour("leading"), width=1.2)
        return [line | {"x": x, "y": y, "hoverinfo": "skip"}]


def describe(geometry: Submerged, view: Wake, result: Solution, picked: Picked | None) -> Report:
    wake = _Stage(geometry, view, result)
    findings = (quantities(view, result, geometry.depth),)
    has_heights = "eta" in wake.grid.layers or "linear" in wake.grid.layers
    if not wake.has_saddles and (view.waves == "rays" or not has_heights):
        speed = f"ε = {view.epsilon_at(geometry.depth):g}"
        headline = f"The pattern of the waves at {speed}, with {pattern.NO_PREFACTOR}."
        return Report(headline, pattern.panels(view.cut, result), findings, pattern.MEANING)
    panels = [*_surface_panels(wake), *_wave_panels(wake)]
    meaning = _LINEAR_MEANING if geometry.is_linearised else _FULL_MEANING
    if not wake.has_saddles and view.waves == "both":
        panels, meaning = (
            [*panels[:4], *pattern.maps(view.cut, result)],
            f"{meaning} {pattern.MEANING}",
        )
    return Report(_headline(wake), tuple(panels), findings, meaning)


def _headline(wake: _Stage) -> str:
    known, speed = wake.result.quantities, f"ε = {wake.view.epsilon_at(wake.geometry.depth):.4g}"
    if wake.geometry.is_linearised:
        beside = wake.has_saddles and wake.view.waves != "full"
        return f"The exact wake at {speed}{', beside its asymptotic waves' if beside else ''}."
    if wake.has_failed:
        return f"No nonlinear surface was found at {speed}, so this is linear theory alone."
    if "drag" not in known:
        return f"Linear theory at {speed}, while the nonlinear surface is found…"
    force = known.get("drag in newtons")
    drag = f"{force:.4g} N" if force else f"{known['drag']:.4g} ρU²"
    if known["drag error"] >= known["drag"] or not known["linear drag"]:
        return f"The nonlinear wake at {speed}. Its waves are too low to give a drag."
    ratio = style.times(known["drag"] / known["linear drag"])
    return (
        f"The nonlinear wake at {speed}. Its drag is {drag}, {ratio} times that of linear theory."
    )


def _surface_panels(wake: _Stage) -> list[Panel]:
    layer = "eta" if "eta" in wake.grid.layers else "linear"
    whose = "exact" if wake.geometry.is_linearised else "true" if layer == "eta" else "linear"
    if wake.geometry.is_linearised:
        lines = {"exact": _FULL | {"name": "exact η"}, "waves": _RAYS, "difference": _DIFFERENCE}
        about = "The difference is the waveless hump over the source, plus the waves' error."
    else:
        lines = {"eta": _FULL, "linear": _LINEAR}
        about = "Linear theory is the same body in a stream that it does not disturb."
    return [
        Panel(
            "wake surface",
            f"The {whose} surface",
            "The stream runs along +x. Heights are stretched to fill the box.",
            sea.surface(wake.grid, layer, wake.eta),
            wide=True,
        ),
        Panel(
            "elevation map",
            f"The {whose} surface from above",
            "The waves, and the hump over the body. The dotted line is the cut.",
            wake.map(layer),
            is_map=True,
        ),
        Panel(
            "cut",
            f"Along y = {signed(wake.view.cut, 'g')}",
            about if wake.view.waves != "full" or "eta" in lines else "",
            wake.cut("cut", lines),
        ),
    ]


def _wave_panels(wake: _Stage) -> list[Panel]:
    panels, with_rays = [], wake.has_saddles and wake.view.waves != "full"
    if wake.has_hump:
        caption = "The first terms of the series in ε are taken away, and they hold no wave."
        figure = wake.map("remainder")
        panels.append(
            Panel("waves map", "The waves, without the hump", caption, figure, is_map=True)
        )
    if with_rays:
        caption = "Each has its leading-order amplitude, and switches on smoothly across its line."
        figure = wake.map("waves", "remainder" if "remainder" in wake.grid.layers else "")
        panels.append(Panel("asymptotic map", "Asymptotic waves", caption, figure, is_map=True))
        lines = {"exact": _FULL | {"name": "exact η − series"}, "waves": _RAYS}
        figure = wake.cut("remainder", lines | {"difference": _DIFFERENCE})
    elif wake.has_hump:
        figure = wake.cut("cut", {"remainder": _FULL | {"name": "η − series"}})
    else:
        return []
    caption = "The cut again, with the series in ε subtracted up to its smallest term."
    return [*panels, Panel("remainder", "The waves switching on", caption, figure, len(panels) > 1)]


def quantities(view: Wake | Fluid, result: Solution, depth: float) -> Findings:
    """The speed, the heights and the drag, in metres and newtons if a velocity is given."""
    known, layers, epsilon = result.quantities, result.grids["wake"].layers, view.epsilon_at(depth)
    metres = " m" if view.velocity else ""
    rows = [
        ("Froude number, on the least depth", f"{np.sqrt(epsilon / depth):.5g}"),
        ("Linear wavelength without tension, 2πε", f"{2 * np.pi * epsilon:.4g}{metres}"),
    ]
    if "eta" in layers:
        ends = (style.measured(end(layers["eta"]), known.get("error")) for end in (np.max, np.min))
        rows += zip(
            ("Highest η on the map", "Lowest η"), (end + metres for end in ends), strict=True
        )
    for layer, label in ("remainder", "without the hump"), ("waves", "from the rays"):
        if top := sea.peak(layers.get(layer), 0):
            rows.append((f"Largest wave {label}", f"{top:.3g}{metres}"))
    if top := sea.peak(layers.get("size"), 0):
        rows.append(("Largest exp(−Re χ/ε) on the map", f"{top:.4g}"))
    for name, label in ("drag", "Wave drag"), ("linear drag", "Wave drag by linear theory"):
        if name in known:
            error = known.get(f"{name} error")
            rows.append(
                (
                    f"{label}, over ρU²",
                    style.measured(known[name], error) + metres + "²" * bool(metres),
                )
            )
            if force := known.get(f"{name} in newtons"):
                rows.append(
                    (label, f"{style.measured(force, error and error * force / known[name])} N")
                )
    rows += [(label, form.format(known[name])) for name, label, form in _OTHERS if name in known]
    return Findings("The wake", ("Quantity", "Value"), tuple(rows))


_OTHERS = (
    ("density", "Density of the water", "{:g} kg/m³"),
    ("strength reached", "Share of the body's strength that was solved", "{:.1%}"),
    ("steepness", "Greatest slope", "{:.3g}"),
    ("hump terms", "Terms of the series in the hump", "{:.0f}"),
    ("terms removed", "Terms of the series subtracted on the cut", "{:.0f}"),
    ("relative error", "Largest error of the asymptotic waves there", "{:.1%}"),
)
