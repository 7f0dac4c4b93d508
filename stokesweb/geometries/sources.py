"""A body of several sources and sinks."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from stokesweb.errors import InputError
from stokesweb.geometries.submerged import Multipole, Submerged, Tension
from stokesweb.parameters.fields import Parameter
from stokesweb.parameters.source_table import Row, SourceTable

PRESETS: dict[str, tuple[Row, ...]] = {
    "Rankine body": ((-1, 0, 1, -1), (1, 0, 1, 1)),
    "Slender hull": ((-3, 0, 1, -0.5), (-1.5, 0, 1, -0.25), (1.5, 0, 1, 0.25), (3, 0, 1, 0.5)),
    "Twin hull": ((-2, -1, 1, -0.5), (2, -1, 1, 0.5), (-2, 1, 1, -0.5), (2, 1, 1, 0.5)),
}
_DEFAULT = PRESETS["Rankine body"]


@dataclass(frozen=True)
class Sources(Submerged):
    """A body built from up to 32 sources and sinks, anywhere below the surface.

    Args:
        rows: The elements, as rows of x, y, h and delta in a list or an array, or as a DataFrame
            or a dict with those four columns.
        sources: Each has a place (x, y), a depth h and a strength δ: negative for a source.
        tension: Bond/Fr⁴. From 1/4 upwards the stream carries no steady waves.
    """

    name = "sources"
    title = "Sources and sinks (3D)"
    is_composite = True

    sources: Annotated[tuple[Row, ...], Parameter("Elements", SourceTable())] = _DEFAULT
    tension: Tension = 0.0

    def __init__(self, rows: Any = _DEFAULT, *, sources: Any = None, tension: float = 0.0) -> None:
        if sources is not None and rows is not _DEFAULT:
            problem = "rows and sources are one argument. Give one of them: sources, in a copy."
            raise InputError({"sources": problem})
        vars(self).update(sources=rows if sources is None else sources, tension=tension)
        self.__post_init__()

    @property
    def rows(self) -> tuple[Row, ...]:
        """The same as ``sources``."""
        return self.sources

    @property
    def multipoles(self) -> Iterable[Multipole]:
        return [Multipole(*map(float, row)) for row in self.sources]

    def cautions(self, z: float = 0.0) -> tuple[str, ...]:
        if len(self.elements) == len(self.sources):
            return ()
        return (
            f"Coincident elements were merged and empty ones dropped, so the {len(self.sources)} "
            f"rows make {len(self.elements)}. They are numbered in order of first appearance.",
        )
