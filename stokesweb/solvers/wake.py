"""The waves at one Froude number, put together from singulants that are already known."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import RegularGridInterpolator
from scipy.special import erfc

from stokesweb.geometries.linear_source import LinearSource
from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics import linear
from stokesweb.physics.linear_map import elevation_map
from stokesweb.records import Grid, Snapshot, Solution, Table

_FEWEST_POINTS = 3  # to a wavelength, for a wave to be drawn
_MOST_SAMPLES = 4000  # along a cut
_VISIBLE = 0.01  # of a map's largest value
_CLOSE_UP = 60  # half-width in units of ε: about ten wavelengths
_DEEPEST = 1e9  # how far below the series' terms on the axis the remainder is still resolved
_UNDERFLOW = -650  # log of a size near the smallest float


class _Switched(NamedTuple):
    """Re[amplitude exp(−χ/ε)], which is ``on`` where that is 1. Unknown values are NaN."""

    chi: Complexes
    on: Reals
    rival: "_Switched | None" = None
    """The wave that switches this one on, or None if the series does."""
    amplitude: Complexes | float = 1.0
    severed: NDArray[np.bool_] | bool = False
    """Where a blank lies between a point and the wave's line, so that its tail does not reach."""

    @property
    def gap(self) -> Complexes:
        return self.chi - self.rival.chi if self.rival else self.chi

    def share(self, epsilon: float) -> Reals:
        """How much of the wave is on, by Berry's error function. It needs its rival to be on."""
        smooth = (self.gap.real > 0) & np.logical_not(self.severed)
        width = np.sqrt(2 * epsilon * np.where(smooth, self.gap.real, 1))
        own = np.where(smooth, erfc((1 - 2 * self.on) * np.abs(self.gap.imag) / width) / 2, self.on)
        return own * self.rival.share(epsilon) if self.rival else own

    def signal(self, epsilon: float) -> Complexes:
        """The complex wave, switched on smoothly."""
        share = self.share(epsilon)
        small = self.chi.real > 0
        wave = self.amplitude * np.exp(-np.where(small, self.chi, 0) / epsilon)
        return np.where(share == 0, 0, np.where(small, share * wave, np.nan))

    def too_short(self, epsilon: float) -> NDArray[np.bool_]:
        """Where a wave that is given on a grid has too few points to a wavelength."""
        steps = [np.gradient(self.chi.imag, axis=axis) for axis in range(self.chi.ndim)]
        turn: Reals = np.fmax.reduce(np.abs(steps)) / epsilon
        return turn > 2 * np.pi / _FEWEST_POINTS


class WakeSettings(NamedTuple):
    """ε, the y of the cut, and the window's half-width and points along a side."""

    epsilon: float
    cut: float
    extent: float
    grid: int


def solve(geometry: Submerged, view: WakeSettings, basis: Solution) -> Iterator[Snapshot]:
    """The wake on the grid of the singulant maps in ``basis``, and along the cut."""
    result = Solution(
        warnings=basis.warnings,
        tolerances=basis.tolerances,
        curves=basis.curves,
        marks=basis.marks,
    )
    grids = {name: grid for name, grid in basis.grids.items() if name.startswith("transverse")}
    grid = next(iter(grids.values()))
    if isinstance(geometry, LinearSource) and not geometry.tension:
        yield from _with_amplitudes(geometry, view, result, grid.x, grid.y)
    else:
        pairs = [
            (grids[name], basis.grids.get(name.replace("transverse", "divergent")))
            for name in grids
        ]
        yield Snapshot(_without_prefactor(view, result, pairs), 1.0, "Done")


def _with_amplitudes(
    source: LinearSource, view: WakeSettings, result: Solution, x: Reals, y: Reals
) -> Iterator[Snapshot]:
    flow = source.h, source.delta, view.epsilon
    pair = _linear_waves(source, view, x, y[:, None])
    waves = _total([pair], view.epsilon).real
    layers = {"waves": waves, "waves aliased": _aliased(pair, view.epsilon, waves)}
    result = replace(result, grids={"wake": Grid(x=x, y=y, layers=layers)})
    yield Snapshot(result, 0.2, "Integrating the exact elevation")

    eta = elevation_map(x, y, *flow)
    layers = layers | {"eta": eta, "eta aliased": _aliased(pair, view.epsilon, eta)}
    warnings = result.warnings + _coarse(view, layers["waves aliased"])
    result = replace(result, grids={"wake": Grid(x=x, y=y, layers=layers)}, warnings=warnings)
    yield Snapshot(result, 0.6, "Comparing along the cut")

    result = replace(
        result, tables={"cut": _comparison(source, view, _samples(view, x[0], x[-1]), 0)}
    )
    yield Snapshot(_with_remainder(source, view, result), 1.0, "Done")


def _linear_waves(
    source: LinearSource, view: WakeSettings, x: Reals, y: Reals | float
) -> list[_Switched]:
    transverse, divergent = linear.waves(x, y, source.h)
    sizes = linear.amplitudes(x, y, source.h, source.delta, view.epsilon)
    divergent = np.where(x > 0, divergent, np.nan)
    first = _Switched(transverse, (transverse.imag > 0).astype(float), None, sizes[0])
    return [
        first,
        _Switched(divergent, (divergent.imag > transverse.imag).astype(float), first, sizes[1]),
    ]


def _comparison(source: LinearSource, view: WakeSettings, x: Reals, without: int) -> Table:
    """Along the cut: the exact η less ``without`` terms of its series, and the asymptotic waves."""
    flow = source.h, source.delta, view.epsilon
    exact = elevation_map(x, np.array([view.cut]), *flow, without)[0]
    waves = _total([_linear_waves(source, view, x, view.cut)], view.epsilon).real
    return Table(columns={"x": x, "exact": exact, "waves": waves, "difference": exact - waves})


def _with_remainder(source: LinearSource, view: WakeSettings, result: Solution) -> Solution:
    """Add what is left when the series stops at its smallest term: the waves and nothing else."""
    chi = float(linear.waves(0, view.cut, source.h)[0].real)
    terms = round(chi / view.epsilon)
    log_size = math.log(abs(source.delta)) - math.log(source.h) - terms
    if terms * math.log(chi / source.h) > math.log(_DEEPEST) or log_size < _UNDERFLOW:
        warning = (
            f"At cut = {view.cut:g} the waves switch on at a size of about exp({log_size:.0f}), "
            "too faint to be separated from round-off. Move the cut towards 0, or raise epsilon."
        )
        return replace(result, warnings=(*result.warnings, warning))
    reach = min(view.extent, _CLOSE_UP * view.epsilon)
    table = _comparison(source, view, _samples(view, -reach, reach), terms)
    error = np.abs(table.columns["difference"]).max() / np.abs(table.columns["exact"]).max()
    return replace(
        result,
        tables=result.tables | {"remainder": table},
        quantities={"terms removed": float(terms), "relative error": float(error)},
    )


def _without_prefactor(
    view: WakeSettings, result: Solution, grids: list[tuple[Grid, Grid | None]]
) -> Solution:
    epsilon, x, y = view.epsilon, grids[0][0].x, grids[0][0].y
    pairs = [_mapped_waves(*pair) for pair in grids]
    waves = [wave for pair in pairs for wave in pair]
    pattern = _total(pairs, epsilon).real
    layers = {"pattern": pattern, "pattern aliased": _aliased(waves, epsilon, pattern)}
    layers |= _strongest(waves, epsilon, np.isfinite(pattern))
    along = np.linspace(x[0], x[-1], _MOST_SAMPLES + 1)  # slow flow shortens the waves
    pairs = [[_on_cut(wave, x, y, along, view.cut) for wave in pair] for pair in pairs]
    signal = _total(pairs, epsilon)
    aliased = _aliased([wave for pair in pairs for wave in pair], epsilon, signal.real)
    cut = {"x": along, "pattern": np.where(aliased, np.nan, signal.real), "size": np.abs(signal)}
    return replace(
        result,
        warnings=result.warnings + _coarse(view, layers["pattern aliased"]),
        grids={"wake": Grid(x=x, y=y, layers=layers)},
        tables={"cut": Table(columns=cut)},
    )


def _strongest(
    waves: list[_Switched], epsilon: float, known: NDArray[np.bool_]
) -> dict[str, Reals]:
    """The size and phase of the strongest wave that is on at each point."""
    decay = np.full(known.shape, np.inf)
    size, phase, aliased = np.full((3, *known.shape), np.nan)
    for wave in waves:
        wins = known & (wave.on == 1) & (wave.chi.real > 0) & (wave.chi.real < decay)
        decay[wins] = wave.chi.real[wins]
        size[wins], phase[wins] = np.exp(-decay[wins] / epsilon), wave.chi.imag[wins] / epsilon
        aliased[wins] = wave.too_short(epsilon)[wins]
    return {"size": size, "phase": phase, "phase aliased": np.nan_to_num(aliased)}


def _mapped_waves(transverse: Grid, divergent: Grid | None) -> list[_Switched]:
    waves: list[_Switched] = []
    for grid in filter(None, (transverse, divergent)):
        chi = grid.layers["re"] + 1j * grid.layers["im"]
        on = grid.layers["on"]
        is_upstream = ~np.logical_or.accumulate(on == 1, axis=1)
        severed = np.logical_or.accumulate((np.isnan(on) & is_upstream)[:, ::-1], axis=1)[:, ::-1]
        waves.append(_Switched(chi, on, waves[0] if waves else None, severed=severed))
    return waves


def _on_cut(wave: _Switched, x: Reals, y: Reals, along: Reals, cut: float) -> _Switched:
    """χ varies slowly even where the wave does not, so it can be interpolated."""

    def sample(layer: ArrayLike) -> Complexes:
        values = np.broadcast_to(layer, (y.size, x.size)).astype(complex)
        found: Complexes = RegularGridInterpolator((y, x), values)(
            (np.clip(cut, *y[[0, -1]]), along)
        )
        return found

    on, rival = sample(wave.on).real, wave.rival and _on_cut(wave.rival, x, y, along, cut)
    found = _Switched(sample(wave.chi), on.round(), rival, severed=sample(wave.severed).real > 0.5)
    # In a cell that the switching line crosses, χ itself tells on which side a point lies.
    crossed = np.abs(on - 0.5) < 0.5 - 1e-9
    return found._replace(on=np.where(crossed, found.gap.imag > 0, found.on))


def _total(pairs: list[list[_Switched]], epsilon: float) -> Complexes:
    """The sum: blank without every transverse wave, but not for want of a divergent one."""
    signals = [pair[0].signal(epsilon) for pair in pairs]
    signals += [np.nan_to_num(wave.signal(epsilon)) for pair in pairs for wave in pair[1:]]
    total: Complexes = np.sum(signals, axis=0)
    return total


def _samples(view: WakeSettings, start: float, stop: float) -> Reals:
    """Points along the cut, 20 to a transverse wavelength unless there are very many waves."""
    count = 20 * (stop - start) / (2 * math.pi * view.epsilon)
    return np.linspace(start, stop, int(np.clip(count, 400, _MOST_SAMPLES)) + 1)


def _aliased(waves: list[_Switched], epsilon: float, drawn: Reals) -> Reals:
    """1 where a wave that would show in the map ``drawn`` is too short for the grid, else 0."""
    faint = _VISIBLE * np.abs(np.nan_to_num(drawn)).max()
    each = [wave.too_short(epsilon) & (np.abs(wave.signal(epsilon)) > faint) for wave in waves]
    return np.where(np.any(each, axis=0), 1.0, 0.0)


def _coarse(view: WakeSettings, aliased: Reals) -> tuple[str, ...]:
    if not aliased.any():
        return ()
    return (
        f"With grid = {view.grid}, {max(aliased.mean(), 0.001):.1%} of the map has fewer than "
        f"{_FEWEST_POINTS} points to a wavelength. Those waves are not drawn: raise grid or "
        "epsilon, or lower extent.",
    )
