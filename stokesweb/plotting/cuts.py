"""The branch cuts of a map, across which χ jumps."""

import numpy as np

from stokesweb.numerics.arrays import Flags, Reals
from stokesweb.plotting import style, surface
from stokesweb.plotting.report import Trace

_HAIRLINE = 0.01  # of a cell: half the gap that is left along a cut


def parted(x: Reals, values: Reals, cut: Flags) -> tuple[Reals, Reals]:
    """A layer with a hairline of NaN along each cut, so that no plot interpolates across it.

    Three columns are added in the middle of each interval of x that a cut runs through. Beside the
    cut they carry on each side's own slope; in rows that are not cut they interpolate.
    """
    right = np.flatnonzero(cut.any(axis=0))
    left, width = right - 1, x[right] - x[right - 1]
    rises = np.pad(np.where(cut[:, 1:], 0, np.nan_to_num(np.diff(values))), ((0, 0), (1, 1)))
    shares = np.array([0.5 - _HAIRLINE, 0.5, 0.5 + _HAIRLINE])
    a, b = values[:, left, None], values[:, right, None]
    sides = (
        a + shares[0] * rises[:, left, None],
        a * np.nan,
        b - shares[0] * rises[:, right + 1, None],
    )
    added = np.where(cut[:, right, None], np.concatenate(sides, axis=-1), a + shares * (b - a))
    places, where = x[left, None] + width[:, None] * shares, right.repeat(len(shares))
    return (
        np.insert(x, where, places.ravel()),
        np.insert(values, where, added.reshape(len(values), len(where)), axis=1),
    )


def cut_traces(x: Reals, y: Reals, cut: Flags) -> list[Trace]:
    """The cuts, as lines between the nodes on their two sides."""
    if not cut.any():
        return []
    columns, rows = np.nonzero(np.diff(np.pad(cut, ((1, 1), (0, 0))), axis=0).T)
    edges = np.concatenate([y[:1], (y[1:] + y[:-1]) / 2, y[-1:]])
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": "branch cut",
        "x": surface.joined(((x[columns] + x[columns - 1]) / 2).reshape(-1, 2)),
        "y": surface.joined(edges[rows].reshape(-1, 2)),
        "line": {"color": style.INK, "width": 1},
        "hoverinfo": "skip",
    }
    return [trace]
