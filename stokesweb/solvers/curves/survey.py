"""One element's curves on the surface: found, followed and named."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stokesweb.solvers.curves import families, search
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.tracks import Track, trace

_ON_AXIS = 1e-6  # depths: the error of a track's nodes


class Named(NamedTuple):
    track: Track
    family: str | None


def overhead_curves(landing: Landing, reach: float, only_leading: bool) -> Iterator[Named]:
    """The curves that pass over the element, the leading one first."""
    seeds = search.overhead(landing, only_leading)
    names = families.overhead_names(landing, seeds)
    rows = [row for row, name in enumerate(names) if name in families.PRINCIPAL or not only_leading]
    rows.sort(key=lambda row: names[row] != "leading")
    known: list[Track] = []
    for row in rows:
        if not any(track.holds(seeds[[row]])[0] for track in known):
            for track in trace(landing, seeds[[row]], reach, is_overhead=True):
                known.append(track)
                yield Named(track, names[row])


def other_curves(
    landing: Landing, known: list[Track], reach: float, density: search.Density = search.STANDARD
) -> list[Named]:
    """The rest, with the named families first and then in order of their arcs of α."""
    tracks = search.elsewhere(landing, known, reach, density)
    # Without nonlinearity the wedge and the spikes collapse onto the axis itself.
    tracks = [track for track in tracks if np.max(abs(track.nodes.place[:, 1])) > _ON_AXIS]
    order = ["wings", "wedge", "spikes", None]
    named = map(Named, tracks, families.shape_names(tracks))
    return sorted(named, key=lambda each: (order.index(each.family), -families.arc(each.track)))
