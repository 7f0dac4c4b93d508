"""Frozen results and their JSON form.

In JSON a complex number is ``[re, im]`` and a missing value is ``null``.
"""

import json
import re
from collections import deque
from collections.abc import Iterator
from enum import IntEnum, StrEnum
from typing import Annotated, Any, NamedTuple, Self, get_args

import msgspec
import numpy as np

from stokesweb._version import __version__
from stokesweb.errors import InputError, quote
from stokesweb.numerics.arrays import Complexes, Reals

FORMAT = 1

_KINDS = ("stokes", "anti-stokes", "switching")
_MOST_NAMES = 256  # of columns and layers, since each is a column of the whole CSV file
_TAG = re.compile("<[a-z/!]|%{", re.IGNORECASE)  # plotly would interpret these in a name


class Record(msgspec.Struct, frozen=True, eq=False):
    def __post_init__(self) -> None:
        for value in msgspec.structs.astuple(self):
            for item in value.values() if isinstance(value, dict) else (value,):
                if isinstance(item, np.ndarray):
                    item.flags.writeable = False

    def __repr__(self) -> str:
        shown = (f"{name}={_brief(value)}" for name, value in msgspec.structs.asdict(self).items())
        return f"{type(self).__name__}({', '.join(shown)})"


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        return f"<{' × '.join(map(str, value.shape))} numbers>"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {_brief(item)}' for key, item in value.items())}}}"
    return repr(value)


class Activity(StrEnum):
    """Whether a wave switches on across a curve."""

    YES = "yes"
    NO = "no"
    UNDECIDED = "undecided"

    def __repr__(self) -> str:
        return repr(self.value)


class Curve(Record, frozen=True, kw_only=True):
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
    reasons: tuple[str, ...] = ()
    """The same two, as names that a program can test."""
    active: Activity = Activity.UNDECIDED
    standing: str = ""
    """The evidence for ``active``, and how far it goes."""
    z: float = 0.0
    alpha: Complexes | None = None
    """In 3D, the angle on the singular curve from which each point's ray starts."""
    sector: int | None = None
    element: int | None = None
    """In 3D, which of the body's elements the rays come from, counting from 1."""
    columns: dict[str, Reals] = {}
    """Further values at each point."""


class Ray(Record, frozen=True, kw_only=True):
    """A path in complex (x, y), from the singular curve."""

    family: str
    kind: str
    x: Complexes
    y: Complexes
    chi: Complexes
    end: str


class Hit(Record, frozen=True, kw_only=True):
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


class Crossing(Record, frozen=True, kw_only=True):
    """Where a Stokes line meets the physical surface (2D) or the axis y = 0 (3D)."""

    at: float
    chi: float
    family: str
    residual: float
    element: int | None = None


class Mark(Record, frozen=True, kw_only=True):
    """A named point, such as a singularity."""

    kind: str
    label: str
    x: float
    y: float


class Grid(Record, frozen=True, kw_only=True):
    """Named layers of shape (len(y), len(x)). NaN is a blank."""

    x: Reals
    y: Reals
    layers: dict[str, Reals]
    legends: dict[str, tuple[str, ...]] = {}
    """For a layer of codes, what each code means."""


class Table(Record, frozen=True, kw_only=True):
    """Named arrays of one shape."""

    columns: dict[str, Reals]


class Outcome(IntEnum):
    """The codes in the column ``outcome`` of a table of drag."""

    SOLVED = 0
    NOT_FOUND = 1
    OUT_OF_RANGE = 2
    NOT_TRIED = 3


class Wave(Record, frozen=True, kw_only=True):
    """One wave at one point, without its conjugate twin. If ``chi`` is None, ``note`` says why."""

    name: str
    chi: complex | None
    on: bool | None
    amplitude: complex | None = None
    """The A of Re[A exp(−χ/ε)], where a speed is given and a formula is known."""
    residual: float | None = None
    note: str = ""


class Probe(Record, frozen=True, kw_only=True):
    """The waves at one point of the real surface."""

    x: float
    y: float
    waves: tuple[Wave, ...]
    eta: float | None = None
    """The height of the surface at ``epsilon``, where that is known, and its estimated error."""
    error: float | None = None
    epsilon: float | None = None
    singulants: tuple[complex, ...] = ()


class Probed(NamedTuple):
    points: list[Probe]
    warnings: tuple[str, ...]


class Solution(Record, frozen=True, kw_only=True):
    """Everything that one case computes. docs/results.md describes the fields."""

    format: int = FORMAT
    version: str = __version__
    query: str = ""
    """The canonical query. Solvers leave it empty, for whoever runs them to fill in."""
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
    parts: "tuple[Solution, ...]" = ()
    """In a sweep, the lines and crossings at each value."""
    pinned: "Solution | None" = None
    """The lines and crossings of the case that ``pin`` names."""

    def to_json(self) -> str:
        """The result as strict JSON."""
        return encode(self)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a saved result. Raises `InputError` for a damaged or newer file, or any other."""
        try:
            text = _decoded(text)
            header = msgspec.json.decode(text, type=_Header)
        except (ValueError, RecursionError):
            problem = "The file is not a stokesweb result in JSON, or it is cut short or damaged."
            raise InputError({"file": problem}) from None
        if header.format != FORMAT:
            reason = f"it has format {header.format}, and this release reads format {FORMAT}"
            raise refusal(reason, header.version, newer=header.format > FORMAT)
        try:
            result = msgspec.json.decode(text, type=cls, dec_hook=_decode)
        except (ValueError, RecursionError) as error:
            raise refusal(str(error).replace("`", "")[:200], header.version) from None
        if fault := next(_faults(result), None):
            raise refusal(fault, header.version)
        return result


class Picked(NamedTuple):
    """What a click on a result shows. It is worked out on demand and never saved."""

    probe: Probe
    rays: tuple[Ray, ...]


class Snapshot(NamedTuple):
    """All that a solver has found so far. The last snapshot holds the result."""

    result: Solution
    fraction: float
    doing: str


def finish(snapshots: Iterator[Snapshot]) -> Solution:
    """Run a solver to its end."""
    return deque(snapshots, maxlen=1)[0].result


class _Header(msgspec.Struct):
    format: Annotated[int, msgspec.Meta(ge=0, le=2**31)]
    version: str = ""


def refusal(reason: str, version: str, *, newer: bool = False) -> InputError:
    """Why a file that was written by ``version`` cannot be opened."""
    if newer or _release(version) > _release(__version__):
        start = f"The file needs a newer stokesweb than {__version__} (it is from {quote(version)})"
    else:
        start = "The file is damaged"
    return InputError({"file": f"{start}: {reason.rstrip('.')}."})


def _release(version: str) -> list[int]:
    return [int(part) for part in re.findall("[0-9]{1,9}", version)[:3]]


def _decoded(text: str | bytes) -> str:
    """Editors add a byte-order mark, and PowerShell redirects into UTF-16."""
    if not isinstance(text, str):
        text = text.decode(json.detect_encoding(text))
    return text.removeprefix("\ufeff")


def outline(result: Solution) -> Solution:
    """A result without its rays and maps, which are most of its size."""
    tables = {name: result.tables[name] for name in ("sweep", "drag") if name in result.tables}
    return msgspec.structs.replace(result, rays=(), grids={}, tables=tables, quantities={})


def members(result: Solution) -> dict[str, Solution]:
    """A result under the name "", a sweep's parts by number, and what is pinned with its parts."""
    found = {}
    for name, whole in (("", result), ("pinned", result.pinned)):
        if whole:
            found[name] = whole
            found |= {f"{name} {n}".strip(): part for n, part in enumerate(whole.parts, 1)}
    return found


def _faults(result: Solution) -> Iterator[str]:
    """What is wrong with a result whose fields each have the right type."""
    names: set[str] = set()
    for name, member in members(result).items():
        if (name and member.pinned) or (name not in ("", "pinned") and member.parts):
            yield f"part {name} has parts of its own"
        yield from (f"in part {name}, " * bool(name) + fault for fault in _own_faults(member))
        names.update(*(grid.layers for grid in member.grids.values()))
        names.update(*(table.columns for table in member.tables.values()))
        names.update(*(curve.columns for curve in member.curves))
    if len(names) > _MOST_NAMES:
        yield f"it has more than {_MOST_NAMES} different columns and layers"
    if any(map(_TAG.search, [*names, *result.grids, *result.tables])):
        yield "it has markup in the name of a table, grid, column or layer"


def _own_faults(result: Solution) -> Iterator[str]:
    if not result.version or not re.fullmatch(r"\w[\w%&=,;.~-]*", result.query, re.ASCII):
        yield "it has no version or no canonical query"
    for field in ("curves", "hits", "crossings", "rays", "marks"):
        for number, record in enumerate(getattr(result, field)):
            yield from (f"{field}[{number}] {fault}" for fault in _record_faults(record))
    for name, grid in result.grids.items():
        shapes = {layer.shape for layer in grid.layers.values()}
        if (grid.x.ndim, grid.y.ndim) != (1, 1) or shapes != {(grid.y.size, grid.x.size)}:
            yield f"the layers of grid {quote(name)} do not match its x and y"
    for name, table in result.tables.items():
        if len({column.shape for column in table.columns.values()}) > 1:
            yield f"the columns of table {quote(name)} differ in shape"


def _record_faults(record: Record) -> Iterator[str]:
    fields = msgspec.structs.asdict(record)
    if isinstance(record, Curve | Ray | Hit) and record.kind not in _KINDS:
        yield f"has the unknown kind {quote(record.kind)}"
    if any(_TAG.search(fields.get(name) or "") for name in ("family", "kind", "label")):
        yield "has markup in its name"
    values = [*fields.values(), *fields.get("columns", {}).values()]
    shapes = {value.shape for value in values if isinstance(value, np.ndarray)}
    if len(shapes) > 1 or any(len(shape) != 1 or shape == (0,) for shape in shapes):
        yield "does not have one entry for each point in each of its lists"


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
    array = _numbers(value)
    if kind is not complex and get_args(get_args(kind)[1]) == (np.float64,):
        return array
    if (array.size and array.shape[-1] != 2) or (kind is complex and array.shape != (2,)):
        raise ValueError("a complex number must be a pair")
    pairs = array.view(np.complex128).reshape(array.shape[:-1] if array.size else 0)
    return complex(pairs) if kind is complex else pairs


def _numbers(value: Any) -> Reals:
    """Unlike numpy, this takes no text or truth value for a number."""
    nested = isinstance(value, list) and value and isinstance(value[0], list)
    try:
        rows = msgspec.convert(value, list[list[float | None]] if nested else list[float | None])
        return np.array(rows, dtype=np.float64)
    except ValueError:
        raise ValueError("expected a list of numbers, or rows of equal length") from None
