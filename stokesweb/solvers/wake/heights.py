"""The height of the surface and the drag, in the user's units: by linear theory, and in full."""

import math

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.physics.linear_drag import linear_drag
from stokesweb.physics.linear_map import elevation_grid
from stokesweb.records import Solution
from stokesweb.solvers.free_surface.steady import NoSurface, Window, solve_surface
from stokesweb.solvers.wake.linear_source import MOST_TERMS
from stokesweb.solvers.wake.sampling import Sampling
from stokesweb.solvers.wake.switching import aliased, linear_waves, unresolved

LINEAR_ERROR = 1e-10
"""Of the exact linear η and drag, relative to their size: how well two routes to each agree."""


def add_linear(geometry: Submerged, sampling: Sampling, result: Solution) -> Solution:
    """Linear theory, which for a linearised flow is the whole answer."""
    h, is_exact = geometry.depth, geometry.is_linearised
    x = sampling.along(is_exact and not geometry.tension)
    eta = _linear(geometry, sampling, sampling.axis, sampling.axis)
    (cut,) = _linear(geometry, sampling, x, np.array([sampling.cut]))
    drag = h * h * linear_drag(geometry.elements, sampling.epsilon / h, geometry.tension)
    quantities = {"epsilon": sampling.epsilon, "linear drag": drag}
    if is_exact:
        error = LINEAR_ERROR * float(abs(eta).max())
        quantities |= {"drag": drag, "drag error": LINEAR_ERROR * drag, "error": error}
    layers = _masked(geometry, sampling, {"eta" if is_exact else "linear": eta})
    return sampling.added(
        result, layers, {"x": x, "exact" if is_exact else "linear": cut}, quantities
    )


def add_full(geometry: Submerged, sampling: Sampling, result: Solution) -> Solution:
    """The true surface, and what is left of it without the waveless hump."""
    if geometry.is_linearised:
        return _add_linear_remainder(geometry, sampling, result)
    h = geometry.depth
    axis, x = sampling.axis / h, result.tables["cut"].columns["x"] / h
    window = Window(axis[0], axis[-1], axis[0], axis[-1])
    surface = solve_surface(geometry.body, sampling.epsilon / h, window)
    if isinstance(surface, NoSurface):
        reached = {"strength reached": surface.strength, "steepness": surface.steepness}
        return sampling.added(result, {}, {}, reached, [surface.message])
    grids = {"eta": surface.eta_grid} | (
        {"remainder": surface.waves_grid} if surface.hump_terms else {}
    )
    layers = {name: h * grid(axis, axis) for name, grid in grids.items()}
    cut = {name: h * grid(x, [sampling.cut / h])[0] for name, grid in grids.items()}
    quantities = {
        "drag": h * h * surface.drag,
        "drag error": h * h * surface.drag_error,
        "error": h * surface.error,
        "steepness": surface.steepness,
        "hump terms": float(surface.hump_terms),
    }
    gain = math.sqrt(quantities["drag"] / (result.quantities["linear drag"] or math.inf))
    layers = _masked(geometry, sampling, layers, gain)
    return sampling.added(result, layers, cut, quantities, surface.warnings)


def _add_linear_remainder(geometry: Submerged, sampling: Sampling, result: Solution) -> Solution:
    terms = round(geometry.depth / sampling.epsilon)  # the least term, on the axis
    # With tension the series grows from both kinds of wave.
    if not 0 < terms <= MOST_TERMS or geometry.tension:
        return sampling.added(result, {}, {}, {"hump terms": 0.0})
    x, axis = result.tables["cut"].columns["x"], sampling.axis
    layers = {"remainder": _linear(geometry, sampling, axis, axis, terms)}
    cut = {"remainder": _linear(geometry, sampling, x, np.array([sampling.cut]), terms)[0]}
    layers = _masked(geometry, sampling, layers)
    return sampling.added(result, layers, cut, {"hump terms": float(terms)})


def _linear(geometry: Submerged, sampling: Sampling, x: Reals, y: Reals, without: int = 0) -> Reals:
    h, flow = geometry.depth, (sampling.epsilon / geometry.depth, geometry.tension)
    return h * elevation_grid(geometry.elements, x / h, y / h, *flow, without=without)


def _masked(
    geometry: Submerged, sampling: Sampling, layers: dict[str, Reals], gain: float = 1.0
) -> dict[str, Reals]:
    """The layers and their masks, judged by linear waves that are ``gain`` times as high."""
    h, axis = geometry.depth, sampling.axis / geometry.depth
    epsilon = sampling.epsilon / h * (1 + math.sqrt(1 - 4 * geometry.tension)) / 2  # 1/k
    pairs = (linear_waves(each, axis, axis[:, None], epsilon) for each in geometry.elements)
    sizes = gain * h * unresolved((wave for pair in pairs for wave in pair), epsilon)
    return layers | {f"{name} aliased": aliased(sizes, layer) for name, layer in layers.items()}
