"""The exact elevation of the linearised source on a whole grid, by its Fourier integral.

With K² = k² + l², and the path in k passing below the pole so that the waves lie downstream,

    η = (1/π²) Re ∫₀^∞ ∫₀^∞ −iεδk exp(−Kh) / (K − εk²) · exp(ikx) cos(ly) dk dl.

One set of nodes serves every point, so a map is two matrix products.
"""

import math

import numpy as np

from stokesweb.numerics.arrays import Reals
from stokesweb.numerics.gauss import graded_edges, panels

_BLOCK = 256  # nodes in k taken at a time, to bound the memory


def elevation_map(
    x: Reals, y: Reals, h: float, delta: float, epsilon: float, without: int = 0
) -> Reals:
    """η with shape (len(y), len(x)), less the first ``without`` terms of its series in ε.

    Those terms are taken out inside the integral, so nothing is lost to cancellation. The work
    grows like the square of the greatest distance from the source.
    """
    x, y, epsilon = x / h, y / h, epsilon / h
    dip = min(4 / max(np.abs(x).max(), np.abs(y).max(), 4), 0.5 / epsilon)
    top = 32 + without + 6 * math.sqrt(without)
    edges = graded_edges(2 * dip, top)
    along, along_weights = panels(edges - 1j * np.minimum(edges / 2, dip))
    across, across_weights = panels(graded_edges(4 * dip, top))
    cosines = across_weights * np.cos(np.outer(y, across))

    eta = np.zeros((y.size, x.size))
    for start in range(0, along.size, _BLOCK):
        k, weights = along[start : start + _BLOCK], along_weights[start : start + _BLOCK]
        size = np.sqrt(k**2 + across[:, None] ** 2)
        ratio = epsilon * k**2 / size
        spectrum = np.exp(-size) * ratio ** (without + 1) / (1 - ratio) * (weights / (1j * k))
        eta += (cosines @ spectrum @ np.exp(1j * np.outer(k, x))).real
    return delta / (h * math.pi**2) * eta
