"""The waves, and the height of the surface, at chosen points."""

import math

import numpy as np
from msgspec.structs import replace

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.physics import linear
from stokesweb.physics.linear_map import elevation_at
from stokesweb.records import Picked, Probe, Probed, Wave
from stokesweb.solvers.free_surface.steady import NoSurface, Window, solve_surface
from stokesweb.solvers.maps.points import measure
from stokesweb.solvers.wake.heights import LINEAR_ERROR

_BATCH = 2000  # points walked to at once, which bounds the memory


def probe(geometry: Submerged, places: Reals, epsilon: float | None, with_eta: bool) -> Probed:
    """At rows (x, y). Amplitudes, and the surface's height, need ``epsilon``."""
    batches = (places[first : first + _BATCH] for first in range(0, len(places), _BATCH))
    waves = [each for batch in batches for each in measure(geometry.body, batch, epsilon).waves]
    probes, h = _probes(geometry, places, waves), geometry.depth
    if epsilon is None or not probes:
        return Probed(probes, geometry.cautions())
    if geometry.is_linearised and geometry.has_ray_heights:
        probes = _with_saddles(geometry, places, epsilon, probes)
    if not with_eta:
        return Probed([replace(each, epsilon=epsilon) for each in probes], geometry.cautions())
    eta, error, warnings = _heights(geometry, places[:, 0] / h, places[:, 1] / h, epsilon / h)
    probes = [
        replace(each, epsilon=epsilon, eta=h * height, error=float(h * error))
        if math.isfinite(height)
        else replace(each, epsilon=epsilon)
        for each, height in zip(probes, eta.tolist(), strict=True)
    ]
    return Probed(probes, (*geometry.cautions(), *warnings))


def _with_saddles(
    geometry: Submerged, places: Reals, epsilon: float, probes: list[Probe]
) -> list[Probe]:
    """The closed form's amplitudes. The divergent one holds where that wave is on."""
    h, x, y = geometry.depth, places[:, 0], places[:, 1]
    first, second = linear.amplitudes(x, y, h, math.tau * geometry.elements[0].m * h * h, epsilon)
    found = []
    for each, *sizes in zip(probes, first.tolist(), second.tolist(), strict=True):
        sizes[1] = sizes[1] if each.waves[1].on else None
        waves = (replace(w, amplitude=a) for w, a in zip(each.waves, sizes, strict=True))
        found.append(replace(each, waves=tuple(waves)))
    return found


def _heights(
    geometry: Submerged, x: Reals, y: Reals, epsilon: float
) -> tuple[Reals, float, tuple[str, ...]]:
    """η and its greatest error, in depths, and what to warn of."""
    if geometry.is_linearised:
        eta = elevation_at(geometry.elements, x, y, epsilon, geometry.tension)
        hump = min(epsilon, 1) * max(abs(each.m) + each.d for each in geometry.elements)
        return eta, LINEAR_ERROR * max(hump, abs(eta).max()), ()
    surface = solve_surface(geometry.body, epsilon, Window(x.min(), x.max(), y.min(), y.max()))
    if isinstance(surface, NoSurface):
        return np.full(len(x), np.nan), math.nan, (surface.message,)
    return surface.eta_at(x, y), surface.error, surface.warnings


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
