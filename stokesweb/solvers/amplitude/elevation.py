"""The transverse and the divergent wave, switched on smoothly and joined on Kelvin's wedge."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import airy, erfc

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.physics.body import Body
from stokesweb.physics.potential import Element
from stokesweb.solvers.amplitude.far_field import far_rays
from stokesweb.solvers.amplitude.flux import UNKNOWN
from stokesweb.solvers.amplitude.linear_limit import LinearSaddle
from stokesweb.solvers.amplitude.prefactor import DIVERGENT_FROM
from stokesweb.solvers.maps.routes import is_on

_JOINED, _APART = 3.0, 12.0
"""The |χ₁ − χ₂|/ε up to which Airy's form is used, and from which the plain sum is. Far apart the
two differ by a term of the next order, in which a large divergent A would swamp the other."""
_NEAR, _FAR = DIVERGENT_FROM, 2 * DIVERGENT_FROM
"""Depths downstream between which the join fades in. Nearer the body there is no wedge, the
divergent wave is off, and it often has no ray."""
_NEGLIGIBLE = 0.1  # of the waves' height on the axis: about the error of the formula itself
_SHALLOWEST = 0.02  # of the depth: the least for the linear wake that stands in for a body's
_CUT = -math.pi / 4  # of arg(χ₁ − χ₂), which runs from 0 outside the wedge to 3π/2 inside it


class RayWave(NamedTuple):
    """Re[amplitude exp(−χ/ε)], where it is on. Unknown values are NaN."""

    chi: Complexes
    amplitude: Complexes


def wave_signal(
    element: Element,
    x: ArrayLike,
    y: ArrayLike,
    epsilon: float,
    transverse: RayWave,
    divergent: RayWave | None = None,
) -> Complexes:
    """The waves at unit depth. The real part is their elevation, and the modulus their envelope.

    The arrays broadcast together. It is NaN where the transverse wave is unknown, where the
    divergent one is unknown and matters, and where a crest would pass ε/2 and stop the stream.
    """
    X, Y = np.asarray(x, dtype=float) - element.x, np.asarray(y, dtype=float) - element.y
    X, Y, *arrays = np.broadcast_arrays(X, Y, *transverse, *(divergent or (UNKNOWN, UNKNOWN)))
    shape, X, Y = X.shape, X.ravel(), Y.ravel()
    first, second = (RayWave(*(each.ravel() for each in two)) for two in (arrays[:2], arrays[2:]))
    with np.errstate(all="ignore"):
        total = _pair(X, epsilon, first, second)
        alone = np.isnan(total)
        doubtful = alone & (X > _NEAR) & np.isfinite(first.amplitude)
        if doubtful.any():
            alone[doubtful] = _is_safe_alone(element, X[doubtful], Y[doubtful], epsilon)
        total[alone] = _term(first, epsilon)[alone]
        known = np.isfinite(is_on(first.chi, second.chi, element, X + element.x)[0])
        share = _berry(first.chi, epsilon)
        signal = np.where(share == 0, 0, share * total)
    known &= (first.chi.real > 0) & (abs(signal) < epsilon / 2)
    return np.where(known, signal, UNKNOWN).reshape(shape)


def _term(wave: RayWave, epsilon: float) -> Complexes:
    term: Complexes = wave.amplitude * np.exp(-wave.chi / epsilon)
    return term


def _berry(gap: Complexes, epsilon: float) -> Reals:
    """Berry's error function, for a wave whose χ exceeds that of its rival by ``gap``."""
    share: Reals = erfc(-gap.imag / np.sqrt(2 * epsilon * np.maximum(gap.real, 0))) / 2
    return share


def _pair(X: Reals, epsilon: float, first: RayWave, second: RayWave) -> Complexes:
    """Both waves where the transverse one is fully on."""
    gap = (first.chi - second.chi) / epsilon
    angle = (np.angle(gap) - _CUT) % (2 * math.pi) + _CUT
    share = np.where(gap.real < 0, _berry(-gap, 1.0), angle > math.pi)
    total = _term(first, epsilon) + np.where(share == 0, 0, share * _term(second, epsilon))

    weight = _ramp(np.abs(gap), _APART, _JOINED) * _ramp(X, _NEAR, _FAR)
    near = weight > 0
    pair = [RayWave(wave.chi[near], wave.amplitude[near]) for wave in (first, second)]
    total[near] += weight[near] * (_uniform(epsilon, angle[near], *pair) - total[near])
    return np.where(np.isnan(gap), UNKNOWN, total)


def _ramp(value: Reals, zero: float, one: float) -> Reals:
    s = np.clip((value - zero) / (one - zero), 0, 1)
    smooth: Reals = s * s * (3 - 2 * s)
    return smooth


def _uniform(epsilon: float, angle: Reals, first: RayWave, second: RayWave) -> Complexes:
    """Chester, Friedman and Ursell's form. ``angle`` is arg(χ₁ − χ₂)."""
    root = np.exp((np.log(0.75 * abs(first.chi - second.chi) / epsilon) + 1j * angle) / 6)
    value, slope, _, _ = airy(root**4)
    even, odd = first.amplitude - 1j * second.amplitude, first.amplitude + 1j * second.amplitude
    carrier = math.sqrt(math.pi) * np.exp(-(first.chi + second.chi) / (2 * epsilon))
    joined: Complexes = carrier * (even * root * value - odd * slope / root)
    return joined


def _is_safe_alone(element: Element, X: Reals, Y: Reals, epsilon: float) -> Flags:
    """Whether the divergent wave and the join change a like linear wake by little.

    Its source is at the depth that makes the waves at 45° as faint, beside those at 0°, as the
    body's own.
    """
    family = far_rays(Body((element,)))
    if not np.any(family.tangent > 1):
        return np.zeros(len(X), dtype=bool)
    depth = np.clip(np.interp(1, family.tangent, family.decay) - family.decay[0], _SHALLOWEST, 1)

    def wave(y: Reals, is_divergent: bool) -> RayWave:
        saddle = LinearSaddle.at(X / depth, y / depth, is_divergent)
        size = saddle.secant ** (3 if element.d else 2) * np.exp(-saddle.log_bend / 2)
        return RayWave(depth * (saddle.chi - 1), size)

    first = wave(Y, False)
    omitted = _pair(X, epsilon, first, wave(Y, True)) - _term(first, epsilon)
    safe: Flags = abs(omitted) < _NEGLIGIBLE * abs(wave(0 * Y, False).amplitude)
    return safe
