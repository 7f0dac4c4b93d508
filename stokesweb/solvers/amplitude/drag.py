"""The wave drag, over ρU², from the rays that leave as plane waves.

If the far waves are Re ∫ a(θ) exp(−i sec²θ (x cos θ ± y sin θ)/ε) dθ, then D = π ∫ |a|² cos³θ dθ
over 0 < θ < π/2. Stationary phase gives each ray's A from a(θ), and so with t = tan θ

    D = (1/2ε) ∫ |A|² |J| |dα/dt| √(1 + t²) exp(−2 Re χ∞/ε) dt,        χ∞ = lim (χ − p·x).

A²J is constant along a ray that has left the body, and has no singularity on Kelvin's wedge.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

from stokesweb.numerics.arrays import Reals
from stokesweb.physics.body import Body
from stokesweb.solvers.amplitude.far_field import FAR_LIMITS, LOG_FAR, far_rays, heading
from stokesweb.solvers.amplitude.flux import has_amplitude, transported
from stokesweb.solvers.amplitude.prefactor import RayAmplitude, amplitude

_NODES = 400  # in asinh t: two to the width of the integrand where the drag is about to underflow
_LAST_NODES = 10  # span a beat between two sheets of S, whose nodes would hide the tail
_FAINTEST = 1e-300  # keeps an underflow out of a logarithm
_NEAR_SPREAD = 10.0  # |J| ten depths downstream, where no crest can be as high as ε/2
_STRONGEST_SINK = 10 / (2 * math.pi)  # its m: nearer stagnation, B is too wild to integrate
_FEWEST_RAYS = 4  # for a cubic
_WORST_TAIL = 0.01  # the share of the drag that may lie beyond the last ray: far below its error


class _Spectrum(NamedTuple):
    """Evenly spaced in asinh t, from 0."""

    spacing: float
    parts: RayAmplitude
    """With B times the root of the other factors of the integrand."""
    decay: Reals
    """Re χ∞."""


def ray_drag(body: Body, epsilon: ArrayLike) -> Reals:
    """D at each ε.

    It is NaN without a formula, if waves that matter have no ray or no A, and if they would be
    high enough to stop the stream.
    """
    speeds = np.asarray(epsilon, dtype=float)
    is_covered = has_amplitude(body) and body.elements[0].m <= _STRONGEST_SINK
    spectrum = _spectrum(body) if is_covered else None
    if spectrum is None:
        return np.full(speeds.shape, np.nan)
    return np.reshape([_drag(body, spectrum, each) for each in speeds.flat], speeds.shape)


def _drag(body: Body, spectrum: _Spectrum, epsilon: float) -> float:
    size = abs(amplitude(spectrum.parts, body.elements[0], epsilon))
    known = np.logical_and.accumulate(size > 0)
    if known.sum() < _FEWEST_RAYS:
        return math.nan
    exponent = 2 * (np.log(size[known]) - spectrum.decay[known] / epsilon)
    if exponent.max() > math.log(_NEAR_SPREAD * (epsilon / 2) ** 2):
        return math.nan
    terms = np.exp(exponent - exponent.max())
    total, last = terms.sum() - terms[0] / 2, terms[-_LAST_NODES:].max()
    # Beyond the last ray the integrand is taken to go on falling at its mean rate, or faster.
    fall = -math.log(max(last, _FAINTEST)) / len(terms)
    # A fall that is due to A alone says nothing of the steeper waves.
    fading = 2 * (spectrum.decay[known][-1] - spectrum.decay[0]) / epsilon
    if not (last < _WORST_TAIL * total * fall and fading > -math.log(_WORST_TAIL)):
        return math.nan
    return float(math.exp(exponent.max()) * total * spectrum.spacing / (2 * epsilon))


@lru_cache(maxsize=64)
def _spectrum(body: Body) -> _Spectrum | None:
    """Everything that does not depend on ε, interpolated between the rays."""
    tangent, alpha, sheets, decay = far_rays(body)
    if len(tangent) < _FEWEST_RAYS:
        return None
    with np.errstate(all="ignore"):
        path = np.full((len(alpha), 1), LOG_FAR)
        rays, log_flux = transported(body, alpha, sheets, path, FAR_LIMITS)
        size = log_flux.real + np.log((1 + tangent**2) / abs(heading(rays)[1])) / 2
        values = np.column_stack([size, np.log(np.cos(alpha)), decay])
    known = np.logical_and.accumulate(np.isfinite(values).all(axis=1))
    if known.sum() < _FEWEST_RAYS:
        return None
    levels = np.arcsinh(tangent[known])
    spline = CubicSpline(levels, values[known], bc_type=("clamped", "not-a-knot"))  # even in θ
    log_b, log_cos, smooth_decay = spline(np.linspace(0, levels[-1], _NODES + 1)).T
    return _Spectrum(levels[-1] / _NODES, RayAmplitude(log_b, log_cos), smooth_decay.real)
