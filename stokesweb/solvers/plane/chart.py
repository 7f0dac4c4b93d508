"""One singulant on a grid over the upper half-plane, blank along its branch cuts."""

import numpy as np
from numpy.typing import NDArray

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Function, Sheet
from stokesweb.numerics.quadrature import integrate
from stokesweb.physics.flow import Flow
from stokesweb.records import Grid
from stokesweb.solvers.plane.tracer import Line, Stop, scaled

_ROWS = 56
_PIECES = 60
"""A cell that needs more pieces than this has a singularity all but on its edge."""
_OFFSET = 0.4836  # of a cell, so that no column stands on a round number, as singularities do
_JOINED = 1e-6  # relative: far above the integrals' error, and far below a jump across a cut


@np.errstate(all="ignore")
def chart(flow: Flow, line: Line) -> Grid:
    """The χ of a line, continued along the lowest row and then straight up each column."""
    rate = scaled(line.origin.rate, line.sign)
    side = flow.extent / _ROWS
    x = side * (np.arange(-_ROWS, _ROWS) + _OFFSET)
    y = side * (np.arange(_ROWS) + 0.5)
    z = x + 1j * y[:, None]

    anchor = line.points[-1 if line.stop is Stop.SURFACE else len(line.points) // 2]
    foot = np.full(len(x), anchor.z.real + 0.1 * anchor.z.imag + 1j * y[0])
    start, sheet = integrate(rate, np.array([anchor.z]), foot[:1], anchor.sheet)
    gain, sheet = integrate(rate, foot, z[0], sheet)
    chi, cut = np.empty_like(z), np.empty(z.shape, dtype=bool)
    chi[0] = line.unit * anchor.chi + start + gain
    for row in range(_ROWS):
        if row:
            gain, sheet = integrate(rate, z[row - 1], z[row], sheet, _PIECES)
            chi[row] = chi[row - 1] + gain
        cut[row] = _cuts(rate, z[row], chi[row], sheet)
    chi[cut | ~np.isfinite(chi)] = complex(np.nan, np.nan)
    return Grid(x=x, y=y, layers={"re_chi": chi.real.copy(), "im_chi": chi.imag.copy()})


def _cuts(rate: Function, z: Complexes, chi: Complexes, sheet: Sheet) -> NDArray[np.bool_]:
    """The points of a row from which χ does not continue to its value at the next."""
    gain = integrate(rate, z[:-1], z[1:], tuple(angles[:-1] for angles in sheet), _PIECES)[0]
    scale = abs(gain) + 1e-3 * abs(chi[1:])
    joined = abs(chi[:-1] + gain - chi[1:]) < _JOINED * scale
    return np.append(~joined & np.isfinite(chi[1:]), False)
