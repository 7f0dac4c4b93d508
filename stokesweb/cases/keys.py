"""Every key that a link may have, and what to say of one that is out of place."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from stokesweb.cases.case import Extras, view_parameter
from stokesweb.errors import quote
from stokesweb.geometries import GEOMETRIES
from stokesweb.geometries.geometry import Geometry
from stokesweb.parameters.fields import Parameter, declared
from stokesweb.parameters.kinds import Choice
from stokesweb.views import View, views_of

_LONGEST_KEY = 40  # characters that are compared, since the work grows with their square


def offered(geometry: type[Geometry]) -> Iterator[tuple[Parameter, type[View] | None]]:
    """Each parameter that can go with a geometry, and the view that it needs."""
    yield from ((row, None) for row in (*declared(geometry), view_parameter(geometry)))
    for view in views_of(geometry):
        yield from ((row, view) for row in view.parameters(geometry))
    yield from ((row, None) for row in Extras.parameters(geometry, views_of(geometry)[0]))


def known_keys() -> set[str]:
    return {"geometry", "pin"} | {row.key for each in GEOMETRIES for row, _ in offered(each)}


def takers(key: str, choice: str | None = None) -> str:
    """The geometries that have a key, or that offer a choice for it. Empty if there are none."""

    def fits(row: Parameter) -> bool:
        return choice is None or (isinstance(row.kind, Choice) and choice in row.kind.options)

    names = [g.name for g in GEOMETRIES if any(r.key == key and fits(r) for r, _ in offered(g))]
    return f"geometry={' or '.join(names)}" if names else ""


def stray(
    key: str,
    text: str,
    geometry: type[Geometry],
    view: type[View] | None,
    in_use: Collection[str],
    at_fault: Collection[str],
) -> str | None:
    """Why a key has no place. None if that only follows from a fault already reported."""
    if key not in (known := known_keys()):
        nearest = (
            [row.key for row, _ in offered(geometry) if row.symbol and row.symbol.lower() == key]
            or get_close_matches(key[:_LONGEST_KEY], list(in_use), 1)
            or get_close_matches(key[:_LONGEST_KEY], sorted(known), 1, cutoff=0)
        )
        return f"{quote(key)} is not a known key. Did you mean {nearest[0]}?"
    start = f"{key} = {quote(text)} does not apply"
    homes = [(row, home) for row, home in offered(geometry) if row.key == key]
    if not homes:
        return f"{start} to geometry={geometry.name}. It needs {takers(key)}."
    if view is None or ("method" in at_fault and any(home is view for _, home in homes)):
        return None
    needs = (_needs(row, None if home is view else home) for row, home in homes)
    return f"{start} here. It needs {', or '.join(needs)}."


def _needs(row: Parameter, view: type[View] | None) -> str:
    choices = {"view": (view.name,) if view else (), "method": row.methods}
    return " and ".join(f"{key}={' or '.join(names)}" for key, names in choices.items() if names)
