"""The full nonlinear surface over a step, refined until two grids agree."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.optimize import brentq

from stokesweb.errors import InputError
from stokesweb.numerics.arrays import Reals
from stokesweb.solvers.plane.step_equations import Channel
from stokesweb.solvers.plane.step_grid import StepLayout, forecast
from stokesweb.solvers.plane.step_profile import Effort, StepProfile, solve_on

# Errors are relative to the greatest |η|, except where the amplitude is named.
_AIM = 1e-7
_AMPLITUDE_AIM = 1e-5
_ACCEPTED = 1e-3
_AMPLITUDE_ACCEPTED = 3e-2
_ROUND_OFF = 1e-13  # as measured; no estimate is put below it
_FAINTEST = 4e-11  # lower waves could not be given to _AMPLITUDE_ACCEPTED
_SAFETY = 2.0  # on the difference between two levels, which is nearly all the coarser one's error

_PATIENCE = 2.0  # seconds of work, past which an acceptable answer is not refined further
_LEVELS = 7
_MOST_FIRST_NODES = 1800  # two levels then fit the budget of work
_FEW_NODES = 600  # with fewer, steep waves can afford to start a level finer, for their harmonics
_ATTEMPTS = 40  # in continuation
_LEAST_STRIDE = 1 / 128  # of the way to the full step, or to the one that would choke

_GENTLE = 0.1  # waves forecast to be less steep than this exist, even if too short to compute
_LONG_TRAIN = 30.0  # the wavenumber above which gentle waves may still outrun the budget
_DEFAULT_EXPONENT = 5.0  # χ/ε: waves about a tenth of the change in level
_DEFAULT_SLOPE = 0.06  # steeper trains of short waves are slow to converge
_LARGEST = 1e50  # for b, c, ε and their inverses: far beyond any use, and well clear of overflow
_GREATEST_RATIO = 2e6  # of b and c; the depth on the shallow side then keeps nine digits
_SAMPLES = 3  # points returned per node, so that straight lines between them draw a smooth wave


class StepWaves(StrEnum):
    """What is known of the waves far downstream."""

    MEASURED = "measured"
    BELOW_ROUND_OFF = "below round-off"
    TOO_SHORT = "too short"


class StepObstacle(StrEnum):
    """Why there is no surface."""

    SUPERCRITICAL = "supercritical"
    CHOKED = "choked"
    NOT_FOUND = "not found"
    NOT_CONVERGED = "not converged"
    TOO_LARGE = "too large"


@dataclass(frozen=True, kw_only=True)
class StepSurface:
    """The surface (x, η) at each potential φ. The channel is π deep upstream of a step at x = 0."""

    phi: Reals
    x: Reals
    eta: Reals
    error: float
    """Of η at a given φ, anywhere."""
    waves: StepWaves
    amplitude: float | None
    """Half the height from crest to trough far downstream, if the waves were measured."""
    amplitude_error: float | None
    wavelength: float | None
    """In x, far downstream."""
    steepness: float
    """The greatest |dη/dx|."""
    depth: float
    """Of the bottom beyond the step, below z = 0. It tends to π√(c/b) as ε → 0."""

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.waves is StepWaves.MEASURED:
            return ()
        if self.waves is StepWaves.BELOW_ROUND_OFF:
            return ("The waves are too low to be told from round-off. Raise epsilon to see them.",)
        return (
            "The waves are too short to compute, so this is the mean surface. Their amplitude is "
            f"estimated to be under {self.error:.1g}. Bring b and c closer to see them.",
        )


@dataclass(frozen=True)
class StepFailure:
    """No surface, with the nearest that was reached."""

    reason: StepObstacle
    message: str
    strength: float = 0.0
    """The share of log(b/c) at which Newton's method last converged."""
    steepness: float = 0.0
    """The greatest |dη/dx| there."""


def default_epsilon(b: float, c: float) -> float:
    """An ε at which a solution exists, with waves as visible as this step allows."""
    chi = _channel(b, c, 1.0).chi

    def excess(exponent: float) -> float:
        return forecast(Channel(b, c, chi / exponent)).slope - _DEFAULT_SLOPE

    steep = b < c and excess(_DEFAULT_EXPONENT) > 0
    exponent = brentq(excess, _DEFAULT_EXPONENT, 700) if steep else _DEFAULT_EXPONENT
    return float(f"{chi / exponent:.3g}")


def solve_step(b: float, c: float, epsilon: float) -> StepSurface | StepFailure:
    """The steady flow over the step q² = (ξ + b)/(ξ + c) that has no waves upstream."""
    channel = _channel(b, c, epsilon)
    if epsilon >= math.pi:
        return _failure(channel, StepObstacle.SUPERCRITICAL)
    waves, gentle = _waves_to_expect(channel), forecast(channel).slope <= _GENTLE
    if waves is StepWaves.TOO_SHORT and not gentle:
        return _failure(channel, StepObstacle.TOO_LARGE)
    found = _solve(channel, waves)
    long_train = waves is StepWaves.MEASURED and forecast(channel).wavenumber > _LONG_TRAIN
    if isinstance(found, StepFailure) and long_train and gentle:
        return _solve(channel, StepWaves.TOO_SHORT)
    return found


def _solve(channel: Channel, waves: StepWaves) -> StepSurface | StepFailure:
    work = Effort()
    strength, first = _continue_in_height(channel, waves is StepWaves.MEASURED, work)
    if first is None or strength < 1:
        reason = StepObstacle.CHOKED if channel.choking_share < 1 else StepObstacle.NOT_FOUND
        return _failure(channel, reason, strength, first.steepness if first else 0.0)
    surface = _refine(first, waves, work)
    return surface or _failure(channel, StepObstacle.NOT_CONVERGED, 1.0, first.steepness)


def _channel(b: float, c: float, epsilon: float) -> Channel:
    for name, value in ("b", b), ("c", c), ("epsilon", epsilon):
        if not 1 / _LARGEST <= value <= _LARGEST:
            raise InputError({name: f"{name} must be from 1e-50 to 1e50, not {value:g}."})
    if not 0 < abs(math.log(b / c)) <= math.log(_GREATEST_RATIO):
        problem = f"b and c must differ, by a factor of {_GREATEST_RATIO:g} at most."
        raise InputError({"b": problem})
    return Channel(b, c, epsilon)


def _waves_to_expect(channel: Channel) -> StepWaves:
    if forecast(channel).height < _FAINTEST and channel.epsilon < channel.chi:
        return StepWaves.BELOW_ROUND_OFF
    fits = StepLayout(channel, 0, waves=True).size <= _MOST_FIRST_NODES
    return StepWaves.MEASURED if fits else StepWaves.TOO_SHORT


def _continue_in_height(
    channel: Channel, waves: bool, work: Effort
) -> tuple[float, StepProfile | None]:
    """The greatest share of log(b/c) that can be solved for, trying the whole step first."""
    goal = min(1.0, channel.choking_share)
    strength, reached, stride = 0.0, None, goal
    level = int(
        forecast(channel).slope > _GENTLE and StepLayout(channel, 0, waves).size < _FEW_NODES
    )
    for _ in range(_ATTEMPTS):
        share = min(goal, strength + stride)
        found = solve_on(StepLayout(channel.weakened(share), level, waves), reached, work)
        if found:
            strength, reached = share, found
        stride = 1.5 * stride if found else (share - strength) / 2
        if strength == goal or stride < _LEAST_STRIDE * goal:
            break
    return strength, reached


def _refine(coarse: StepProfile, waves: StepWaves, work: Effort) -> StepSurface | None:
    """The surface on finer grids, until it is as good as is aimed for or can be afforded."""
    best = None
    omitted = 0.0 if waves is StepWaves.MEASURED else forecast(coarse.layout.channel).height
    for level in range(coarse.layout.level + 1, _LEVELS):
        layout = replace(coarse.layout, level=level)
        fine = solve_on(layout, coarse, work) or solve_on(layout, None, work)
        if fine is None:
            break
        surface = _surface(coarse, fine, waves)
        if _within(surface, _ACCEPTED + _SAFETY * omitted, _AMPLITUDE_ACCEPTED):
            best = surface
        enough = waves is StepWaves.TOO_SHORT or work.spent > _PATIENCE
        if best and (enough or _within(best, _AIM, _AMPLITUDE_AIM)):
            break
        coarse = fine
    return best and replace(best, error=best.error + omitted * float(abs(best.eta).max()))


def _within(surface: StepSurface, tolerance: float, amplitude_tolerance: float) -> bool:
    scale = abs(surface.eta).max()
    allowed = max(amplitude_tolerance * (surface.amplitude or 0), 10 * _ROUND_OFF * scale)
    return bool(surface.error <= tolerance * scale and (surface.amplitude_error or 0) <= allowed)


def _surface(coarse: StepProfile, fine: StepProfile, waves: StepWaves) -> StepSurface:
    """The finer profile, as far as the coarser one checks it."""
    nodes = fine.phi[(coarse.phi[0] <= fine.phi) & (fine.phi <= coarse.layout.end)]
    index = np.arange(nodes.size)
    phi = np.interp(np.arange(0, index[-1], 1 / _SAMPLES), index, nodes)
    eta = fine.eta(phi)
    floor = _ROUND_OFF * abs(eta).max()
    amplitude = amplitude_error = wavelength = None
    if fine.train and coarse.train:
        amplitude, wavelength = fine.train
        amplitude_error = float(_SAFETY * abs(amplitude - coarse.train.amplitude) + floor)
    return StepSurface(
        phi=phi,
        x=fine.x(phi),
        eta=eta,
        error=float(_SAFETY * abs(eta - coarse.eta(phi)).max() + floor),
        waves=waves,
        amplitude=amplitude,
        amplitude_error=amplitude_error,
        wavelength=wavelength,
        steepness=fine.steepness,
        depth=fine.depth,
    )


def _failure(
    channel: Channel, reason: StepObstacle, strength: float = 0.0, steepness: float = 0.0
) -> StepFailure:
    cause = {
        StepObstacle.SUPERCRITICAL: "From epsilon = π the stream outruns every wave, and such "
        "supercritical flow is not computed.",
        StepObstacle.CHOKED: "This step chokes the flow: no steady stream passes it and stays "
        "slower than the longest wave.",
        StepObstacle.NOT_FOUND: "No steady surface was found.",
        StepObstacle.NOT_CONVERGED: "A surface was found on a coarse grid, but finer grids did "
        "not confirm it.",
        StepObstacle.TOO_LARGE: "The waves behind this step are too short to compute, and may be "
        "steep enough to break.",
    }[reason]
    ratio = (channel.b / channel.c) ** strength
    reached = f" The solver reached b/c = {ratio:.6g}, with a greatest slope of {steepness:.2g}."
    advice = f" Lower epsilon: {default_epsilon(channel.b, channel.c):g} works for this step."
    return StepFailure(reason, cause + (reached if strength else "") + advice, strength, steepness)
