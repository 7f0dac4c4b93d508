"""The waves, and the height of the surface, at chosen points."""

import numpy as np
from msgspec.structs import replace

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.physics import linear
from stokesweb.physics.linear_map import elevation_at
from stokesweb.records import Picked, Probe, Wave
from stokesweb.solvers.maps.points import measure

_BATCH = 2000  # points walked to at once, which bounds the memory


def probe(geometry: Submerged, places: Reals, epsilon: float) -> list[Probe]:
    """At rows (x, y)."""
    batches = (places[first : first + _BATCH] for first in range(0, len(places), _BATCH))
    waves = [each for batch in batches for each in measure(geometry.body, batch).waves]
    probes = _probes(geometry, places, waves)
    if not geometry.is_linearised or geometry.tension:
        return probes
    h = geometry.depth
    eta = h * elevation_at(geometry.elements, places[:, 0] / h, places[:, 1] / h, epsilon / h)
    pairs = zip(probes, eta.tolist(), strict=True)
    return [replace(each, eta=height, epsilon=epsilon) for each, height in pairs]


def pick(geometry: Submerged, x: float, y: float) -> Picked:
    """The waves at one point, with the rays that reach it."""
    waves, rays = measure(geometry.body, np.array([(x, y)]), with_rays=True)
    return Picked(_probes(geometry, np.array([(x, y)]), waves)[0], tuple(rays))


def _probes(geometry: Submerged, places: Reals, waves: list[tuple[Wave, ...]]) -> list[Probe]:
    is_exact = geometry.is_linearised and not geometry.tension
    singulants = linear.singulants(places[:, 0], places[:, 1], geometry.depth)
    return [
        Probe(x=x, y=y, waves=here, singulants=tuple(exact) if is_exact else ())
        for (x, y), here, exact in zip(places.tolist(), waves, singulants.tolist(), strict=True)
    ]
