"""The waves at one speed, put together from maps of their singulants."""

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import RegularGridInterpolator

from stokesweb.geometries.submerged import PointSource, Submerged
from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.records import Grid, Solution
from stokesweb.solvers.wake.linear_source import add_saddles
from stokesweb.solvers.wake.ray_heights import add_heights
from stokesweb.solvers.wake.sampling import Sampling
from stokesweb.solvers.wake.switching import Switched, aliased, total, unresolved

_SLOW = 0.6  # the ε/h beyond which the rays' waves miss by a third or more
_NO_FORMULA = (
    "The rays give no heights with tension, or for several elements: no formula is known. The "
    "heights here are the full solution's, and the rays give only the waves' lines and pattern."
)


def add_rays(geometry: Submerged, sampling: Sampling, result: Solution, maps: Solution) -> Solution:
    """The lines of the singulant ``maps``, and the waves that those give."""
    warnings = list(maps.warnings)
    if not geometry.has_ray_heights:
        warnings.append(_NO_FORMULA)
    elif sampling.epsilon > _SLOW * geometry.depth:
        warnings.append("The rays' waves are an expansion for small ε/h, which is not small here.")
    result = replace(result, tolerances=maps.tolerances, curves=maps.curves)
    result = sampling.added(result, {}, {}, warnings=warnings)
    if isinstance(geometry, PointSource) and geometry.is_linearised and geometry.has_ray_heights:
        return add_saddles(geometry, sampling, result)
    grids = [
        (grid, maps.grids.get(name.replace("transverse", "divergent")))
        for name, grid in maps.grids.items()
        if name.startswith("transverse")
    ]
    if "re_log_b" in grids[0][0].layers:
        result = add_heights(geometry.body, sampling, result, list(filter(None, grids[0])))
    # An element whose wave is unknown everywhere would blank the others. The maps name it.
    known = [pair for pair in grids if np.isfinite(pair[0].layers["on"]).any()] or grids
    return _add_pattern(sampling, result, [_mapped_waves(*pair) for pair in known])


def _add_pattern(sampling: Sampling, result: Solution, pairs: list[list[Switched]]) -> Solution:
    """The waves with an amplitude of 1."""
    epsilon, axis, along = sampling.epsilon, sampling.axis, result.tables["cut"].columns["x"]
    waves = [wave for pair in pairs for wave in pair]
    pattern = total(pairs, epsilon).real
    layers = {"pattern": pattern, "pattern aliased": aliased(unresolved(waves, epsilon), pattern)}
    layers |= _strongest(waves, epsilon, np.isfinite(pattern))
    pairs = [[_on_cut(wave, axis, axis, along, sampling.cut) for wave in pair] for pair in pairs]
    signal = total(pairs, epsilon)
    short = aliased(unresolved((wave for pair in pairs for wave in pair), epsilon), signal.real)
    cut = {"pattern": np.where(short, np.nan, signal.real), "size": np.abs(signal)}
    return sampling.added(result, layers, cut)


def _strongest(waves: list[Switched], epsilon: float, known: NDArray[np.bool_]) -> dict[str, Reals]:
    """The size and phase of the strongest wave that is on at each point."""
    decay = np.full(known.shape, np.inf)
    size, phase, short = np.full((3, *known.shape), np.nan)
    for wave in waves:
        wins = known & (wave.on == 1) & (wave.chi.real > 0) & (wave.chi.real < decay)
        decay[wins] = wave.chi.real[wins]
        size[wins], phase[wins] = np.exp(-decay[wins] / epsilon), wave.chi.imag[wins] / epsilon
        short[wins] = wave.too_short(epsilon)[wins]
    return {"size": size, "phase": phase, "phase aliased": np.nan_to_num(short)}


def _mapped_waves(transverse: Grid, divergent: Grid | None) -> list[Switched]:
    waves: list[Switched] = []
    for grid in filter(None, (transverse, divergent)):
        chi = grid.layers["re"] + 1j * grid.layers["im"]
        on = grid.layers["on"]
        is_upstream = ~np.logical_or.accumulate(on == 1, axis=1)
        severed = np.logical_or.accumulate((np.isnan(on) & is_upstream)[:, ::-1], axis=1)[:, ::-1]
        waves.append(Switched(chi, on, waves[0] if waves else None, severed=severed))
    return waves


def _on_cut(wave: Switched, x: Reals, y: Reals, along: Reals, cut: float) -> Switched:
    """χ varies slowly even where the wave does not, so it can be interpolated."""

    def sample(layer: ArrayLike) -> Complexes:
        values = np.broadcast_to(layer, (y.size, x.size)).astype(complex)
        found: Complexes = RegularGridInterpolator((y, x), values)(
            (np.clip(cut, *y[[0, -1]]), along)
        )
        return found

    on, rival = sample(wave.on).real, wave.rival and _on_cut(wave.rival, x, y, along, cut)
    found = Switched(sample(wave.chi), on.round(), rival, severed=sample(wave.severed).real > 0.5)
    # In a cell that the switching line crosses, χ itself tells on which side a point lies.
    crossed = np.abs(on - 0.5) < 0.5 - 1e-9
    return found._replace(on=np.where(crossed, found.gap.imag > 0, found.on))
