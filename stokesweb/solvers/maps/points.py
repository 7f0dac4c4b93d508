"""The waves at single points of the real surface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Ray, Wave
from stokesweb.solvers.curves.output import DRAWING, drawn
from stokesweb.solvers.maps import routes
from stokesweb.solvers.maps.routes import Blank
from stokesweb.solvers.maps.seeds import Branch, divergent, transverse
from stokesweb.solvers.rays.bundle import shoot

_ON_THE_LINE = 1e-9  # the error of Im χ, in depths


class _Reached(NamedTuple):
    """One wave at each place, in depths."""

    chi: Complexes
    residuals: Reals
    notes: list[str]
    rays: list[Ray]


class Measured(NamedTuple):
    """Each wave at each place, and the rays that give them if those were asked for."""

    waves: list[tuple[Wave, ...]]
    rays: list[Ray]


def measure(body: Body, places: Reals, *, with_rays: bool = False) -> Measured:
    """Every element's waves at rows (x, y), in the user's units."""
    columns, rays, scaled = list[Iterator[Wave]](), list[Ray](), places / body.scale
    for element in range(len(body.elements)):
        names = [body.numbered(name, element) for name in routes.NAMES]
        exploratory = not body.is_linear or bool(body.tension)
        first = _solve(body, transverse(body, element), scaled, names[0], with_rays)
        second = _solve(body, divergent(body, element), scaled, names[1], with_rays, exploratory)
        for row in np.flatnonzero(abs(first.chi.imag) < _ON_THE_LINE):
            first.notes[row] = _joined("on the Stokes line, where it is half on", first.notes[row])
        states = routes.is_on(first.chi, second.chi, body.elements[element], scaled[:, 0])
        columns += map(_waves, names, (first, second), states, 2 * [body.scale])
        rays += first.rays + second.rays
    for twin in body.capillary_twins:  # it lies upstream, where Im χ < 0
        found = _solve(twin, transverse(twin, 0), scaled, "capillary", with_rays, True)
        on = np.where(np.isfinite(found.chi), found.chi.imag < 0, np.nan)
        columns.append(_waves("capillary", found, on, body.scale))
        rays += found.rays
    return Measured(list(zip(*columns, strict=True)), rays)


def _waves(name: str, found: _Reached, on: Reals, scale: float) -> Iterator[Wave]:
    for row, blank in enumerate(np.isnan(found.chi)):
        yield Wave(
            name=name,
            chi=None if blank else complex(found.chi[row] * scale),
            on=None if np.isnan(on[row]) else bool(on[row]),
            residual=None if blank else float(found.residuals[row]),
            note=found.notes[row],
        )


def _solve(
    body: Body,
    branches: tuple[Branch, ...],
    places: Reals,
    name: str,
    with_rays: bool,
    exploratory: bool = False,
) -> _Reached:
    chi, rays = np.full(len(places), complex(np.nan, np.nan)), []
    residuals, notes = np.zeros(len(places)), [routes.REASONS[Blank.NO_SEED]] * len(places)
    twofold = "principal value: the other way round a branch point gives another"
    for branch in branches:
        folded = np.column_stack([places[:, 0], branch.fold(places[:, 1])])
        rows = np.flatnonzero(branch.covers(folded[:, 1]))
        solved, reached, differs = routes.at_points(branch, folded[rows])
        for row, found, is_twofold in zip(rows, reached, differs, strict=True):
            note = _joined("exploratory" if exploratory else "", twofold if is_twofold else "")
            notes[row] = note if found else routes.REASONS[Blank.BLOCKED]
        solved, rows = solved[reached], rows[reached]
        chi[rows], residuals[rows] = solved.chi, solved.residual
        if with_rays:
            alpha = np.where(folded[rows, 1] == places[rows, 1], 1, -1) * solved.w[:, 0]
            path, element = branch.marcher.path(solved), branch.marcher.element
            bundle = shoot(body, element, alpha, solved.sheets, path, DRAWING, tangents=False)
            rays += drawn(bundle, np.exp(path), name, "field")
    return _Reached(chi, residuals, notes, rays)


def _joined(*remarks: str) -> str:
    return "; ".join(filter(None, remarks))
