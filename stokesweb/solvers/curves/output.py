"""Solved pieces as the curves and rays of a result, in the user's units."""

import numpy as np
from msgspec.structs import replace

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Curve, Ray
from stokesweb.solvers.curves.families import standing
from stokesweb.solvers.curves.landing import POSITION, Landing
from stokesweb.solvers.curves.polish import Piece
from stokesweb.solvers.curves.verdicts import judged
from stokesweb.solvers.rays.bundle import Bundle, Limits
from stokesweb.solvers.rays.ends import End

DRAWING = Limits(1e-9)
ALONG_RAY = np.log(np.linspace(0, 1, 37)[1:] ** 2.5)
"""log(χ/χ at the landing) at the points that are drawn, which crowd towards the start."""

_RAYS_PER_SIDE = 7  # of a lone element: more would hide one another
_FEWEST_RAYS = 3  # of a curve, however many elements share the picture
_DIGITS = 8  # that `DRAWING` gives
_SAME_POINT = 1e-8  # relative: ten times the error of a solved point


def curves_of(piece: Piece, landing: Landing, family: str) -> list[Curve]:
    """The piece, joined to or followed by its mirror image if the body is symmetric."""
    shots, body = piece.shots, landing.body
    columns = {"arg_R": np.angle(shots.sheets[:, landing.element])}
    if len(body.elements) > 1:
        columns["flipped"] = (shots.sheets.real < 0) @ 2.0 ** np.arange(len(body.elements))
    curve = Curve(
        family=family,
        kind=landing.kind,
        x=piece.place[:, 0],
        y=piece.place[:, 1],
        chi=np.exp(shots.log_chi) * body.scale,
        residuals=piece.residuals,
        residual=float(piece.residuals.max()),
        ends=(piece.ends[0].value, piece.ends[1].value),
        reasons=tuple(end.reason for end in piece.ends),
        standing=standing(family, landing),
        z=landing.z * body.scale,
        alpha=shots.alpha,
        sector=int(landing.sector(shots)[0] % (2 * landing.order)),
        element=landing.element + 1,
        columns=columns,
    )
    if not body.is_symmetric:
        return [judged(curve, body)]
    mirror = replace(curve, y=0.0 - curve.y, alpha=0.0 - shots.alpha)
    lower, upper = sorted((curve, mirror), key=lambda half: float(half.y.sum()))
    halves = [_joined(lower, upper)] if piece.from_axis else [upper, lower]
    return [judged(each, body) for each in halves]


def _joined(lower: Curve, upper: Curve) -> Curve:
    arrays = {
        name: np.append(getattr(lower, name)[:0:-1], getattr(upper, name))
        for name in ("x", "y", "chi", "residuals", "alpha")
    }
    columns = {name: np.append(values[:0:-1], values) for name, values in upper.columns.items()}
    ends, reasons = 2 * upper.ends[1:], 2 * upper.reasons[1:]
    return replace(upper, ends=ends, reasons=reasons, columns=columns, **arrays)


def repeats(curve: Curve, other: Curve) -> bool:
    """Whether most points of a curve are on another, as when it is its own mirror image."""
    if (curve.family, curve.element) != (other.family, other.element):
        return False
    ours, theirs = (np.column_stack([each.x, each.y, each.chi]) for each in (curve, other))
    gaps = abs(ours[:, None] - theirs).max(axis=2).min(axis=1)
    return bool(np.median(gaps) < _SAME_POINT * abs(ours).max())


def rays_to(curve: Curve, rows: np.ndarray, body: Body) -> list[Ray]:
    """The rays that land on these points of a curve."""
    assert curve.alpha is not None
    assert curve.element is not None
    body = body.capillary_twins[0] if curve.family == "capillary" else body
    landing = Landing(body, curve.element - 1, curve.kind)
    flipped = curve.columns.get("flipped", 0 * curve.x)[rows, None].astype(np.int64)
    sheets = (1 - 2 * (flipped >> np.arange(len(body.elements)) & 1)).astype(np.complex128)
    sheets[:, landing.element] = np.exp(1j * curve.columns["arg_R"][rows])
    sizes = np.log(curve.chi[rows, None] / body.scale) + ALONG_RAY
    bundle = landing.rays(curve.alpha[rows], sheets, sizes, DRAWING, False)
    chi = np.exp(sizes) * (1j if curve.kind == "anti-stokes" else 1)
    return drawn(bundle, chi, curve.family, curve.kind)


def drawn(bundle: Bundle, chi: Complexes | Reals, family: str, kind: str) -> list[Ray]:
    """A bundle's rays, to the eight or so digits that they have. ``chi`` omits the start."""
    scale = bundle.body.scale
    digits = _DIGITS - int(np.floor(np.log10(scale)))
    from_start = np.pad(chi.astype(np.complex128), ((0, 0), (1, 0)))
    paths = np.round(scale * np.dstack([bundle.state[..., POSITION], from_start]), digits)
    rays = []
    for path, end in zip(paths, bundle.ends, strict=True):
        x, y, values = path[np.isfinite(path[:, 0])].T
        rays.append(Ray(family=family, kind=kind, x=x, y=y, chi=values, end=End(end).message))
    return rays


def sample_rays(curve: Curve, body: Body, extent: float) -> list[Ray]:
    """A few evenly spaced rays of a curve, from those that start within the window."""
    assert curve.alpha is not None
    assert curve.element is not None
    start = body.scale * body.elements[curve.element - 1].h * np.sinh(abs(curve.alpha.imag))
    rows = np.flatnonzero(start <= max(extent, start.min()))
    both_sides = curve.y.min() < 0 < curve.y.max()
    count = max(
        _FEWEST_RAYS,
        (2 * _RAYS_PER_SIDE + 1 if both_sides else _RAYS_PER_SIDE) // len(body.elements),
    )
    rays = rays_to(
        curve, np.unique(rows[np.linspace(0, len(rows) - 1, count).round().astype(int)]), body
    )
    if body.is_linear:  # with their conjugate twins, these are the four choices of branch
        rays += [replace(r, x=r.x.conj(), y=r.y.conj(), chi=r.chi.conj()) for r in rays]
    return rays
