"""The functions of the public interface."""

import os
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from stokesweb import cases, io
from stokesweb.api.progress import watched
from stokesweb.api.result import Result
from stokesweb.api.samples import Samples, points_of
from stokesweb.cases import Case
from stokesweb.cases.query import split
from stokesweb.errors import InputError, quote
from stokesweb.geometries.geometry import Geometry
from stokesweb.parameters.fields import declared
from stokesweb.records import finish
from stokesweb.views import View, views_of

__all__ = ["Result", "Samples", "load", "probe", "solve"]


def solve(
    geometry: Geometry | str = "",
    view: View | None = None,
    *,
    progress: bool = False,
    query: str | None = None,
) -> Result:
    """Compute a view of a geometry. Nothing is cached.

    Args:
        geometry: Such as ``Source(h=1, delta=-1.2)``, or a query string, or a whole pasted link.
        view: Such as ``Wake(epsilon=0.25)``. The default is `Rays` in 3D and `Plane` in 2D.
        progress: Show a progress bar, in a terminal or a notebook.
        query: A query string or a link, in place of ``geometry``.

    Raises:
        InputError: If the geometry and the view do not go together, or the query cannot be used.
    """
    if query is not None and geometry != "":
        raise InputError({"query": "query takes the place of geometry. Give one of them."})
    case = _case(geometry if query is None else query, view)
    snapshots = cases.stream(case)
    return Result._of(finish(watched(snapshots) if progress else snapshots), case)


def probe(
    geometry: Geometry | str, x: ArrayLike, y: ArrayLike, view: View | None = None
) -> Samples:
    """The waves at points of a three-dimensional flow's surface.

    Args:
        geometry: Such as ``Source(h=1, delta=-1.2)``, or a query string, or a whole pasted link.
        x: Along the stream: a number, or an array.
        y: Across the stream: a number, or an array that broadcasts with ``x``.
        view: ``Wake(epsilon=…)`` gives the speed at which the surface's height is wanted.

    Raises:
        InputError: For a 2D geometry, or a point more than 100 depths from the origin.
    """
    case, points = _case(geometry, view), points_of(x, y)
    samples = Samples._of(cases.probe(case, points), points)
    if samples.warnings and samples.epsilon and np.isnan(samples.eta).all():
        warnings.warn(" ".join(["eta is NaN.", *samples.warnings]), stacklevel=2)
    return samples


def load(path: str | os.PathLike[str]) -> Result:
    """Open a JSON file that `Result.save`, the command or the page wrote. Nothing is computed.

    Raises:
        InputError: If the file is damaged, needs a newer release, or is not a result in JSON.
        OSError: If it cannot be read.
    """
    if (kind := io.kind_of(Path(path))) in ("csv", "html"):
        raise InputError({"path": f"A .{kind} file cannot be opened again. Allowed: a .json file."})
    return Result.from_json(Path(path).read_bytes())


def _case(geometry: object, view: object) -> Case:
    if not isinstance(view, View | None):
        raise _wrong("view", view, "a view, such as Wake(epsilon=0.25)")
    if isinstance(geometry, str):
        case = cases.parse(geometry)
        if view is None:
            return case
        own = {"geometry", *(row.key for row in declared(type(case.geometry)))}
        for key in {key for key, _ in split(geometry)} - own:
            raise InputError({key: f"{key} is in the query, and a view is given too. Keep one."})
        geometry = case.geometry
    if not isinstance(geometry, Geometry):
        raise _wrong("geometry", geometry, "a geometry, such as Source(h=1), or a query string")
    return Case(geometry, view or views_of(type(geometry))[0]())


def _wrong(name: str, value: object, allowed: str) -> InputError:
    given = (
        f"the class {value.__name__}"
        if isinstance(value, type)
        else quote(value if isinstance(value, str) else repr(value))
    )
    return InputError({name: f"{name} cannot be {given}. Allowed: {allowed}."})
