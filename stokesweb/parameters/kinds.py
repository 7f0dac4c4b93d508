"""The kinds of value that a parameter takes, each with its reader and its canonical spelling."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any, ClassVar, SupportsFloat

import numpy as np

from stokesweb.errors import BadValueError

SLACK = 1e-9
"""Relative. A limit typed in decimal is inside its range, whatever the rounding of a ratio."""

_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–﹣－", "-"))
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_PI = re.compile(r"(.*?)\*?\s*pi(?:\s*/\s*([1-9]\d{0,2}))?", re.ASCII)
_MOST_ITEMS = 1000  # taken from an iterable: more than any kind allows, so the excess is refused


def _tidy(text: str) -> str:
    # A link may spell a trailing space as "+".
    return text.translate(_DASHES).strip().rstrip("+").strip().lower()


def read_number(text: str) -> float:
    """A finite number as people type it: ``0.8``, ``0,8``, ``.8``, ``8e-1``, ``− 0.8``."""
    tidy = re.sub(r"^\+*\s*(-?)\s*", r"\1", _tidy(text))
    if _THOUSANDS.fullmatch(tidy):
        raise BadValueError(
            f"is ambiguous: write {tidy.replace(',', '')} or {tidy.replace(',', '.')}"
        )
    if not _NUMBER.fullmatch(tidy):
        raise BadValueError("is not a number")
    value = float(tidy.replace(",", "."))
    if not math.isfinite(value):
        raise BadValueError("is too large")
    if value == 0 and re.search("[1-9]", tidy.partition("e")[0]):
        raise BadValueError("is too small")
    return value + 0.0  # no negative zero


def spell_number(value: float) -> str:
    """The shortest text that reads back as exactly this number."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def spell_angle(angle: float) -> str:
    """A simple multiple of pi where that is exact, and otherwise radians."""
    top, bottom = Fraction(angle / math.pi).limit_denominator(64).as_integer_ratio()
    if not top or top / bottom * math.pi != angle:
        return spell_number(angle)
    return f"{'' if top == 1 else top}pi" + (f"/{bottom}" if bottom > 1 else "")


def rounded(value: float, digits: int = 12) -> float:
    """To so many significant digits. Twelve clear a product of its round-off."""
    return float(f"{value:.{digits}g}")


def as_text(value: object, separators: str = "") -> str:
    """A Python value as it would be typed, with one separator for each level of nesting."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, complex) and separators == ",":
        value = value.real, value.imag
    if isinstance(value, str | bytes | bool):
        return str(value)
    if separators and isinstance(value, Iterable) and not isinstance(value, Mapping):
        items = (as_text(item, separators[1:]) for item in islice(value, _MOST_ITEMS))
        return separators[0].join(items)
    if isinstance(value, SupportsFloat) and not np.shape(value):  # type: ignore[call-overload]
        try:
            return spell_number(float(value))
        except (OverflowError, TypeError, ValueError):
            return f"an unusable {type(value).__name__}"
    return str(value)


class Kind(ABC):
    """How the values of a parameter are read, written and described."""

    separators: ClassVar[str] = ""
    """Between the items of a value that has several, the outermost first."""

    @abstractmethod
    def read(self, text: str) -> Any:
        """The value. Raises `BadValueError`."""

    def spell(self, value: Any) -> str:
        """The canonical text."""
        return str(value)

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What may be given, as a phrase."""

    def text_of(self, value: object) -> str:
        """Any Python value as text for `read`, so that keywords and links are checked alike."""
        return as_text(value, self.separators)

    def same(self, one: Any, other: Any) -> bool:
        """Whether two values mean the same."""
        return bool(one == other)


@dataclass(frozen=True)
class Number(Kind):
    """A real number in a closed range."""

    low: float
    high: float

    def read(self, text: str) -> float:
        value = read_number(text)
        if not self.low <= value <= self.high:
            raise BadValueError("is out of range")
        return value

    def spell(self, value: float) -> str:
        return spell_number(value)

    @property
    def allowed(self) -> str:
        return f"a number from {self.low:g} to {self.high:g}"


class Integer(Number):
    """A whole number in a closed range."""

    def read(self, text: str) -> int:
        value = super().read(text)
        if value != int(value):
            raise BadValueError("is not a whole number")
        return int(value)

    @property
    def allowed(self) -> str:
        return f"a whole number from {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few names. ``options`` maps each to the label that the page shows."""

    options: Mapping[str, str]

    def read(self, text: str) -> str:
        name = _tidy(text).lstrip("+")
        if name not in self.options:
            raise BadValueError("is not a choice here")
        return name

    @property
    def allowed(self) -> str:
        return ", ".join(self.options)


@dataclass(frozen=True)
class Coordinates(Kind):
    """Numbers separated by commas, or by semicolons beside decimal commas."""

    size: int
    limit: float

    separators = ","

    def read(self, text: str) -> tuple[float, ...]:
        if not text.strip():
            raise BadValueError("is empty")
        parts = text.split(";" if ";" in text else ",")
        if len(parts) != self.size:
            raise BadValueError(f"does not hold {self.size} numbers")
        return tuple(Number(-self.limit, self.limit).read(part) for part in parts)

    def spell(self, value: tuple[float, ...]) -> str:
        return ",".join(map(spell_number, value))

    @property
    def allowed(self) -> str:
        return f"{self.size} numbers within ±{self.limit:g}, separated by commas"


class Interval(Coordinates):
    """The two ends of a closed interval."""

    def read(self, text: str) -> tuple[float, ...]:
        ends = super().read(text)
        if ends[0] >= ends[1]:
            raise BadValueError("is not an interval")
        return ends

    @property
    def allowed(self) -> str:
        return f"two numbers low,high within ±{self.limit:g}, the first below the second"


@dataclass(frozen=True)
class Points(Kind):
    """Points x,y of the complex plane, separated by semicolons. None if there are none."""

    most: int
    point: Coordinates

    separators = ";,"

    def read(self, text: str) -> tuple[tuple[float, ...], ...] | None:
        points = tuple(self.point.read(part) for part in text.split(";") if part.strip())
        if len(points) > self.most:
            raise BadValueError(f"holds {len(points)} points")
        return points or None

    def spell(self, value: tuple[tuple[float, ...], ...]) -> str:
        return ";".join(map(self.point.spell, value))

    @property
    def allowed(self) -> str:
        return f"up to {self.most} points x,y within ±{self.point.limit:g}, separated by semicolons"


@dataclass(frozen=True)
class Angles(Kind):
    """Distinct angles in [0, 2π), separated by semicolons."""

    most: int

    separators = ";"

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
