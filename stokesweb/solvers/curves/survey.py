"""One element's curves on the surface: found, followed and named."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stokesweb.solvers.curves import families, search
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.pieces import further_pieces
from stokesweb.solvers.curves.tracks import Track, trace

_ON_AXIS = 1e-6  # depths: the error of a track's nodes


class Named(NamedTuple):
    track: Track
    family: str | None


def overhead_curves(landing: Landing, reach: float, only_leading: bool) -> Iterator[Named]:
    """Every piece of the leading curve, and then the other curves that pass over the element."""
    seeds = search.overhead(landing, only_leading)
    known = trace(landing, families.principal(landing, seeds), reach, is_overhead=True)
    known += further_pieces(landing, known, reach)
    for track in known:
        yield Named(track, "capillary" if landing.body.capillary else "leading")
    for row, name in enumerate([] if only_leading else families.overhead_names(landing, seeds)):
        if name not in families.PRINCIPAL and not any(t.holds(seeds[[row]])[0] for t in known):
            for track in trace(landing, seeds[[row]], reach, is_overhead=True):
                known.append(track)
                yield Named(track, name)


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
