"""The two-dimensional geometries and their parameters."""

from dataclasses import dataclass, replace

from stokesweb.case.schema import Geometry, Parameter, Values
from stokesweb.case.space import LINES
from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.parameters.formula import FASTEST, SLOWEST, Expression, surface_fault
from stokesweb.parameters.kinds import Choice, Integer, Number, Point, spell_number

FAINTEST = 1e-6
"""The least |δ| or |b/c − 1|. Below it, round-off blurs a singularity with its neighbour."""

_SLACK = 1e-9  # a limit typed in decimal is inside the range, whatever the rounding of a ratio


@dataclass(frozen=True)
class Points:
    """Points x,y of the complex plane, separated by semicolons. Empty is None."""

    most: int
    point: Point

    def read(self, text: str) -> tuple[tuple[float, ...], ...] | None:
        points = tuple(filter(None, map(self.point.read, text.split(";"))))
        if len(points) > self.most:
            raise BadValueError(f"holds {len(points)} points")
        return points or None

    def spell(self, value: tuple[tuple[float, ...], ...] | None) -> str:
        return ";".join(map(self.point.spell, value or ()))

    @property
    def allowed(self) -> str:
        return f"up to {self.most} points x,y within ±{self.point.limit:g}, separated by semicolons"


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


FOOT = Parameter(
    "b",
    "b",
    "Inner corner",
    "The flow stagnates at ξ = −b. The step goes up if b > c, and down if b < c.",
    Number(1e-3, 1e3),
    2.0,
    "body",
)
CORNER = Parameter(
    "c",
    "c",
    "Outer corner",
    "The speed is infinite at ξ = −c. The depth changes by the factor √(c/b).",
    Number(1e-3, 1e3),
    1.0,
    "body",
)
RISE = Parameter(
    "delta",
    "δ",
    "Strength",
    "The speed goes from 1 to 1 + δ/2: a step up if δ > 0, and down if −2 < δ < 0.",
    Number(-1e3, 1e3),
    1.0,
    "body",
)
SPEED = Parameter(
    "speed",
    "φₓ",
    "Surface speed",
    "A formula in x, positive on the real axis, such as 1.5 + 0.5 tanh(x/2).",
    Expression(),
    Expression().read("1 + 0.5/(1 + x^2)"),
    "body",
)
HINTS = Parameter(
    "singularities",
    "",
    "Missed points",
    "Roughly where the search missed a singular point x + iy, as x,y;x,y.",
    Points(16, Point(2, 1e3)),
    None,
    "method",
)
TENSION = Parameter(
    "tension",
    "T",
    "Surface tension",
    "Bond/Fr⁴. Above 0 there are capillary waves and turning points.",
    Number(0, 10),
    0.0,
    "body",
)
EXTENT = Parameter(
    "extent",
    "",
    "Window",
    "Half-width of the window on the complex plane.",
    Number(0.1, 60),
    6.0,
    "view",
)
METHOD = Parameter(
    "method",
    "",
    "Method",
    "Continuation gives converged lines. The other two are the dissertation's algorithms.",
    Choice({"continuation": "Continuation", "integral": "Integral", "charpit": "Charpit"}),
    "continuation",
    "method",
)
_MARCHED = {"method": ("integral", "charpit")}
RADIUS = Parameter(
    "rho",
    "ρ",
    "Starting distance",
    "Rays start this far from the singularity, with χ = 0.",
    Number(1e-7, 1),
    0.01,
    "method",
    _MARCHED,
)
_SETTINGS = (
    Parameter(
        "divisions",
        "n",
        "Divisions of π",
        "Rays start at the 2n angles ν = jπ/n, the set Θₙ.",
        Integer(1, 64),
        16,
        "method",
        _MARCHED,
    ),
    Parameter(
        "branch",
        "",
        "Branch",
        "The sign of dχ/dx = ±ik at the start.",
        Choice({"both": "Both", "1": "1 (plus)", "2": "2 (minus)"}),
        "both",
        "method",
        _MARCHED,
    ),
    Parameter(
        "bound",
        "",
        "Bound on |p|",
        "A ray stops when |dχ/dx| passes this, as it does near a stagnation point.",
        Number(1, 1e12),
        1e3,
        "method",
        _MARCHED,
    ),
    Parameter(
        "tolerance",
        "",
        "Tolerance",
        "The relative error allowed in each step of a ray.",
        Number(1e-12, 1e-3),
        1e-9,
        "method",
        _MARCHED,
    ),
)
_LINES = replace(LINES, when={})


def _check_step(values: Values) -> None:
    b, c = values["b"], values["c"]
    if abs(b / c - 1) < FAINTEST * (1 - _SLACK):
        why = "there is no step, and so no singularity" if b == c else "round-off hides the step"
        message = (
            f"b = {spell_number(b)} with c = {spell_number(c)}: {why}. Allowed: b > c (a step up) "
            f"or b < c (a step down), with |b/c − 1| at least {FAINTEST:g}."
        )
        raise InputError({"b": message})


def _check_smooth_step(values: Values) -> None:
    delta = values["delta"]
    if delta <= -2:
        why = "makes the flow stagnate on the surface, where the theory does not apply"
    elif delta == 0:
        why = "leaves a uniform stream, with no singularity and no waves"
    elif min(abs(delta), 2 + delta) < FAINTEST * (1 - _SLACK):
        why = f"is too close to {round(delta)} to compute with"
    else:
        return
    allowed = f"Allowed: above -2 and up to 1000, at least {FAINTEST:g} away from -2 and from 0."
    raise InputError({"delta": f"delta = {spell_number(delta)} {why}. {allowed}"})


def refuse_speed(values: Values, fault: str) -> InputError:
    """The error for a formula that reads well but is not the speed of a stream."""
    allowed = f"Allowed: a smooth real speed from {SLOWEST:g} to {FASTEST:g} across the window."
    return InputError({"speed": f"speed = {quote(values['speed'].text)} {fault}. {allowed}"})


def _check_formula(values: Values) -> None:
    if fault := surface_fault(values["speed"].tree, values["extent"]):
        raise refuse_speed(values, fault)


def _step_extent(values: Values) -> float:
    """Enough to hold both corners and the crossing, which a step down moves upstream."""
    return _rounded(max(2 * values["b"], 7 * values["c"] - 6 * values["b"]))


def _step_radius(values: Values) -> float:
    return _rounded(max(1e-7, 0.01 * min(1, values["c"], abs(values["b"] - values["c"]))))


def _rise_radius(values: Values) -> float:
    return _rounded(max(1e-7, 0.01 * min(1, 2 * abs(values["delta"]))))


GEOMETRIES = (
    Geometry(
        "step",
        "Step (2D)",
        "A channel whose bottom has a rectangular step, mapped to the upper half of the ξ-plane.",
        (
            *(FOOT, CORNER, TENSION),
            replace(EXTENT, kind=Number(1e-4, 1e4), default=_step_extent),
            *(_LINES, METHOD, replace(RADIUS, default=_step_radius), *_SETTINGS),
        ),
        _check_step,
    ),
    Geometry(
        "smooth-step",
        "Smooth step (2D)",
        "A stream over a column of sources or sinks, with one streamline taken as the bottom.",
        (RISE, TENSION, EXTENT, _LINES, METHOD, replace(RADIUS, default=_rise_radius), *_SETTINGS),
        _check_smooth_step,
    ),
    Geometry(
        "formula",
        "Typed speed (2D)",
        "Any flow, given by its speed along the flat surface. Its singularities are searched for.",
        (
            *(SPEED, TENSION, replace(EXTENT, kind=Number(0.01, 1e3))),
            *(_LINES, METHOD, RADIUS, *_SETTINGS, HINTS),
        ),
        _check_formula,
    ),
    Geometry(
        "airy",
        "Airy function",
        "The first example of Stokes switching: Ai(x) decays on one side and waves on the other.",
        (
            replace(EXTENT, kind=Number(1, 40), default=10.0),
            replace(_LINES, default="both"),
            replace(
                METHOD,
                help="There is no flow, so the dissertation's algorithms do not apply.",
                kind=Choice({"continuation": "Continuation"}),
            ),
        ),
    ),
)
