"""A table of sources and sinks, as text or as Python's arrays and frames."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from os import PathLike
from typing import Any, Protocol, runtime_checkable

import numpy as np

from stokesweb.errors import BadValueError, quote
from stokesweb.parameters.kinds import Kind, Number, as_text, spell_number

Row = tuple[float, float, float, float]

COLUMNS = {
    "x": Number(-1e5, 1e5),
    "y": Number(-1e5, 1e5),
    "h": Number(1e-3, 1e3),
    "delta": Number(-1e8, 1e8),
}
HEADINGS = {name: name for name in COLUMNS} | {"depth": "h", "δ": "delta", "strength": "delta"}
"""The column that each heading names."""
MOST_ROWS = 32

_FILE = re.compile(r"\.(csv|tsv|txt|xlsx?)$", re.IGNORECASE)


@runtime_checkable
class _Frame(Protocol):
    """A table with named columns, such as a DataFrame of pandas or polars."""

    @property
    def columns(self) -> Iterable[Any]: ...

    def __getitem__(self, name: Any) -> Any: ...


@runtime_checkable
class _Keyed(Protocol):
    """A dict, or a Series of pandas."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


@runtime_checkable
class _NamedRow(Protocol):
    def _asdict(self) -> dict[str, Any]: ...


class SourceTable(Kind):
    """Rows of x, y, h and δ: numbers separated by commas, and rows by semicolons."""

    @property
    def allowed(self) -> str:
        return f"1 to {MOST_ROWS} rows, as x,y,h,delta;x,y,h,delta;… with decimal points"

    def read(self, text: str) -> tuple[Row, ...]:
        return _read_rows([line.split(",") for line in text.split(";") if line.strip(" +")])

    def spell(self, value: Sequence[Row]) -> str:
        return ";".join(",".join(map(spell_number, row)) for row in value)

    def text_of(self, value: object) -> str:
        if isinstance(value, PathLike) or (isinstance(value, str) and _FILE.search(value)):
            raise BadValueError("is the name of a file: read it first, as with pandas.read_csv")
        if isinstance(value, str):
            return value
        return self.spell(_read_rows([list(map(as_text, row)) for row in _rows_of(value)]))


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


def _read_rows(rows: Sequence[Sequence[str]]) -> tuple[Row, ...]:
    if not 1 <= len(rows) <= MOST_ROWS:
        raise BadValueError(f"has {len(rows)} rows")
    return tuple(read_row(cells, number) for number, cells in enumerate(rows, 1))


def _rows_of(table: object) -> list[list[object]]:
    """The cells of named columns, of a list of rows, or of a single row."""
    if named := _labelled(table):
        # A column may be a dict by the row's label, as pandas makes, or one number for all rows.
        columns = [_items(c.values() if isinstance(c, Mapping) else c) for c in _by_heading(named)]
        count = max(map(len, columns))
        if {len(column) for column in columns} - {1, count}:
            raise BadValueError("has columns of different lengths")
        return [[column[row % len(column)] for column in columns] for row in range(count)]
    rows = _items(table)
    if rows and not any(_is_sequence(row) or _labelled(row) for row in rows):
        return [rows]
    return [_by_heading(named) if (named := _labelled(row)) else _items(row) for row in rows]


def _labelled(value: object) -> list[tuple[object, object]]:
    """The headings and items of anything that has headings, which must never be ignored."""
    if isinstance(value, np.ndarray | np.void) and value.dtype.names:
        return [(name, value[name]) for name in value.dtype.names]
    if isinstance(value, _NamedRow):
        value = value._asdict()
    if isinstance(value, _Frame):
        return [(heading, value[heading]) for heading in value.columns]
    return list(value.items()) if isinstance(value, _Keyed) else []


def _by_heading(named: list[tuple[object, object]]) -> list[object]:
    """The four columns in order. Columns that are only numbered are taken as they stand."""
    if [heading for heading, _ in named] == list(range(len(COLUMNS))):
        return [item for _, item in named]
    columns = []
    for name in COLUMNS:
        found = [item for key, item in named if HEADINGS.get(str(key).strip().lower()) == name]
        if len(found) != 1:
            listed = quote(", ".join(str(heading) for heading, _ in named))
            raise BadValueError(f"has {len(found) or 'no'} columns for {name} among {listed}")
        columns.append(found[0])
    return columns


def _is_sequence(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or (isinstance(value, np.ndarray) and not value.ndim)
    return isinstance(value, Iterable) and not is_scalar


def _items(value: Any) -> list[object]:
    if isinstance(value, Set):
        raise BadValueError("holds a set, which has no order")
    if not _is_sequence(value):
        return [value]
    # One too many is enough to refuse, and an iterator may have no end.
    items = [item for item, _ in zip(value, range(MOST_ROWS + 1), strict=False)]
    if len(items) > MOST_ROWS:
        raise BadValueError(f"has more than {MOST_ROWS} rows or columns")
    return items
