"""The step's surface on one grid: solving for it, and measuring its waves."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.optimize import brentq

from stokesweb.numerics.arrays import Reals
from stokesweb.solvers.plane.step_equations import Channel, Collocation
from stokesweb.solvers.plane.step_grid import StepLayout, forecast

_CUBIC, _QUADRATIC = 3.3e-11, 2e-8  # a Newton step's seconds per node cubed, and squared
_BUDGET = 20.0  # seconds; it also keeps the matrices under 1.5 GB
_FEWEST_STEPS = 3  # a grid on which not even these can be afforded is not built
_SHORT = 6.0  # the wavenumber above which a train is long enough to be solved for in stages
_DRIFT = 0.5  # radians of forecast drift in phase to a stage
_MOST_STAGES = 12
_DEGREE = 9  # of the splines between nodes, which must keep up with a spectral method
_EXTREMES = 5  # crests and troughs measured; their fourth difference drops the mean level's drift


@dataclass
class Effort:
    """Nominal seconds spent. They are counted, not timed, so an answer never depends on load."""

    spent: float = 0.0

    def affordable(self, nodes: int) -> int:
        """How many more Newton steps fit the budget."""
        return int((_BUDGET - self.spent) / _cost(nodes))

    def spend(self, steps: int, nodes: int) -> None:
        self.spent += steps * _cost(nodes)


def _cost(nodes: int) -> float:
    return float(nodes) ** 2 * (_CUBIC * nodes + _QUADRATIC)


class WaveTrain(NamedTuple):
    amplitude: float
    wavelength: float


@dataclass(frozen=True)
class StepProfile:
    """θ, x and η as splines in φ through the nodes ``phi``."""

    layout: StepLayout
    phi: Reals
    theta: BSpline
    x: BSpline
    eta: BSpline
    train: WaveTrain | None
    steepness: float
    depth: float


def solve_on(layout: StepLayout, near: StepProfile | None, work: Effort) -> StepProfile | None:
    """The surface on this layout, starting from one for a similar grid or step if there is one.

    It is None if Newton's method fails, the budget runs out, or waves were due and none came.
    """
    if work.affordable(layout.size) < _FEWEST_STEPS:
        return None
    channel, grid = layout.channel, layout.collocation()
    guess = channel.hydraulic_angle(grid.phi)
    stages = 1 if near and near.layout.channel == channel else _stages(layout)
    if near and stages == 1:
        shared = np.clip(grid.phi, near.phi[0], near.phi[-1])
        guess += near.theta(shared) - near.layout.channel.hydraulic_angle(shared)
    angles = _march(grid, channel, guess, stages, work)
    if angles is None:
        return None

    theta, eta, stretch = (
        make_interp_spline(grid.phi, values, _DEGREE)
        for values in (angles, *grid.elevation(channel, angles))
    )
    distance, face = grid.bottom(channel, angles)
    x = stretch.antiderivative()
    x.c -= x(grid.phi[0]) + distance
    train = _measure(layout, grid.phi, x, eta) if layout.waves else None
    if layout.waves and train is None:
        return None
    steepest = abs(theta(np.linspace(grid.phi[:-1], grid.phi[1:], 4))).max()
    depth = math.pi - math.copysign(face, channel.b - channel.c)
    return StepProfile(layout, grid.phi, theta, x, eta, train, math.tan(steepest), depth)


def _stages(layout: StepLayout) -> int:
    """Steep waves are shorter than linear ones, so a linear guess drifts out of phase with them."""
    length = layout.end - layout.channel.corners[1]
    drift = layout.waves * layout.wavenumber * length * forecast(layout.channel).slope ** 2
    return min(_MOST_STAGES, 1 + int(drift / _DRIFT)) if layout.wavenumber > _SHORT else 1


def _march(
    grid: Collocation, channel: Channel, theta: Reals, stages: int, work: Effort
) -> Reals | None:
    """Newton's method, with the sponge moved downstream in stages. Little is felt upstream."""
    first = np.searchsorted(grid.phi, channel.corners[1])
    for count in np.linspace(first, grid.phi.size, stages + 1).astype(int)[1:]:
        part = grid.shortened(count) if count < grid.phi.size else grid
        found, steps = part.newton(channel, theta[:count], work.affordable(count))
        work.spend(steps, count)
        if found is None:
            return None
        theta = np.concatenate([found, theta[count:]])
    return theta


def _measure(layout: StepLayout, phi: Reals, x: BSpline, eta: BSpline) -> WaveTrain | None:
    """The last waves before the sponge, from their crests and troughs."""
    phi = phi[(layout.settled <= phi) & (phi <= layout.end)]
    before = np.flatnonzero(np.diff(eta(phi, 1) > 0))[-_EXTREMES:]
    turns = np.array([brentq(eta, phi[j], phi[j + 1], args=(1,)) for j in before])
    if turns.size < 2:
        return None
    order = turns.size - 1
    amplitude = abs(np.diff(eta(turns), order)[0]) / 2**order
    return WaveTrain(float(amplitude), float(2 * np.ptp(x(turns)) / order))
