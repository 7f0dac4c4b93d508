"""The waves of one source, sink or sphere with their heights, from the rays."""

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Grid, Solution
from stokesweb.solvers.amplitude.agreement import compare_waves
from stokesweb.solvers.amplitude.elevation import RayWave, wave_signal
from stokesweb.solvers.amplitude.far_field import second_wave
from stokesweb.solvers.amplitude.flux import UNKNOWN
from stokesweb.solvers.amplitude.prefactor import RayAmplitude, amplitude
from stokesweb.solvers.maps.points import reach
from stokesweb.solvers.maps.seeds import Branch, transverse
from stokesweb.solvers.wake.sampling import Sampling
from stokesweb.solvers.wake.switching import Switched, aliased, unresolved

_NODES = 161  # rays along the cut: 0.15 depths apart in the usual window, for 1e-5 in χ
_JUMP = 0.02  # of a cell's length: a change of χ that its slopes miss by more spans a cut
_CLEAR = 4.0  # depths downstream, beyond which the waves are wholly on
_NOTABLE = 0.01  # of the map: a smaller blank is not worth a warning


def add_heights(body: Body, sampling: Sampling, result: Solution, maps: list[Grid]) -> Solution:
    """``maps`` are the two waves' singulants, with the layers that their amplitudes need."""
    h, epsilon, (element,) = body.scale, sampling.epsilon / body.scale, body.elements
    axis, cut = sampling.axis / h, result.tables["cut"].columns
    waves = [_mapped(body, grid, epsilon) for grid in maps]
    signal = h * wave_signal(element, axis, axis[:, None], epsilon, *waves)
    first = Switched(waves[0].chi, maps[0].layers["on"], None, h * waves[0].amplitude)
    second = Switched(waves[1].chi, maps[1].layers["on"], first, h * waves[1].amplitude)
    layers: dict[str, Reals] = {"waves": signal.real, "envelope": np.abs(signal)}
    layers["waves aliased"] = aliased(unresolved([first, second], epsilon), layers["envelope"])

    x, y = cut["x"] / h, sampling.cut / h
    waves = [_along(body, seeds(body, 0), x, y, epsilon) for seeds in (transverse, second_wave)]
    line = h * wave_signal(element, x, y, epsilon, *waves)
    short = Switched(waves[0].chi, np.ones_like(x)).too_short(epsilon)
    columns: dict[str, Reals] = {"waves": np.where(short, np.nan, line.real), "envelope": abs(line)}

    quantities, behind = {}, x > element.x + min(_CLEAR, (x[-1] - element.x) / 2)
    full = cut.get("remainder", cut.get("eta"))
    if full is not None and (found := compare_waves(line[behind], full[behind])):
        quantities = {
            "height ratio": found.ratio,
            "phase error": found.phase,
            "misfit": found.misfit,
        }
    blank = np.isnan(signal).mean()
    warning = (
        f"The rays give no height on {blank:.0%} of the map: a wave that matters there has no ray "
        "or no amplitude, or its crests would stop the stream."
    )
    return sampling.added(result, layers, columns, quantities, [warning] * bool(blank > _NOTABLE))


def _mapped(body: Body, grid: Grid, epsilon: float) -> RayWave:
    layers = grid.layers
    parts = (layers[f"re_{name}"] + 1j * layers[f"im_{name}"] for name in RayAmplitude._fields)
    chi: Complexes = np.asarray(layers["re"] + 1j * layers["im"], complex) / body.scale
    return RayWave(chi, amplitude(RayAmplitude(*parts), body.elements[0], epsilon))


def _along(body: Body, branches: tuple[Branch, ...], x: Reals, y: float, epsilon: float) -> RayWave:
    """A wave on the cut, between rays of its own, so that it does not depend on the map's grid."""
    nodes = np.linspace(x[0], x[-1], _NODES)
    found = reach(branches, np.column_stack([nodes, np.full(_NODES, y)]), with_amplitude=True)
    step, cell = nodes[1] - nodes[0], np.searchsorted(nodes[1:-1], x)
    missed = np.diff(found.chi) - step * (found.along[1:] + found.along[:-1]) / 2
    spline = CubicHermiteSpline(nodes, np.nan_to_num(found.chi), np.nan_to_num(found.along))
    chi: Complexes = np.where((abs(missed) < _JUMP * step)[cell], spline(x), UNKNOWN)
    parts = RayAmplitude(*(np.interp(x, nodes, part) for part in found.parts))
    return RayWave(chi, amplitude(parts, body.elements[0], epsilon))
