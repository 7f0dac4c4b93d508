"""A wake's numbers, as a table."""

import numpy as np

from stokesweb.plotting import sea, style
from stokesweb.plotting.report import Findings
from stokesweb.plotting.style import signed
from stokesweb.records import Solution
from stokesweb.views import Fluid, Wake

_OTHERS = (
    ("density", "Density of the water", "{:g} kg/m³"),
    ("strength reached", "Share of the body's strength that was solved", "{:.1%}"),
    ("height ratio", "Height from the rays over the full height, downstream on the cut", "{:.3f}"),
    ("phase error", "Their error in phase, positive downstream", "{:.2f} rad"),
    ("steepness", "Greatest slope", "{:.3g}"),
    ("hump terms", "Terms of the series in the hump", "{:.0f}"),
    ("terms removed", "Terms of the series subtracted on the cut", "{:.0f}"),
    ("relative error", "Largest error of the asymptotic waves there", "{:.1%}"),
)


def quantities(view: Wake | Fluid, result: Solution, depth: float) -> Findings:
    """The speed, the heights and the drag, in metres and newtons if a velocity is given."""
    known, layers, epsilon = result.quantities, result.grids["wake"].layers, view.epsilon_at(depth)
    metres = " m" if view.velocity else ""
    rows = [
        ("Froude number, on the least depth", f"{np.sqrt(epsilon / depth):.5g}"),
        ("Linear wavelength without tension, 2πε", f"{2 * np.pi * epsilon:.4g}{metres}"),
    ]
    if "eta" in layers:
        cut = result.tables["cut"].columns if "cut" in result.tables else {}
        sampled = np.append(layers["eta"], cut.get("eta", cut.get("exact", [])))
        ends = (f"{signed(end(sampled), '.3g')}{metres}" for end in (np.min, np.max))
        rows.append(("Range of η at the points drawn", " to ".join(ends)))
    if "error" in known:
        rows.append(("Estimated error of η", signed(known["error"], ".1g") + metres))
    for layer, label in ("remainder", "without the hump"), ("waves", "from the rays"):
        if top := sea.peak(layers.get(layer), 0):
            rows.append((f"Largest wave {label}", f"{top:.3g}{metres}"))
    if "waves" not in layers and (top := sea.peak(layers.get("size"), 0)):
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
