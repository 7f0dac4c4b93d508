"""The three-dimensional geometries and their parameters."""

import math
from dataclasses import replace

from stokesweb.case import algorithms, elements, waves
from stokesweb.case.elements import WEAKEST, SourceTable, depth_of, half_width
from stokesweb.case.schema import Geometry, Parameter, Values
from stokesweb.errors import InputError
from stokesweb.parameters.kinds import Choice, Integer, Number, Point, spell_number

STAGNATION = 3 * math.sqrt(3) * math.pi
"""The |δ|/h² at which the flow past a source first stagnates on the real surface."""

_FINEST = 640  # grid points along a side, shared among the elements
_SLACK = 1e-9  # a limit typed in decimal is inside the range, whatever the rounding of a ratio


def _in_depths(values: Values, count: float) -> float:
    return float(f"{count * depth_of(values):.12g}")


def _strength_span(values: Values) -> tuple[float, float]:
    """Sources or sinks, whichever the value is: a slider must not pass through δ = 0."""
    weak, strong = (math.copysign(ratio * values["h"] ** 2, values["delta"]) for ratio in (0.04, 6))
    return min(weak, strong), max(weak, strong)


def _default_extent(values: Values) -> float:
    """The divergent wave switches on some seven depths downstream, so its views look further."""
    return half_width(values, 12 if values["view"] in ("singulant", "wake") else 6)


def _count(values: Values) -> int:
    return len(elements.merged(values["sources"])) if "sources" in values else 1


DEPTH = Parameter(
    "h",
    "h",
    "Depth",
    "How far the body's centre lies below the surface.",
    Number(1e-3, 1e3),
    0.5,
    "body",
)
STRENGTH = Parameter(
    "delta",
    "δ",
    "Strength",
    "Negative for a source, positive for a sink. |δ|/h² runs from 0.0001 to 16.32.",
    Number(-1e8, 1e8),
    -0.3,
    "body",
    slider=_strength_span,
)
RADIUS = Parameter(
    "radius",
    "a",
    "Radius",
    "From 0.02 depths up to the depth, where the sphere would break the surface.",
    Number(2e-5, 1e3),
    lambda values: _in_depths(values, 0.4),
    "body",
    slider=lambda values: (_in_depths(values, 0.05), _in_depths(values, 0.9)),
)
SOURCES = Parameter(
    "sources",
    "",
    "Elements",
    "Each has a place (x, y), a depth h and a strength δ: negative for a source.",
    SourceTable(),
    elements.PRESETS["Rankine body"],
    "body",
)
TENSION = Parameter(
    "tension",
    "T",
    "Surface tension",
    "Bond/Fr⁴. From 1/4 upwards the stream carries no steady waves.",
    Number(0, 0.249),
    0.0,
    "body",
)
_VIEWS = {"rays": "Rays", "singulant": "Singulant", "wake": "Wake", "fluid": "In the fluid"}
VIEW = Parameter(
    "view",
    "",
    "View",
    "What to compute and draw.",
    Choice(_VIEWS),
    "rays",
    "view",
)
EXTENT = Parameter(
    "extent",
    "",
    "Window",
    "Half-width of the window, from 0.5 depths to 40 beyond the body.",
    Number(5e-4, 1e5),
    _default_extent,
    "view",
    {"view": tuple(_VIEWS)},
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
    "0 is the surface. A negative level, above the body's centre, slices the fluid.",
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
    Integer(16, _FINEST),
    lambda values: int(max(16, min(200, 300 // max(1, _count(values))))),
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
ELEMENT = Parameter(
    "element",
    "",
    "Element",
    "Each element has its own waves. This one's are shown.",
    Integer(1, elements.MOST_ROWS),
    1,
    "display",
    {"view": ("singulant",)},
)
CAMERA = Parameter(
    "camera", "", "Camera", "Where the 3D view is seen from.", Point(3, 1e3), None, "pointer"
)
PICK = Parameter(
    "pick", "", "Picked point", "The point whose ray is lit.", Point(2, 1e5), None, "pointer"
)


def _refuse(values: Values, key: str, reason: str) -> InputError:
    return InputError({key: f"{key} = {spell_number(values[key])} {reason}"})


def _check_between(values: Values, key: str, low: float, high: float, meaning: str) -> None:
    slack = _SLACK * depth_of(values)
    if key in values and not low - slack <= values[key] <= high + slack:
        where = f"is out of range at depth {depth_of(values):g}."
        raise _refuse(values, key, f"{where} Allowed: {low:g} to {high:g} ({meaning}).")


def _check_in_depths(values: Values, key: str, low: float, high: float) -> None:
    span = _in_depths(values, low), _in_depths(values, high)
    _check_between(values, key, *span, f"{low:g} to {high:g} depths")


def _check_settings(values: Values) -> None:
    """The rules that every three-dimensional geometry shares."""
    widths = _in_depths(values, 0.5), half_width(values, 40)
    _check_between(values, "extent", *widths, "0.5 depths to 40 beyond the body")
    _check_in_depths(values, "epsilon", 0.02, 2)
    _check_in_depths(values, "z", -0.99, 0)
    count = _count(values)
    for key, most in (("element", count), ("grid", _FINEST // count)):
        if values.get(key, 0) > most:
            raise _refuse(values, key, f"is too large for {count} elements. Allowed: up to {most}.")
    if values["tension"] and values["view"] == "series":
        raise _refuse(values, "tension", "is not part of view=series. Allowed there: 0.")
    if values["tension"] and (method := values.get("method", "continuation")) != "continuation":
        raise _refuse(values, "tension", f"is not part of method={method}. Allowed there: 0.")
    waves.check(values)
    algorithms.check(values)


def _check_linear(values: Values) -> None:
    if values["delta"] == 0:
        raise _refuse(
            values,
            "delta",
            "leaves a uniform stream, with no singularity and no waves. "
            "Allowed: negative for a source, positive for a sink.",
        )
    _check_settings(values)


def _check_sphere(values: Values) -> None:
    if values["radius"] >= values["h"]:
        rim = math.sqrt(values["radius"] ** 2 - values["h"] ** 2)
        raise _refuse(
            values,
            "radius",
            f"with h = {values['h']:g} breaks the surface, within {rim:.4g} of x = 0, y = 0. "
            f"Allowed: less than {values['h']:g}.",
        )
    _check_in_depths(values, "radius", 0.02, 1)
    _check_settings(values)


def _check_sources(values: Values) -> None:
    elements.check(values)
    _check_settings(values)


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


def _lone_source(strength: Parameter, method: Parameter) -> tuple[Parameter, ...]:
    view = replace(VIEW, kind=Choice(_VIEWS | {"series": "Series check"}))
    return _rows((DEPTH, strength), view, method, *algorithms.rows_for(method), *waves.ROWS)


def _rows(
    body: tuple[Parameter, ...], view: Parameter, method: Parameter, *more: Parameter
) -> tuple[Parameter, ...]:
    shared = (EXTENT, EPSILON, method, FAMILIES, LINES, LEVEL, GRID)
    return (*body, TENSION, view, *shared, *more, VERTICAL, CAMERA, PICK)


_WAKE_ROWS = tuple(row for row in waves.ROWS if "wake" in row.when["view"])

GEOMETRIES = (
    Geometry(
        "source",
        "Source (3D)",
        "A point source or sink of any strength under a uniform stream. Its rays are curved.",
        _lone_source(STRENGTH, _offering("shooting")),
        _check_source,
    ),
    Geometry(
        "linear-source",
        "Linearised source (3D)",
        "A source so weak that it leaves the stream uniform. Its rays are straight.",
        _lone_source(
            replace(STRENGTH, help="Scales the waves. It does not move the rays.", slider=None),
            _offering("mesh"),
        ),
        _check_linear,
    ),
    Geometry(
        "sphere",
        "Sphere (3D)",
        "A submerged sphere, represented by a doublet and one image.",
        _rows((replace(DEPTH, default=1.0), RADIUS), VIEW, METHOD, *_WAKE_ROWS),
        _check_sphere,
    ),
    Geometry(
        "sources",
        "Sources and sinks (3D)",
        "A body built from up to 32 sources and sinks, anywhere below the surface.",
        _rows((SOURCES,), VIEW, METHOD, *_WAKE_ROWS, ELEMENT),
        _check_sources,
    ),
)
