"""What the page shows of a result, in a form that knows nothing of Dash."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from stokesweb.records import Crossing

Figure = dict[str, Any]
"""A plotly figure as plain ``{"data": […], "layout": {…}}``, which may hold numpy arrays."""
Trace = dict[str, Any]

MAX_PANELS = 6


def least(crossings: Iterable[Crossing]) -> list[Crossing]:
    """The crossings with the least χ. Round-off must not choose among those of a symmetric flow."""
    ranked = sorted(crossings, key=lambda crossing: crossing.chi)
    return [crossing for crossing in ranked if crossing.chi <= ranked[0].chi * (1 + 1e-8)]


def drawable(figure: Figure) -> Figure:
    """Without a scene's all-blank traces, which make plotly scale it by zero and never recover."""
    if "scene" not in figure["layout"]:
        return figure
    return figure | {"data": [trace for trace in figure["data"] if not _is_blank(trace)]}


def _is_blank(trace: Trace) -> bool:
    heights = np.asarray(trace.get("z", ()), float)
    return heights.size > 0 and not np.isfinite(heights).any()


@dataclass(frozen=True)
class Panel:
    """One plot.

    A click on a trace whose ``meta`` is ``"pick"`` sets the ``pick`` key: to the first two
    entries of the point's ``customdata`` if it has any, and otherwise to its x and y.
    """

    name: str
    """While this and the layout's ``uirevision`` stay the same, the user's view is kept."""
    title: str
    caption: str
    figure: Figure
    wide: bool = False
    is_map: bool = False
    """It shows the surface from above, or the whole complex plane, so pinned lines fit on it."""


@dataclass(frozen=True)
class Findings:
    """A table of text. ``colours`` gives a swatch for each row."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    colours: tuple[str, ...] = ()


@dataclass(frozen=True)
class Report:
    """Plots, then tables, and a few sentences on what they mean."""

    headline: str
    panels: tuple[Panel, ...]
    findings: tuple[Findings, ...]
    meaning: str
