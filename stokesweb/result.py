"""Frozen results and their JSON form.

In JSON a complex number is ``[re, im]`` and a missing value is ``null``.
"""

from typing import Any, NamedTuple, get_args

import msgspec
import numpy as np
from numpy.typing import NDArray

from stokesweb._version import __version__

FORMAT = 1

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]


class _Record(msgspec.Struct, frozen=True, eq=False):
    def __post_init__(self) -> None:
        for value in msgspec.structs.astuple(self):
            for item in value.values() if isinstance(value, dict) else (value,):
                if isinstance(item, np.ndarray):
                    item.flags.writeable = False


class Curve(_Record, frozen=True, kw_only=True):
    """Solved points of one line: on the real surface in 3D, in the complex plane x + iy in 2D."""

    family: str
    kind: str
    """``stokes``, ``anti-stokes``, or ``switching`` where one wave switches another on."""
    x: Reals
    y: Reals
    chi: Reals
    """Re χ, except on an anti-Stokes line, where it is Im χ."""
    residuals: Reals
    residual: float
    """The largest of ``residuals``."""
    ends: tuple[str, str]
    """Why the curve stops at its first point and at its last."""
    standing: str = ""
    """What is known, and what is not, about the wave on this curve."""
    z: float = 0.0
    alpha: Complexes | None = None
    """In 3D, the angle on the singular curve from which each point's ray starts."""
    sector: int | None = None
    element: int | None = None
    """In 3D, which of the body's elements the rays come from, counting from 1."""
    columns: dict[str, Reals] = {}
    """Further values at each point."""


class Ray(_Record, frozen=True, kw_only=True):
    """A path in complex (x, y), from the singular curve."""

    family: str
    kind: str
    x: Complexes
    y: Complexes
    chi: Complexes
    end: str


class Hit(_Record, frozen=True, kw_only=True):
    """One ray's landing on the real surface, found by itself rather than along a curve."""

    x: float
    y: float
    chi: float
    residual: float
    kind: str = "stokes"
    label: str = ""
    s: complex | None = None
    family: str | None = None
    """The nearest converged curve; ``distance`` is how far away it is."""
    distance: float | None = None


class Crossing(_Record, frozen=True, kw_only=True):
    """Where a Stokes line meets the physical surface (2D) or the axis y = 0 (3D)."""

    at: float
    chi: float
    family: str
    residual: float
    element: int | None = None


class Mark(_Record, frozen=True, kw_only=True):
    """A named point, such as a singularity."""

    kind: str
    label: str
    x: float
    y: float


class Grid(_Record, frozen=True, kw_only=True):
    """Named layers of shape (len(y), len(x)). NaN is a blank."""

    x: Reals
    y: Reals
    layers: dict[str, Reals]
    legends: dict[str, tuple[str, ...]] = {}
    """For a layer of codes, what each code means."""


class Table(_Record, frozen=True, kw_only=True):
    """Named arrays of one shape."""

    columns: dict[str, Reals]


class Wave(_Record, frozen=True, kw_only=True):
    """One wave at one point, without its conjugate twin. If ``chi`` is None, ``note`` says why."""

    name: str
    chi: complex | None
    on: bool | None
    residual: float | None = None
    note: str = ""


class Probe(_Record, frozen=True, kw_only=True):
    """The waves at one point of the real surface."""

    x: float
    y: float
    waves: tuple[Wave, ...]
    eta: float | None = None
    """The exact elevation at ``epsilon``, where one is known."""
    epsilon: float | None = None
    singulants: tuple[complex, ...] = ()


class Result(_Record, frozen=True, kw_only=True):
    """Everything that one query computes. docs/results.md describes the fields."""

    format: int = FORMAT
    version: str = __version__
    query: str
    warnings: tuple[str, ...] = ()
    tolerances: dict[str, float] = {}
    curves: tuple[Curve, ...] = ()
    hits: tuple[Hit, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    rays: tuple[Ray, ...] = ()
    marks: tuple[Mark, ...] = ()
    grids: dict[str, Grid] = {}
    tables: dict[str, Table] = {}
    quantities: dict[str, float] = {}
    parts: "tuple[Result, ...]" = ()
    """In a sweep, the lines and crossings at each value."""
    pinned: "Result | None" = None
    """The lines and crossings of the case that ``pin`` names."""

    def to_json(self) -> str:
        """The result as strict JSON."""
        return encode(self)

    @classmethod
    def from_json(cls, text: str | bytes) -> "Result":
        """Read what `to_json` wrote. Raises `ValueError` for anything else."""
        try:
            found = msgspec.json.decode(text, type=_Header).format
            if found != FORMAT:
                raise ValueError(f"This result has format {found}; this release reads {FORMAT}.")
            return msgspec.json.decode(text, type=cls, dec_hook=_decode)
        except (msgspec.DecodeError, RecursionError) as error:
            raise ValueError(f"This is not a stokesweb result, or it is damaged: {error}") from None


class Picked(NamedTuple):
    """What a click on a result shows. It is worked out on demand and never saved."""

    probe: Probe
    rays: tuple[Ray, ...]


class Snapshot(NamedTuple):
    """All that a solver has found so far. The last snapshot holds the result."""

    result: Result
    fraction: float
    doing: str


class _Header(msgspec.Struct):
    format: int


def encode(value: object) -> str:
    """Strict JSON for records, arrays and complex numbers, and containers of them."""
    return msgspec.json.encode(value, enc_hook=_encode).decode()


def _encode(value: Any) -> Any:
    array = np.asarray(value)
    if array.dtype.kind == "O":
        raise NotImplementedError(f"{type(value)} has no JSON form")
    if array.dtype.kind == "c":
        array = np.stack([array.real, array.imag], axis=-1)
    return array.tolist()


def _decode(kind: Any, value: Any) -> Any:
    array = np.array(value, dtype=np.float64)
    if kind is not complex and get_args(get_args(kind)[1]) == (np.float64,):
        return array
    if array.size and array.shape[-1:] != (2,):
        raise ValueError("a complex number must be a pair")
    pairs = array.view(np.complex128).reshape(array.shape[:-1] if array.size else 0)
    return complex(pairs) if kind is complex else pairs
