"""Names for curves, from their structure, and what is known about each family."""

import numpy as np

from stokesweb.solvers.landing import Landing, Shots
from stokesweb.solvers.tracks import Track

BROAD = 0.5
"""An unnamed curve is broad if its rays start from at least this long an arc of α."""

_BROAD_BAND = 3.5  # of |Im α|
_UNPROVEN = "Meets the Stokes condition; not shown to switch a wave on."
_STANDING = {
    "leading": "Switches the waves on.",
    "second": "Its rays pass the other side of a stagnation point. Its wave is exponentially "
    "smaller than the leading one.",
    "wings": "The dissertation's result. In the linear limit its χ is minus a saddle of the exact "
    "solution, so no wave switches on here.",
}


def standing(family: str, landing: Landing) -> str:
    if landing.kind == "anti-stokes":
        return "Re χ = 0: were this wave on, it would be as large here as the smooth flow."
    if family == "leading" and not _is_lone_source(landing):
        return "Switches this element's waves on, by analogy with the lone source, where it is checked."
    return _STANDING.get(family, _UNPROVEN)


def overhead_names(landing: Landing, seeds: Shots) -> list[str | None]:
    """Names for the curves that pass over an element, given in order of χ."""
    element = landing.body.elements[landing.element]
    names: list[str | None] = []
    for sector, x in zip(landing.sector(seeds), seeds.place[:, 0].real, strict=True):
        if abs(sector) <= 1 and "leading" not in names:
            name = "leading"
        elif element.d:
            name = "downstream" if x > element.x else "upstream"
        else:
            name = "second"
        names.append(None if name in names else name)
    return names


def arc(track: Track, band: float = np.inf) -> float:
    """The length of the arc of α from which the curve's rays start, within |Im α| < band."""
    alpha = track.nodes.alpha
    return float(np.sum(abs(np.diff(alpha.real + 1j * alpha.imag.clip(-band, band)))))


def is_broad(track: Track) -> bool:
    return arc(track, _BROAD_BAND) >= BROAD


def shape_names(tracks: list[Track]) -> list[str | None]:
    """Names for an element's other curves.

    Of the curves that head sideways, downstream or upstream of a source (or the reverse, for a
    sink), the one with the longest arc of α is the wings, the wedge or the spikes. A branch
    point can cut a family in two, so a long piece in the same sector that fills a gap joins it.
    """
    names: list[str | None] = [None] * len(tracks)
    for index in sorted(range(len(tracks)), key=lambda i: -arc(tracks[i])):
        track, shape = tracks[index], _shape(tracks[index])
        kin = [other for other, name in zip(tracks, names, strict=True) if name == shape]
        if all(arc(track) >= BROAD and _continues(track, other) for other in kin):
            names[index] = shape
    return names


def _is_lone_source(landing: Landing) -> bool:
    return len(landing.body.elements) == 1 and not landing.body.elements[0].d


def _shape(track: Track) -> str | None:
    landing, nodes = track.landing, track.nodes
    if landing.kind != "stokes":
        return None
    element = landing.body.elements[landing.element]
    x, y = nodes.place[np.argmax(landing.distance(nodes.place.real))].real - element[:2]
    if abs(y) > abs(x):
        return "wings" if np.max(abs(nodes.alpha.imag)) > 2 and arc(track) > 1 else None
    if not _is_lone_source(landing):
        return None
    return "wedge" if x * element.m < 0 else "spikes"


def _continues(track: Track, other: Track) -> bool:
    landing = track.landing
    near, far = (landing.distance(each.nodes.place.real) for each in (track, other))
    same_sector = abs(landing.sector(track.nodes)[0]) == abs(landing.sector(other.nodes)[0])
    return bool(same_sector and (near.max() < far.min() or far.max() < near.min()))
