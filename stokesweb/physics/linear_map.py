"""The exact elevation of the linearised source on a whole grid, by its Fourier integral.

With K² = k² + l², and the path in k passing below the pole so that the waves lie downstream,

    η = (1/π²) Re ∫₀^∞ ∫₀^∞ −iεδk exp(−Kh) / (K − εk²) · exp(ikx) cos(ly) dk dl.

One set of nodes serves every point, so a map is two matrix products.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stokesweb.numerics.arrays import Reals

_GAUSS = np.polynomial.legendre.leggauss(16)
_GRADED = 3.0 ** np.arange(-13, 0)  # panels shrink towards k = l = 0, where K is not smooth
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
    edges = _edges(2 * dip, top)
    along, along_weights = _rule(edges - 1j * np.minimum(edges / 2, dip))
    across, across_weights = _rule(_edges(4 * dip, top))
    cosines = across_weights * np.cos(np.outer(y, across))

    eta = np.zeros((y.size, x.size))
    for start in range(0, along.size, _BLOCK):
        k, weights = along[start : start + _BLOCK], along_weights[start : start + _BLOCK]
        size = np.sqrt(k**2 + across[:, None] ** 2)
        ratio = epsilon * k**2 / size
        spectrum = np.exp(-size) * ratio ** (without + 1) / (1 - ratio) * (weights / (1j * k))
        eta += (cosines @ spectrum @ np.exp(1j * np.outer(k, x))).real
    return delta / (h * math.pi**2) * eta


def _edges(width: float, top: float) -> Reals:
    edges: Reals = width * np.concatenate([[0], _GRADED, np.arange(1, top / width + 1)])
    return edges


def _rule(edges: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Nodes and weights of Gauss's rule on each panel."""
    nodes, weights = _GAUSS
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()
