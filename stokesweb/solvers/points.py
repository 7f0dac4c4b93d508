"""The waves at single points of the real surface."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stokesweb.case import Case
from stokesweb.case.space import EPSILON
from stokesweb.errors import InputError
from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics import linear
from stokesweb.physics.body import Body, body_of
from stokesweb.records import Picked, Probe, Ray, Wave
from stokesweb.solvers.curves.records import DRAWING, drawn
from stokesweb.solvers.maps import routes
from stokesweb.solvers.maps.routes import Blank
from stokesweb.solvers.maps.seeds import Branch, divergent, transverse
from stokesweb.solvers.rays.bundle import shoot

FARTHEST = 100
"""How many depths from the origin a point may be, in x and in y."""
MOST_POINTS = 2000

_ON_THE_LINE = 1e-9


class _Found(NamedTuple):
    name: str
    chi: Complexes
    residuals: Reals
    notes: list[str]


def probe(case: Case, points: Sequence[Sequence[float]]) -> tuple[Probe, ...]:
    limit = FARTHEST * body_of(case).scale
    if case.values.get("z"):
        raise InputError(
            {"z": f"z = {case['z']:g} is below the surface, where probe works. Allowed: 0."}
        )
    if len(points) > MOST_POINTS:
        raise InputError({"at": f"at is given {len(points)} times. Allowed: {MOST_POINTS}."})
    for x, y in points:
        if not max(abs(x), abs(y)) <= limit:
            allowed = f"Allowed: x and y within ±{limit:g} ({FARTHEST} depths)."
            raise InputError({"at": f"at = {x:g},{y:g} is too far away. {allowed}"})
    return tuple(
        found.probe for found in measure(case, np.array(points, dtype=float).reshape(-1, 2))
    )


def measure(case: Case, places: Reals) -> list[Picked]:
    """Every element's waves at each place, with the rays that give them."""
    body = body_of(case)
    waves: list[list[Wave]] = [[] for _ in places]
    rays: list[list[Ray]] = [[] for _ in places]
    scaled = places / body.scale
    for element in range(len(body.elements)):
        names = [body.numbered(name, element) for name in routes.NAMES]
        first = _solve(body, transverse(body, element), scaled, names[0], rays)
        second = _solve(body, divergent(body, element), scaled, names[1], rays)
        states = routes.is_on(first.chi, second.chi, body.elements[element], scaled[:, 0])
        for found, on in zip((first, second), states, strict=True):
            _list(waves, body, found, on)
    for twin in body.capillary_twins:  # it lies upstream, where Im χ < 0
        found = _solve(twin, transverse(twin, 0), scaled, "capillary", rays)
        _list(waves, body, found, np.where(np.isfinite(found.chi), found.chi.imag < 0, np.nan))
    return [
        Picked(_probe(case, body, x, y, tuple(here)), tuple(paths))
        for (x, y), here, paths in zip(places.tolist(), waves, rays, strict=True)
    ]


def _list(waves: list[list[Wave]], body: Body, found: _Found, on: Reals) -> None:
    for row, blank in enumerate(np.isnan(found.chi)):
        waves[row].append(
            Wave(
                name=found.name,
                chi=None if blank else complex(found.chi[row] * body.scale),
                on=None if np.isnan(on[row]) else bool(on[row]),
                residual=None if blank else float(found.residuals[row]),
                note=found.notes[row],
            )
        )


def _solve(
    body: Body, branches: tuple[Branch, ...], places: Reals, name: str, rays: list[list[Ray]]
) -> _Found:
    """One wave at each place. Adds its rays to ``rays``."""
    chi = np.full(len(places), complex(np.nan, np.nan))
    residuals, notes = np.zeros(len(places)), [routes.REASONS[Blank.NO_SEED]] * len(places)
    for branch in branches:
        folded = np.column_stack([places[:, 0], branch.fold(places[:, 1])])
        rows = np.flatnonzero(branch.covers(folded[:, 1]))
        solved, reached, differs = routes.at_points(branch, folded[rows])
        for row, value, found, twofold in zip(rows, solved.chi, reached, differs, strict=True):
            notes[row] = (
                _note(body, name, value, twofold) if found else routes.REASONS[Blank.BLOCKED]
            )
        solved, rows = solved[reached], rows[reached]
        chi[rows], residuals[rows] = solved.chi, solved.residual
        alpha = np.where(folded[rows, 1] == places[rows, 1], 1, -1) * solved.w[:, 0]
        path = branch.marcher.path(solved)
        bundle = shoot(
            body, branch.marcher.element, alpha, solved.sheets, path, DRAWING, tangents=False
        )
        for row, ray in zip(rows, drawn(bundle, np.exp(path), name, "field"), strict=True):
            rays[row].append(ray)
    return _Found(name, chi, residuals, notes)


def _note(body: Body, name: str, chi: complex, twofold: bool) -> str:
    is_first = name.startswith("transverse")
    remarks = {
        "exploratory": not is_first and (not body.is_linear or body.tension),
        "on the Stokes line, where it is half on": is_first and abs(chi.imag) < _ON_THE_LINE,
        "principal value: the other way round a branch point gives another": twofold,
    }
    return "; ".join(remark for remark, applies in remarks.items() if applies)


def _probe(case: Case, body: Body, x: float, y: float, waves: tuple[Wave, ...]) -> Probe:
    if not body.is_linear or body.tension:
        return Probe(x=x, y=y, waves=waves)
    epsilon = case.values.get("epsilon") or EPSILON.default(case.values)
    return Probe(
        x=x,
        y=y,
        waves=waves,
        eta=float(linear.elevation(x, y, case["h"], case["delta"], epsilon)),
        epsilon=epsilon,
        singulants=tuple(map(complex, linear.singulants(x, y, case["h"]))),
    )
