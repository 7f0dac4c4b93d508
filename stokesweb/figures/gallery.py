"""Links worth opening, each with a sentence on what to look at."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Exhibit:
    section: str
    title: str
    query: str
    look: str


def _section(name: str, *entries: tuple[str, str, str]) -> tuple[Exhibit, ...]:
    return tuple(Exhibit(name, *entry) for entry in entries)


GALLERY = _section(
    "Beyond the dissertation",
    (
        "The five families",
        "geometry=source&h=0.5&delta=-0.3",
        "The leading curve bows downstream of the linear line x = 0; the wings run into the origin.",
    ),
)
