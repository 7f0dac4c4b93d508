"""How far a landing lies from the converged curves."""

import numpy as np
from scipy.spatial import KDTree

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Curve
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.polish import GOAL, WORST
from stokesweb.solvers.rays.bundle import Limits

_PIECES = 8  # first guesses between two solved points of a curve
_NEARBY = 0.5  # depths, in (x, y, χ): a landing farther than this belongs to some other curve
_ROUNDS = 10
_LONGEST_MOVE = 0.5  # of (α, log χ): a longer step has left the curve
_LIMITS = Limits(steps=400)


def measure(points: Reals, curves: list[Curve], landing: Landing) -> tuple[list[str | None], Reals]:
    """For rows (x, y, |χ|) in depths: the nearest family, and the distance to it in the plane.

    χ helps to choose the family, since curves cross, and for the linearised source coincide.
    The foot of each perpendicular is a solved ray. Where there is none, the distance is NaN.
    """
    if not curves or not len(points):
        return [None] * len(points), np.full(len(points), np.nan)
    parts = [_guesses(curve, landing.body) for curve in curves]
    owners = np.repeat(np.arange(len(curves)), [len(part) for part in parts])
    guesses = np.concatenate(parts)
    apart, nearest = KDTree(guesses[:, :3]).query(points)
    _, _, chi, re_alpha, im_alpha, arg_R = guesses[nearest].T
    v = np.column_stack([re_alpha, im_alpha, np.log(chi)])
    distances = _perpendiculars(points[:, :2], v, np.exp(1j * arg_R)[:, None], landing)
    distances[apart > _NEARBY] = np.nan
    pairs = zip(owners[nearest], distances, strict=True)
    return [None if np.isnan(gap) else curves[owner].family for owner, gap in pairs], distances


def _guesses(curve: Curve, body: Body) -> Reals:
    """Rows (x, y, |χ|, Re α, Im α, arg R) along the curve."""
    assert curve.alpha is not None
    angles = np.unwrap([curve.alpha.real, curve.columns["arg_R"]])
    lengths = np.array([curve.x, curve.y, curve.chi]) / body.scale
    rows = np.arange(len(curve.x))
    between = np.linspace(0, rows[-1], _PIECES * rows[-1] + 1)
    columns = (*lengths, angles[0], curve.alpha.imag, angles[1])
    return np.column_stack([np.interp(between, rows, column) for column in columns])


def _perpendiculars(places: Reals, v: Reals, sheets: Complexes, landing: Landing) -> Reals:
    """Newton's method for the ray that lands on the normal through each place."""
    distances, rows = np.full(len(v), np.nan), np.arange(len(v))
    for _ in range(_ROUNDS):
        feet = landing.aim(v, sheets, _LIMITS)
        along = np.cross(feet.jacobian[:, 0].imag, feet.jacobian[:, 1].imag)
        heading = (feet.jacobian.real @ along[..., None])[..., 0]
        heading /= np.linalg.norm(heading, axis=1, keepdims=True)
        gaps = feet.place.real - places[rows]
        error = np.maximum(feet.miss, abs(np.sum(heading * gaps, axis=1)))
        solved = (error < WORST) & feet.is_physical
        distances[rows[solved]] = np.linalg.norm(gaps[solved], axis=1)
        move = feet.correction(np.column_stack([heading, np.sum(heading * places[rows], axis=1)]))
        going = (error > GOAL) & (np.linalg.norm(move, axis=1) < _LONGEST_MOVE)
        rows, v, sheets = rows[going], (v + move)[going], feet.sheets[going]
        if not len(rows):
            break
    return distances
