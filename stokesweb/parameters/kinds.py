"""The kinds of value that a parameter takes, each with its reader and its canonical spelling."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from stokesweb.errors import BadValueError

_DASHES = str.maketrans(dict.fromkeys("−‐‑‒–﹣－", "-"))
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)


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


class Kind(Protocol):
    """How the values of a parameter are read, written and described."""

    def read(self, text: str) -> Any:
        """The value. Raises `BadValueError`."""

    def spell(self, value: Any) -> str:
        """The canonical text."""

    @property
    def allowed(self) -> str:
        """What may be given, as a phrase."""


@dataclass(frozen=True)
class Number:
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
class Choice:
    """One of a few names. ``options`` maps each to the label that the page shows."""

    options: Mapping[str, str]

    def read(self, text: str) -> str:
        name = _tidy(text).lstrip("+")
        if name not in self.options:
            raise BadValueError("is not a choice here")
        return name

    def spell(self, value: str) -> str:
        return value

    @property
    def allowed(self) -> str:
        return ", ".join(self.options)


@dataclass(frozen=True)
class Point:
    """Coordinates separated by commas, or by semicolons beside decimal commas. Empty is None."""

    size: int
    limit: float

    def read(self, text: str) -> tuple[float, ...] | None:
        if not text.strip():
            return None
        parts = text.split(";" if ";" in text else ",")
        if len(parts) != self.size:
            raise BadValueError(f"does not hold {self.size} numbers")
        return tuple(Number(-self.limit, self.limit).read(part) for part in parts)

    def spell(self, value: tuple[float, ...] | None) -> str:
        return ",".join(spell_number(number) for number in value or ())

    @property
    def allowed(self) -> str:
        return f"{self.size} numbers within ±{self.limit:g}, separated by commas"
