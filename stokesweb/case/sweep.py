"""The parameters of a sweep, and the values that it steps through."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from stokesweb.case.schema import Geometry, Parameter, Values
from stokesweb.case.space import FAMILIES, LEVEL
from stokesweb.errors import InputError
from stokesweb.parameters.kinds import Choice, Integer, Kind, Number, spell_number

MOST_POINTS = 64
SHARED = ("extent", "families", "z", "singularities")
"""What a sweep hands on to each of its parts, besides the body."""

_SWEEPING = {"view": ("sweep",)}
_FIRST_CHOICE = {"source": "delta", "sphere": "radius"}
_PLANE_VIEW = Parameter(
    "view",
    "",
    "View",
    "What to compute and draw.",
    Choice({"plane": "Complex plane"}),
    "plane",
    "view",
)


class _Automatic(Number):
    """A number, or None if the text is empty."""

    def read(self, text: str) -> float | None:  # type: ignore[override]
        return super().read(text) if text.strip() else None

    def spell(self, value: float | None) -> str:
        return "" if value is None else super().spell(value)


def _depths(values: Values) -> tuple[float, float]:
    """From half the depth to twice it, as far as the body's strength allows."""
    h, least, most = values["h"], 1e-3, 1e3
    if "radius" in values:
        least, most = values["radius"] / 0.7, 45 * values["radius"]
    elif values["geometry"] == "source":
        least, most = (math.sqrt(abs(values["delta"]) / ratio) for ratio in (6, 2e-4))
    low, high = float(f"{max(h / 2, least):.3g}"), float(f"{min(2 * h, most):.3g}")
    return min(h, low), max(h, high)


def _strengths(values: Values) -> tuple[float, float]:
    """Of the sign that δ has, since δ = 0 has no waves."""
    if "h" not in values:
        return (-0.1, -1.9) if values["delta"] < 0 else (0.25, 3.25)
    unit = math.copysign(values["h"] ** 2, values["delta"])
    return 1e-4 * unit, 4 * unit


def _corner(key: str, other: str) -> Callable[[Values], tuple[float, float]]:
    """On the side of the other corner where this one is, since b = c is no step."""

    def span(values: Values) -> tuple[float, float]:
        near, far = (1.2, 3.6) if values[key] > values[other] else (0.9, 0.3)
        return near * values[other], far * values[other]

    return span


_SPANS: dict[str, Callable[[Values], tuple[float, float]]] = {
    "h": _depths,
    "delta": _strengths,
    "radius": lambda values: (0.05 * values["h"], 0.5 * values["h"]),
    "b": _corner("b", "c"),
    "c": _corner("c", "b"),
    "tension": lambda _: (0, 0.24),
}


def _default_spacing(values: Values) -> str:
    is_law = (values["geometry"], values["sweep"]) == ("source", "delta")
    return "log" if is_law and _one_sign(values) else "linear"


def _one_sign(values: Values) -> bool:
    return bool(min(values["from"], values["to"]) > 0 or max(values["from"], values["to"]) < 0)


def _default_frame(values: Values) -> int:
    """The value nearest to the swept parameter's own."""
    if values["spacing"] == "log" and not _one_sign(values):
        return 1
    gaps = [abs(value - values[values["sweep"]]) for value in steps(values)]
    return gaps.index(min(gaps)) + 1


def _row(key: str, label: str, about: str, kind: Kind, default: object) -> Parameter:
    return Parameter(key, "", label, about, kind, default, "view", _SWEEPING)


def _rows(geometry: str, numbers: dict[str, Number], labels: dict[str, str]) -> list[Parameter]:
    def end(index: int) -> Callable[[Values], float]:
        def default(values: Values) -> float:
            kind, value = numbers[values["sweep"]], _SPANS[values["sweep"]](values)[index]
            return float(f"{min(max(value, kind.low), kind.high):.12g}")

        return default

    first, anything = _FIRST_CHOICE.get(geometry, next(iter(labels))), Number(-1e8, 1e8)
    swept = "The parameter to vary. Its own field only suggests the range."
    spacings = Choice({"linear": "Linear", "log": "Logarithmic"})
    settings = [
        _row("sweep", "Sweep", swept, Choice(labels), first),
        _row("from", "From", "The first value.", anything, end(0)),
        _row("to", "To", "The last value.", anything, end(1)),
        _row("points", "Values", "How many, with both ends.", Integer(2, MOST_POINTS), 13),
        _row("spacing", "Spacing", "Equal steps, or equal ratios.", spacings, _default_spacing),
    ]
    frame = Parameter(
        "frame",
        "",
        "Value shown",
        "Slide through the sweep's curves.",
        Integer(1, MOST_POINTS),
        _default_frame,
        "display",
        _SWEEPING,
        slider=lambda values: (1, values["points"]),
    )
    return [*settings, frame]


def _handed_on(rows: list[Parameter]) -> list[Parameter]:
    """The settings of the parts, with the defaults that suit a sweep."""
    extent = next(row for row in rows if row.key == "extent")
    assert isinstance(extent.kind, Number)
    window = replace(
        extent,
        help="Half-width of the window. Left empty, it follows the body.",
        kind=_Automatic(extent.kind.low, extent.kind.high),
        default=None,
    )
    named = replace(FAMILIES, kind=Choice({"leading": "Leading only", "all": "All"}))
    more = [replace(named, default="leading"), LEVEL] if LEVEL in rows else []
    return [replace(row, when=_SWEEPING) for row in (window, *more)]


def sweepable(geometry: Geometry) -> Geometry:
    """The geometry with a sweep among its views, if its body has a number to sweep."""
    body = [row for row in geometry.parameters if row.group == "body"]
    numbers = {row.key: row.kind for row in body if isinstance(row.kind, Number)}
    if not numbers:
        return geometry
    rest = [row for row in geometry.parameters if row.group != "body"]
    if rest[0].key == "view":
        view = rest.pop(0)
    else:
        view, own = _PLANE_VIEW, ("extent", "lines", "method")
        rest = [replace(r, when={"view": ("plane",)}) if r.key in own else r for r in rest]
    assert isinstance(view.kind, Choice)
    view = replace(view, kind=Choice({**view.kind.options, "sweep": "Sweep"}))
    labels = {row.key: f"{row.label} {row.symbol}" for row in body if row.key in numbers}
    added = (*_rows(geometry.name, numbers, labels), *_handed_on(rest))
    return replace(geometry, parameters=(*body, view, *added, *rest))


def steps(values: Values) -> list[float]:
    """The swept parameter's values. Those between the ends are rounded to 12 digits."""
    first, last, count = values["from"], values["to"], values["points"] - 1
    shares = [Fraction(index, count) for index in range(1, count)]
    if values["spacing"] == "log":
        sizes = (abs(first) ** float(1 - share) * abs(last) ** float(share) for share in shares)
        between = [math.copysign(size, first) for size in sizes]
    else:  # in exact decimals, so that a value which should be 0 is 0
        start, stop = Fraction(repr(first)), Fraction(repr(last))
        between = [float(start + (stop - start) * share) for share in shares]
    return [first, *(float(f"{value:.12g}") for value in between), last]


def check(values: Values, read_part: Callable[[float], object]) -> None:
    """Raise `InputError` for a bad range, or for a value at which ``read_part`` raises it."""
    first, last = (f"{key} = {spell_number(values[key])}" for key in ("from", "to"))
    if values["spacing"] == "log" and not _one_sign(values):
        allowed = "Allowed: linear, or two ends of one sign."
        raise InputError({"spacing": f"spacing = log cannot join {first} and {last}. {allowed}"})
    swept, faults = steps(values), {}
    for value in swept:
        try:
            read_part(value)
        except InputError as error:
            faults[value] = error
    if faults:
        raise _blame(values, swept, faults)
    if abs(swept[-1] - swept[0]) <= 1e-9 * abs(swept[0]):
        allowed = "Allowed: ends that differ by more than 1 part in 1e9."
        raise InputError({"to": f"{last} with {first} leaves nothing to sweep. {allowed}"})
    if values["frame"] > values["points"]:
        beyond = f"frame = {values['frame']} is beyond the sweep"
        raise InputError({"frame": f"{beyond}. Allowed: 1 to {values['points']}."})


def _blame(values: Values, swept: list[float], faults: dict[float, InputError]) -> InputError:
    """The error under the key that the user should change."""
    errors, name = [faults.get(value) for value in swept], values["sweep"]
    if errors[0] and name not in errors[0].problems and len(set(map(str, errors))) == 1:
        return errors[0]  # the swept parameter has no part in it
    for key, error in (("from", errors[0]), ("to", errors[-1])):
        if error:
            end = f"{key} = {spell_number(values[key])} cannot end a sweep of {name}"
            return InputError({key: f"{end}: {error}"})
    value, error = next(iter(faults.items()))
    start = f"points = {values['points']} puts {name} = {spell_number(value)} in the sweep"
    return InputError({"points": f"{start}: {error}"})
