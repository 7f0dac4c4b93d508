"""The settings of the dissertation's two three-dimensional algorithms."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from stokesweb.case.schema import Parameter, Values
from stokesweb.errors import BadValueError, InputError
from stokesweb.parameters.kinds import (
    Choice,
    Integer,
    Kind,
    Number,
    Point,
    read_number,
    spell_number,
)

MOST_SHOTS = 120_000
"""The most first guesses that shooting may try: nodes² × choices × kinds of line."""
MOST_HITS = 5000

_SLACK = 1e-9  # a limit typed in decimal is inside the range, whatever the rounding of a ratio
_NARROWEST = 1e-6  # of the mesh, in depths
_IN_DEPTHS = {
    "rho": (1e-6, 0.2),
    "re_s": (-100, 100),
    "im_s": (-100, 100),
    "reach": (1, 1e4),
    "miss": (1e-11, 0.1),
}
_PI = re.compile(r"(.*?)\*?\s*pi(?:\s*/\s*([1-9]\d{0,2}))?", re.ASCII)


def spell_angle(angle: float) -> str:
    """A simple multiple of pi where that is exact, and otherwise radians."""
    top, bottom = Fraction(angle / math.pi).limit_denominator(64).as_integer_ratio()
    if not top or top / bottom * math.pi != angle:
        return spell_number(angle)
    return f"{'' if top == 1 else top}pi" + (f"/{bottom}" if bottom > 1 else "")


@dataclass(frozen=True)
class Angles:
    """Distinct angles in [0, 2π), separated by semicolons."""

    most: int

    def read(self, text: str) -> tuple[float, ...]:
        parts = re.split(r";|(?<=pi),|,(?=\s*pi)", text.lower().replace("π", "pi"))
        if len(parts) > self.most:
            raise BadValueError(f"holds {len(parts)} angles")
        return tuple(sorted({self._angle(part.strip()) for part in parts}))

    def _angle(self, text: str) -> float:
        if match := _PI.fullmatch(text):
            factor = match[1] + "1" if match[1] in ("", "-", "−") else match[1]
            angle = read_number(factor) / int(match[2] or 1) * math.pi
        else:
            angle = read_number(text)
        if not 0 <= angle < 2 * math.pi:
            raise BadValueError("is out of range")
        return angle

    def spell(self, value: tuple[float, ...]) -> str:
        return ";".join(map(spell_angle, value))

    @property
    def allowed(self) -> str:
        return f"up to {self.most} angles from 0 to below 2pi, such as 0;pi/2;3.5"


class Span(Point):
    """The two ends of a closed interval."""

    def read(self, text: str) -> tuple[float, ...]:
        ends = super().read(text)
        if ends is None or ends[0] >= ends[1]:
            raise BadValueError("is not an interval")
        return ends

    @property
    def allowed(self) -> str:
        return f"two numbers low,high within ±{self.limit:g}, the first below the second"


class Start(NamedTuple):
    """The discrete choices in a ray's first state. Branch 1 is the plus sign, and 2 the minus."""

    branch_y: int
    branch: int
    nu: float = 0.0
    theta: float = 0.0


def starts(values: Values) -> list[Start]:
    """Every combination that the settings allow."""
    branches = (
        (1, 2) if values[key] == "both" else (int(values[key]),) for key in ("branch_y", "branch")
    )
    every = product(*branches, values.get("nu", (0.0,)), values.get("theta", (0.0,)))
    wanted = values.get("signs", "both")
    return [
        Start(*each)
        for each in every
        if wanted in ("both", "same" if each[0] == each[1] else "opposite")
    ]


def _depths(values: Values, count: float) -> float:
    return float(f"{count * values['h']:.12g}")


def _about_zero(count: float) -> Callable[[Values], tuple[float, float]]:
    return lambda values: (-_depths(values, count), _depths(values, count))


def _row(
    methods: str, key: str, symbol: str, label: str, about: str, kind: Kind, default: Any
) -> Parameter:
    when = {"method": tuple(methods.split())}
    return Parameter(key, symbol, label, about, kind, default, "method", when)


def _for_both(row: Parameter, **for_shooting: Any) -> tuple[Parameter, Parameter]:
    return row, replace(row, when={"method": ("shooting",)}, **for_shooting)


_BRANCHES = Choice({"both": "Both", "1": "1 (plus)", "2": "2 (minus)"})

ROWS: tuple[Parameter, ...] = (
    _row(
        *("shooting", "rho", "ρ", "Starting distance"),
        "Rays start with χ = 0, this far from the singular curve in x and in y.",
        Number(1e-9, 200),
        lambda values: _depths(values, 0.03),
    ),
    _row(
        *("shooting", "nu", "ν", "Angles in x"),
        "x₀ = s + ρ exp(iν). Separate angles by semicolons.",
        Angles(4),
        (0.0, math.pi),
    ),
    _row(
        *("shooting", "theta", "ϑ", "Angles in y"),
        "y₀ = ±i√(s² + h²) + ρ exp(iϑ).",
        Angles(4),
        (0.0, math.pi),
    ),
    _row(
        *("mesh shooting", "branch_y", "", "Branch of y₀"),
        "The sign in y₀ = ±i√(s² + h²).",
        _BRANCHES,
        "both",
    ),
    _row(
        *("mesh shooting", "branch", "", "Branch of p₀"),
        "The sign of ∂χ/∂x at the start.",
        _BRANCHES,
        "both",
    ),
    _row(
        *("shooting", "signs", "", "Pairs of branches"),
        "The same signs give cases B and D; opposite signs give A and C.",
        Choice({"both": "All", "same": "Same signs", "opposite": "Opposite signs"}),
        "both",
    ),
    *_for_both(
        _row(
            *("mesh", "re_s", "", "Mesh in Re s"),
            "From, to. Rays start near x = s.",
            Span(2, 1e5),
            _about_zero(2),
        ),
        default=_about_zero(6),
    ),
    *_for_both(
        _row(*("mesh", "im_s", "", "Mesh in Im s"), "From, to.", Span(2, 1e5), _about_zero(4)),
        default=_about_zero(6),
    ),
    *_for_both(
        _row(
            *("mesh", "nodes", "", "Mesh nodes"),
            "Along each side of the mesh.",
            Integer(2, 1001),
            321,
        ),
        kind=Integer(2, 200),
        default=20,
    ),
    _row(
        *("shooting", "refinements", "", "Refinements"),
        "The most times that the mesh is halved around the successful values of s.",
        Integer(0, 8),
        3,
    ),
    _row(
        *("shooting", "target", "", "Hits wanted"),
        "No further refinement begins once there are this many.",
        Integer(1, MOST_HITS),
        400,
    ),
    _row(
        *("mesh shooting", "reach", "", "Bound on |x|"),
        "A ray stops when its complex (x, y) is this far from the origin.",
        Number(1e-3, 1e7),
        lambda values: _depths(values, 200),
    ),
    _row(
        *("shooting", "bound", "", "Bound on |p|"),
        "A ray stops when |∇χ| passes this, as it does near a stagnation point.",
        Number(1, 1e12),
        1e3,
    ),
    _row(
        *("shooting", "tolerance", "", "Tolerance"),
        "The relative error allowed in each step of a ray.",
        Number(1e-12, 1e-3),
        1e-9,
    ),
    *_for_both(
        _row(
            *("mesh", "miss", "μ", "Largest miss"),
            "A ray lands if |Im x| + |Im y| falls below this.",
            Number(1e-14, 100),
            lambda values: _depths(values, 1e-8 if values["lines"] == "stokes" else 5e-3),
        ),
        help="A ray lands if |Im x| + |Im y| and |Im φ| fall below this.",
        default=lambda values: _depths(values, 1e-8),
    ),
)


def rows_for(method: Parameter) -> list[Parameter]:
    """The rows of the algorithms that a geometry's ``method`` row offers."""
    assert isinstance(method.kind, Choice)
    return [
        replace(row, when={"method": (name,)})
        for name in method.kind.options
        for row in ROWS
        if row.applies({"method": name})
    ]


def check(values: Values) -> None:
    """Raise `InputError` for settings that do not suit the depth or each other."""
    if "nodes" not in values:
        return
    for key in (key for key in _IN_DEPTHS if key in values):
        _check_in_depths(values, key)
    for key in ("re_s", "im_s"):
        if values[key][1] - values[key][0] < _depths(values, _NARROWEST):
            given, least = ",".join(map(spell_number, values[key])), _depths(values, _NARROWEST)
            message = f"{key} = {given} is too narrow. Allowed: a width of at least {least:g}."
            raise InputError({key: message})
    count = len(starts(values))
    if not count:
        branches = f"branch_y = {values['branch_y']} and branch = {values['branch']}"
        message = f"signs = {values['signs']} leaves no rays with {branches}. Allowed: both."
        raise InputError({"signs": message})
    count *= 2 if values["lines"] == "both" else 1
    if values["method"] == "shooting" and count * values["nodes"] ** 2 > MOST_SHOTS:
        message = (
            f"nodes = {values['nodes']} with {count} combinations of branches, angles and lines "
            f"asks for over {MOST_SHOTS} shots. Allowed: up to {math.isqrt(MOST_SHOTS // count)}."
        )
        raise InputError({"nodes": message})


def _check_in_depths(values: Values, key: str) -> None:
    low, high = _IN_DEPTHS[key]
    numbers = values[key] if isinstance(values[key], tuple) else (values[key],)
    if not all(
        low - abs(low) * _SLACK <= number / values["h"] <= high * (1 + _SLACK) for number in numbers
    ):
        given = ",".join(map(spell_number, numbers))
        span = f"{_depths(values, low):g} to {_depths(values, high):g}"
        allowed = f"Allowed: {span} ({low:g} to {high:g} depths)."
        raise InputError(
            {key: f"{key} = {given} is out of range at h = {values['h']:g}. {allowed}"}
        )
