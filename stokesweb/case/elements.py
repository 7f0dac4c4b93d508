"""The table of sources and sinks: its text, and the elements that it stands for."""

import math
from collections.abc import Sequence
from functools import lru_cache

from stokesweb.case.schema import Values
from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.parameters.kinds import Number, spell_number
from stokesweb.physics.potential import Element, stagnation_point

Row = tuple[float, float, float, float]

COLUMNS = {
    "x": Number(-1e5, 1e5),
    "y": Number(-1e5, 1e5),
    "h": Number(1e-3, 1e3),
    "delta": Number(-1e8, 1e8),
}
MOST_ROWS = 32
WEAKEST = 1e-4
"""The least |δ|/h² for which the solver is tested."""

PRESETS: dict[str, tuple[Row, ...]] = {
    "Rankine body": ((-1, 0, 1, -1), (1, 0, 1, 1)),
    "Slender hull": ((-3, 0, 1, -0.5), (-1.5, 0, 1, -0.25), (1.5, 0, 1, 0.25), (3, 0, 1, 0.5)),
    "Twin hull": ((-2, -1, 1, -0.5), (2, -1, 1, 0.5), (-2, 1, 1, -0.5), (2, 1, 1, 0.5)),
}

_SPREAD = 30  # the largest |x|, |y| or h, in units of the least depth
_COINCIDENT = 1e-9  # depths


class SourceTable:
    """Rows of x, y, h and δ: numbers separated by commas, and rows by semicolons."""

    allowed = f"1 to {MOST_ROWS} rows, as x,y,h,delta;x,y,h,delta;… with decimal points"

    def read(self, text: str) -> tuple[Row, ...]:
        lines = [line for line in text.split(";") if line.strip(" +")]
        if not 1 <= len(lines) <= MOST_ROWS:
            raise BadValueError(f"has {len(lines)} rows")
        return tuple(read_row(line.split(","), number) for number, line in enumerate(lines, 1))

    def spell(self, value: Sequence[Row]) -> str:
        return ";".join(",".join(map(spell_number, row)) for row in value)


def read_row(cells: Sequence[str], number: int) -> Row:
    """One row from its cells, in the order of `COLUMNS`. Raises `BadValueError`."""
    if len(cells) != len(COLUMNS):
        raise BadValueError(f"has {len(cells)} values in row {number}, not {len(COLUMNS)}")
    values = []
    for cell, (name, kind) in zip(cells, COLUMNS.items(), strict=True):
        try:
            values.append(kind.read(cell))
        except BadValueError as error:
            fault = f"has {name} = {quote(cell)} in row {number}, which {error}"
            raise BadValueError(f"{fault} ({name} is {kind.allowed})") from None
    x, y, h, delta = values
    return x, y, h, delta


def depth_of(values: Values) -> float:
    """The least depth of a three-dimensional body, which is its unit of length."""
    return float(min(row[2] for row in values["sources"]) if "sources" in values else values["h"])


def half_width(values: Values, depths: float) -> float:
    """The half-width of a window that leaves this many depths around every element."""
    rows = values.get("sources") or [(0, 0, values["h"], 0)]
    return float(f"{max(max(abs(x), abs(y)) + depths * h for x, y, h, _ in rows):.12g}")


def merged(rows: Sequence[Row]) -> list[Row]:
    """Rows at one place as a single row, without any whose strengths cancel."""
    places: dict[tuple[float, float, float], list[float]] = {}
    for x, y, h, delta in rows:
        same = (place for place in places if math.dist(place, (x, y, h)) <= _COINCIDENT * h)
        places.setdefault(next(same, (x, y, h)), []).append(delta)
    return [
        (*place, math.fsum(strengths))
        for place, strengths in places.items()
        if abs(math.fsum(strengths)) > 1e-12 * max(map(abs, strengths))
    ]


def elements_of(rows: Sequence[Row], scale: float) -> tuple[Element, ...]:
    """The merged rows, in units of ``scale``."""
    return tuple(
        Element(x / scale, y / scale, h / scale, delta / scale**2 / (2 * math.pi))
        for x, y, h, delta in merged(rows)
    )


def check(values: Values) -> None:
    """Raise `InputError` for a table that the theory or the solver does not cover."""
    if fault := _fault(values["sources"], depth_of(values)):
        raise InputError({"sources": f"sources {fault}"})


@lru_cache(maxsize=256)
def _fault(rows: tuple[Row, ...], depth: float) -> str | None:
    if not merged(rows):
        return "has no strength: every δ is zero or cancels. Allowed: at least one source or sink."
    for x, y, h, delta in merged(rows):
        where = f"at x = {x:g}, y = {y:g}, h = {h:g}"
        if abs(delta) / h**2 < WEAKEST * (1 - 1e-9):
            return (
                f"has |δ|/h² = {abs(delta) / h**2:.3g} {where}, where the solver is untested. "
                f"Allowed: {WEAKEST:g} or more."
            )
        if max(abs(x), abs(y), h) > _SPREAD * depth:
            return (
                f"has an element {where}, too far out for the least depth, {depth:g}. "
                f"Allowed: |x|, |y| and h up to {_SPREAD * depth:g} ({_SPREAD} times that depth)."
            )
    if place := stagnation_point(elements_of(rows, depth)):
        x, y = (round(value, 6) * depth for value in place)
        return (
            f"makes the flow stagnate on the surface at x = {x:z.4g}, y = {y:z.4g}, where the "
            "theory does not apply. Allowed: weaker or deeper elements."
        )
    return None
