"""A table of sources and sinks, as text or as Python's arrays and frames."""

from collections.abc import Iterable, Mapping, Sequence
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


@runtime_checkable
class Frame(Protocol):
    """A table with named columns, such as a DataFrame of pandas or polars."""

    @property
    def columns(self) -> Iterable[Any]: ...

    def __getitem__(self, name: Any) -> Any: ...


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
    if isinstance(table, np.ndarray) and table.dtype.names:
        table = {name: table[name] for name in table.dtype.names}
    if isinstance(table, Frame | Mapping):
        columns = [_items(column) for column in _by_heading(table)]
        if len(set(map(len, columns))) > 1:
            raise BadValueError("has columns of different lengths")
        return [list(row) for row in zip(*columns, strict=True)]
    rows = _items(table)
    if rows and not any(map(_is_sequence, rows)):
        return [rows]
    return [_by_heading(row) if isinstance(row, Mapping) else _items(row) for row in rows]


def _by_heading(table: Frame | Mapping[Any, Any]) -> list[object]:
    """The four columns in order. Columns that are only numbered are taken as they stand."""
    headings = list(table.columns if isinstance(table, Frame) else table)
    if headings == list(range(len(COLUMNS))):
        return [table[heading] for heading in headings]
    columns = []
    for name in COLUMNS:
        found = [each for each in headings if HEADINGS.get(str(each).strip().lower()) == name]
        if len(found) != 1:
            listed = quote(", ".join(map(str, headings)))
            raise BadValueError(f"has {len(found) or 'no'} columns for {name} among {listed}")
        columns.append(table[found[0]])
    return columns


def _is_sequence(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or (isinstance(value, np.ndarray) and not value.ndim)
    return isinstance(value, Iterable) and not is_scalar


def _items(value: Any) -> list[object]:
    if not _is_sequence(value):
        return [value]
    # One too many is enough to refuse, and an iterator may have no end.
    items = [item for item, _ in zip(value, range(MOST_ROWS + 1), strict=False)]
    if len(items) > MOST_ROWS:
        raise BadValueError(f"has more than {MOST_ROWS} rows or columns")
    return items
