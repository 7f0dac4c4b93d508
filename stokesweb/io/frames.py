"""A result's records as pandas and xarray hold them. Both libraries are optional."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from stokesweb.io.csv import Block, blocks_of
from stokesweb.records import Solution

if TYPE_CHECKING:
    import pandas
    import xarray

RECORDS = {
    "curves": ("curve", "i", "family", "kind", "x", "y", "z", "chi", "residual"),
    "crossings": ("crossing", "at", "chi", "family", "residual"),
    "hits": ("hit", "x", "y", "chi", "residual", "kind", "label"),
    "rays": ("ray", "i", "family", "kind", "re_x", "im_x", "re_y", "im_y", "re_chi", "im_chi"),
    "marks": ("mark", "kind", "label", "x", "y"),
}
"""The columns that each list of records always has. The first numbers its records from 1."""


def dataframe(result: Solution, name: str) -> "pandas.DataFrame":
    """One of `RECORDS`, with a sweep's taken from its parts, or else one of the result's tables."""
    with _optional("to_dataframe"):
        import pandas

    if name not in RECORDS:
        blocks = (b for b in blocks_of(result) if (b["record"], b["name"]) == ("table", name))
        shape = next(iter(result.tables[name].columns.values()), np.zeros(0)).shape
        unwanted = ("record", "name", *("i" if len(shape) == 1 else ""))
        frame = pandas.DataFrame(_flat(next(blocks, {}))).drop(columns=[*unwanted], errors="ignore")
    else:
        pieces = [pandas.DataFrame(_flat(block)) for block in _records(result, name)]
        frame = pandas.concat(pieces, ignore_index=True) if pieces else pandas.DataFrame()
        frame = frame.reindex(columns=[*dict.fromkeys([*RECORDS[name], *frame.columns])])
    frame.attrs = {"query": result.query, "version": result.version}
    return frame


def dataset(result: Solution, name: str) -> "xarray.Dataset":
    with _optional("to_xarray"):
        import xarray

    grid, layers = result.grids[name], {}
    for layer, values in grid.layers.items():
        codes = "; ".join(f"{n}: {text}" for n, text in enumerate(grid.legends.get(layer, ())))
        layers[layer] = ("y", "x"), values.copy(), {"legend": codes} if codes else {}
    about = {"query": result.query, "version": result.version, **result.quantities}
    return xarray.Dataset(layers, {"y": grid.y.copy(), "x": grid.x.copy()}, about)


def _records(result: Solution, name: str) -> Iterator[Block]:
    if result.parts:
        key, values = next(iter(result.tables["sweep"].columns.items()))
        for value, part in zip(values, result.parts, strict=True):
            yield from ({key: value} | block for block in _records(part, name))
    record = RECORDS[name][0]
    # A table of the same name has a row for each record: a step's crossings in its channel.
    more = result.tables[name].columns if name in result.tables else {}
    for row, block in enumerate(b for b in blocks_of(result) if b["record"] == record):
        own = {key: value for key, value in block.items() if key not in ("record", "name")}
        yield {record: block["name"]} | own | {key: values[row] for key, values in more.items()}


def _flat(block: Block) -> Block:
    given = {name: value for name, value in block.items() if value is not None}
    columns = np.broadcast_arrays(*map(np.atleast_1d, given.values()))
    return {name: column.flatten() for name, column in zip(given, columns, strict=True)}


@contextmanager
def _optional(method: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        advice = f"{method} needs pandas and xarray. Install them: pip install 'stokesweb[data]'"
        raise ImportError(advice, name=error.name) from error
