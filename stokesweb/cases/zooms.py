"""The value of the ``zoom`` key: the part of each flat plot that is in view."""

import re

from stokesweb.errors import BadValueError
from stokesweb.parameters.kinds import Coordinates, Kind

Zoom = tuple[str, tuple[float, ...]]
"""A plot's name, with hyphens for spaces, and its left, right, bottom and top."""

_NAME = re.compile(r"[a-z][a-z0-9-]{0,39}")
_EDGES = Coordinates(4, 1e12)
_MOST = 12


class Zooms(Kind):
    """None if there are none. A name that the view does not draw has no effect."""

    def read(self, text: str) -> tuple[Zoom, ...] | None:
        zooms = dict(self._zoom(part) for part in text.lower().split(";") if part.strip())
        if len(zooms) > _MOST:
            raise BadValueError(f"names {len(zooms)} plots")
        return tuple(zooms.items()) or None

    def _zoom(self, text: str) -> Zoom:
        name, _, numbers = text.strip().partition(",")
        if not _NAME.fullmatch(name):
            raise BadValueError("does not start with the name of a plot")
        left, right, bottom, top = edges = _EDGES.read(numbers)
        if left == right or bottom == top:
            raise BadValueError("leaves nothing in view")
        return name, edges

    def spell(self, value: tuple[Zoom, ...]) -> str:
        return ";".join(f"{name},{_EDGES.spell(edges)}" for name, edges in value)

    def text_of(self, value: object) -> str:
        return self.spell(value) if isinstance(value, tuple) else str(value)

    @property
    def allowed(self) -> str:
        return f"plot,left,right,bottom,top for up to {_MOST} plots, separated by semicolons"
