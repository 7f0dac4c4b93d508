"""χ along a curve by plain quadrature, sharing no code with the tracer."""

import numpy as np


def nearest_branch(candidates, start):
    """From rows of candidate values, the continuous choice that starts nearest to ``start``."""
    chosen = []
    for row in candidates:
        start = row[np.argmin(abs(row - start))]
        chosen.append(start)
    return np.array(chosen)


def gain(curve, slopes, landing_slope):
    """∫ dχ from a curve's first point to its last.

    ``slopes(z)`` gives every branch of dχ/dz in columns. The branch is followed back from the
    landing, where it must be the physical one.
    """
    z = (curve.x + 1j * curve.y)[::-1]
    nodes, weights = np.polynomial.legendre.leggauss(24)
    half = np.diff(z)[:, None] / 2
    points = z[:-1, None] + half * (1 + nodes)
    values = nearest_branch(slopes(points.ravel()), landing_slope).reshape(points.shape)
    return -np.sum(values * weights * half)
