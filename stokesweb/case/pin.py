"""The key ``pin``: another case, to be drawn over this one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from stokesweb.case.query import split
from stokesweb.case.schema import Values
from stokesweb.case.table import is_plane
from stokesweb.errors import BadValueError, InputError

if TYPE_CHECKING:
    from stokesweb.case.reader import Case


@dataclass(frozen=True)
class Pinned:
    """A query or link, read by ``parse``. Empty is None."""

    parse: Callable[[str], "Case"]
    allowed = "the query of another case, with no pin of its own and with & written as %26"

    def read(self, text: str) -> "Case | None":
        if not text.strip():
            return None
        try:
            if any(key == "pin" and inner.strip() for key, inner in split(text)):
                raise BadValueError("holds another pin")
            return self.parse(self.parse(text).query)  # how it was drawn does not matter
        except InputError as error:
            raise BadValueError(f"is not a valid case ({str(error).rstrip('.')})") from None

    def spell(self, value: "Case | None") -> str:
        return value.query if value else ""


def _domain(values: Values) -> str:
    """Where a geometry's lines lie."""
    if not is_plane(values["geometry"]):
        return "the surface of a 3D flow"
    own = {"step": "the step's ξ-plane", "airy": "the plane of the Airy function"}
    return own.get(values["geometry"], "the complex x-plane of a 2D flow")


def check(values: Values) -> None:
    """Raise `InputError` for a pin that shares no axes with the case."""
    if values["pin"] is None:
        return
    pinned = values["pin"].values
    if _domain(pinned) != _domain(values):
        fault = (
            f"pin has geometry={pinned['geometry']}, whose lines lie in {_domain(pinned)}. "
            f"Allowed with geometry={values['geometry']}: a case in {_domain(values)}."
        )
        raise InputError({"pin": fault})
    if "sweep" in pinned and pinned["sweep"] != values.get("sweep"):
        fault = f"pin is a sweep of {pinned['sweep']}. Allowed: a single case, or a sweep while"
        raise InputError({"pin": f"{fault} this case sweeps the same parameter."})
