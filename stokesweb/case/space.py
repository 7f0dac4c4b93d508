"""The three-dimensional geometries and their parameters."""

import math
from dataclasses import replace

from stokesweb.case import algorithms, waves
from stokesweb.case.errors import InputError
from stokesweb.case.kinds import Choice, Integer, Number, Point, spell_number
from stokesweb.case.schema import Geometry, Parameter, Values

WEAKEST = 1e-4
STAGNATION = 3 * math.sqrt(3) * math.pi
"""The |δ|/h² at which the flow past a source first stagnates on the real surface."""

_SLACK = 1e-9  # a limit typed in decimal is inside the range, whatever the rounding of a ratio


def _in_depths(values: Values, count: float) -> float:
    return float(f"{count * values['h']:.12g}")


DEPTH = Parameter(
    "h", "h", "Depth", "How far the source lies below the surface.", Number(1e-3, 1e3), 0.5, "body"
)
STRENGTH = Parameter(
    "delta",
    "δ",
    "Strength",
    "Negative for a source, positive for a sink. |δ|/h² runs from 0.0001 to 16.32.",
    Number(-1e8, 1e8),
    -0.3,
    "body",
)
VIEW = Parameter(
    "view",
    "",
    "View",
    "What to compute and draw.",
    Choice(
        {
            "rays": "Rays",
            "singulant": "Singulant",
            "wake": "Wake",
            "fluid": "In the fluid",
            "series": "Series check",
        }
    ),
    "rays",
    "view",
)
EXTENT = Parameter(
    "extent",
    "",
    "Window",
    "Half-width of the window, from 0.5 to 40 depths.",
    Number(5e-4, 4e4),
    lambda values: _in_depths(values, 6),
    "view",
)
EPSILON = Parameter(
    "epsilon",
    "ε",
    "Froude number squared",
    "Waves have length 2πε and size exp(−χ/ε). From 0.02 to 2 depths.",
    Number(2e-5, 2e3),
    lambda values: _in_depths(values, 0.25),
    "view",
    {"view": ("wake", "fluid")},
    anywhere=True,
    slider=lambda values: (_in_depths(values, 0.05), _in_depths(values, 0.6)),
)
METHOD = Parameter(
    "method",
    "",
    "Method",
    "Continuation gives converged curves. The other is the dissertation's algorithm.",
    Choice({"continuation": "Continuation"}),
    "continuation",
    "method",
    {"view": ("rays",)},
)
_CONTINUATION = {"method": ("continuation",)}
FAMILIES = Parameter(
    "families",
    "",
    "Families",
    "Only the leading curve is known to switch waves on.",
    Choice({"all": "All", "leading": "Leading only", "exhaustive": "With fragments"}),
    "all",
    "view",
    _CONTINUATION,
)
LINES = Parameter(
    "lines",
    "",
    "Lines",
    "χ is real and positive on a Stokes line, and imaginary on an anti-Stokes line.",
    Choice({"stokes": "Stokes", "anti-stokes": "Anti-Stokes", "both": "Both"}),
    "stokes",
    "view",
    {"view": ("rays",)},
)
LEVEL = Parameter(
    "z",
    "z",
    "Level",
    "0 is the surface. A negative level, above the source, slices the fluid.",
    Number(-1e3, 0),
    0.0,
    "view",
    _CONTINUATION,
)
GRID = Parameter(
    "grid",
    "",
    "Grid",
    "Points along each side of the map.",
    Integer(16, 640),
    200,
    "method",
    {"view": ("singulant", "wake", "fluid")},
)
VERTICAL = Parameter(
    "vertical",
    "",
    "Vertical axis",
    "The other imaginary part colours the rays.",
    Choice({"im-y": "Im y", "im-x": "Im x"}),
    "im-y",
    "display",
    {"view": ("rays",)},
)
CAMERA = Parameter(
    "camera", "", "Camera", "Where the 3D view is seen from.", Point(3, 1e3), None, "pointer"
)
PICK = Parameter(
    "pick", "", "Picked point", "The point whose ray is lit.", Point(2, 1e5), None, "pointer"
)


def _refuse(values: Values, key: str, reason: str) -> InputError:
    return InputError({key: f"{key} = {spell_number(values[key])} {reason}"})


def _check_in_depths(values: Values, key: str, low: float, high: float) -> None:
    if key in values and not low - _SLACK <= values[key] / values["h"] <= high + _SLACK:
        span = f"{_in_depths(values, low):g} to {_in_depths(values, high):g}"
        allowed = f"Allowed: {span} ({low:g} to {high:g} depths)."
        raise _refuse(values, key, f"is out of range at h = {values['h']:g}. {allowed}")


def _check_linear(values: Values) -> None:
    if values["delta"] == 0:
        raise _refuse(
            values,
            "delta",
            "leaves a uniform stream, with no singularity and no waves. "
            "Allowed: negative for a source, positive for a sink.",
        )
    _check_in_depths(values, "extent", 0.5, 40)
    _check_in_depths(values, "epsilon", 0.02, 2)
    _check_in_depths(values, "z", -0.99, 0)
    waves.check(values)
    algorithms.check(values)


def _check_source(values: Values) -> None:
    area = values["h"] ** 2
    ratio = abs(values["delta"]) / area
    if ratio and not WEAKEST * (1 - _SLACK) <= ratio < STAGNATION:
        why = (
            "the flow stagnates on the surface and the theory does not apply"
            if ratio >= STAGNATION
            else "the solver is untested; geometry=linear-source is that limit"
        )
        raise _refuse(
            values,
            "delta",
            f"with h = {values['h']:g} gives |δ|/h² = {ratio:.6g}, where {why}. Allowed: |δ|/h² "
            f"from {WEAKEST:g} to {STAGNATION:.4g}, so |delta| from {WEAKEST * area:.4g} "
            f"to {16.32 * area:.6g}.",
        )
    _check_linear(values)


def _offering(name: str) -> Parameter:
    return replace(METHOD, kind=Choice({"continuation": "Continuation", name: name.title()}))


def _rows(strength: Parameter, view: Parameter, method: Parameter) -> tuple[Parameter, ...]:
    return (
        *(DEPTH, strength, view, EXTENT, EPSILON, method, FAMILIES, LINES, LEVEL, GRID),
        *(*algorithms.rows_for(method), *waves.ROWS, VERTICAL, CAMERA, PICK),
    )


GEOMETRIES = (
    Geometry(
        "source",
        "Source (3D)",
        "A point source or sink of any strength under a uniform stream. Its rays are curved.",
        _rows(STRENGTH, VIEW, _offering("shooting")),
        _check_source,
    ),
    Geometry(
        "linear-source",
        "Linearised source (3D)",
        "A source so weak that it leaves the stream uniform. Its rays are straight.",
        _rows(
            replace(STRENGTH, help="Scales the waves. It does not move the rays."),
            VIEW,
            _offering("mesh"),
        ),
        _check_linear,
    ),
)
