"""A result, with what a notebook needs of it. Plotly, pandas and xarray load when first used."""

import os
from functools import cached_property
from html import escape
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Any, Self

from msgspec.structs import asdict, replace

from stokesweb import io, plotting
from stokesweb.cases import Case, parse, pick
from stokesweb.errors import InputError, quote
from stokesweb.io import frames, html
from stokesweb.io.saved import blaming_the_file
from stokesweb.plotting.report import Findings, Report, drawable
from stokesweb.records import Solution

if TYPE_CHECKING:
    import pandas
    import plotly.graph_objects
    import xarray

_LISTS = ("parts", "curves", "crossings", "hits", "rays", "marks", "warnings")
_MAIN_TABLES = ("sweep", "drag", "cut", "profile")
_LONGEST_QUERY = 160  # characters in a repr


class Result(Solution, frozen=True, kw_only=True, dict=True):
    """Everything that one case computes, with read-only numpy arrays for its numbers.

    Attributes:
        curves: Each has arrays ``x``, ``y`` and ``chi``, and says how it ends.
        crossings: Where a Stokes line meets the axis (3D) or the surface (2D): ``at`` and ``chi``.
        grids: Maps by name, each with ``x``, ``y`` and ``layers``.
        tables: By name, each with ``columns``.
        quantities: Single numbers by name.
        warnings: Sentences on what to be careful of.
        parts: In a sweep, the result at each value.
        query: The canonical query, which computes it again.
    """

    parts: "tuple[Result, ...]" = ()
    pinned: "Result | None" = None

    @classmethod
    def _of(cls, solution: Solution, case: Case | None = None) -> Self:
        """``case`` adds how it is to be drawn, which its query does not say."""
        parts, pinned = tuple(map(cls._of, solution.parts)), solution.pinned
        result = replace(cls(**asdict(solution)), parts=parts, pinned=pinned and cls._of(pinned))
        if case:
            vars(result)["_case"] = case
        return result

    @cached_property
    def _case(self) -> Case:
        return parse(self.query)

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__()[:2], vars(self)

    def plot(self, name: str | None = None) -> "plotly.graph_objects.Figure":
        """One of the plots that the page shows, as a plotly figure.

        Args:
            name: Which plot, if not the main one. An unknown name is refused with the list of them.
        """
        from plotly.graph_objects import Figure

        panels = {panel.name: panel for panel in self._report().panels}
        panel = panels[_chosen("plot", name, list(panels))]
        figure = Figure(drawable(panel.figure))
        # The page gives a plot its title, its margins and plotly's own look.
        title = {"text": escape(panel.title), "x": 0.01, "y": 0.985, "yanchor": "top"}
        return figure.update_layout(template="none", title=title, margin_t=84, height=520)

    def to_dataframe(self, name: str | None = None) -> "pandas.DataFrame":
        """A row for each point. It needs pandas: ``pip install 'stokesweb[data]'``.

        Args:
            name: ``curves``, ``crossings``, ``hits``, ``rays``, ``marks``, or one of ``tables``.
                The default is a sweep's or a drag curve's table, a wake's cut, or ``curves``.
        """
        own = [each for each in _MAIN_TABLES if name is None and each in self.tables]
        if name in self.grids and name not in self.tables:
            raise InputError({"name": f"{quote(str(name))} is a grid. Allowed: to_xarray for it."})
        names = list(dict.fromkeys([*own, *frames.RECORDS, *self.tables]))
        return frames.dataframe(self, _chosen("table", name, names))

    def to_xarray(self, name: str | None = None) -> "xarray.Dataset":
        """A grid's layers on (y, x). It needs xarray: ``pip install 'stokesweb[data]'``.

        Args:
            name: One of ``grids``, if not the first.
        """
        return frames.dataset(self, _chosen("grid", name, list(self.grids)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file in one step. Only JSON can be opened again, by `load` or in the page.

        Args:
            path: It ends in ``.json``, ``.csv`` or ``.html``.
        """
        file = Path(path)
        if (kind := io.kind_of(file)) is None:
            problem = f"path = {quote(file.name)} has no known extension."
            raise InputError({"path": f"{problem} Allowed: a .json, .csv or .html file."})
        if kind == "html":
            with blaming_the_file(self):
                text = html.render(self._case, self._updated())
        else:
            text = io.render_data(self, kind)
        io.write(file, text)

    def link(self, server: str = "http://127.0.0.1:8050/") -> str:
        """The address that opens this result in the page.

        Args:
            server: Where the page is. The default is that of ``stokesweb serve``.
        """
        if not isinstance(server, str):
            raise InputError({"server": "server is not text. Allowed: the page's address."})
        return f"{server.partition('?')[0].rstrip('/')}/?{self._case.link}"

    def _updated(self) -> Solution:
        """With the keys that have been added since it was saved, as its case spells them."""
        return replace(self, query=self._case.query)

    def _report(self) -> Report:
        with blaming_the_file(self):
            return plotting.describe(self._case, self._updated(), pick(self._case, self))

    def _contents(self) -> list[tuple[str, str]]:
        counts = [(name, str(len(getattr(self, name)))) for name in _LISTS if getattr(self, name)]
        named = {"grids": [*self.grids], "tables": [*self.tables], "quantities": [*self.quantities]}
        return counts + [(kind, ", ".join(names)) for kind, names in named.items() if names]

    def __repr__(self) -> str:
        query = self.query[:_LONGEST_QUERY] + "…" * (len(self.query) > _LONGEST_QUERY)
        contents = "; ".join(f"{kind}: {shorten(text, 80)}" for kind, text in self._contents())
        return f"<Result of {query}\n {contents}>"

    def _repr_html_(self) -> str | None:
        try:
            report = self._report()
        except InputError:  # a file that this release cannot draw still has its repr
            return None
        plots = ("plots", ", ".join(panel.name for panel in report.panels))
        contents = Findings("In this result", (), (("query", self.query), *self._contents(), plots))
        return html.summary(report, self.warnings, contents)


def _chosen(what: str, name: str | None, names: list[str]) -> str:
    if name in names or (name is None and names):
        return name or names[0]
    missing = f"This result has no {what}" + ("" if name is None else f" {quote(str(name))}")
    raise InputError({"name": f"{missing}. Allowed: {', '.join(names) or 'none in this view'}."})
