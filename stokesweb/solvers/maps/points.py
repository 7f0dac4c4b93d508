"""The waves at single points of the real surface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Ray, Wave
from stokesweb.solvers.amplitude.far_field import second_wave
from stokesweb.solvers.amplitude.flux import UNKNOWN, has_amplitude
from stokesweb.solvers.amplitude.prefactor import RayAmplitude, amplitude, ray_amplitudes
from stokesweb.solvers.curves.output import DRAWING, drawn
from stokesweb.solvers.maps import routes
from stokesweb.solvers.maps.routes import Blank
from stokesweb.solvers.maps.seeds import Branch, transverse
from stokesweb.solvers.rays.bundle import shoot

_ON_THE_LINE = 1e-9  # the error of Im χ, in depths


class Reached(NamedTuple):
    """One wave at each place, in depths."""

    chi: Complexes
    along: Complexes
    """∂χ/∂x."""
    residuals: Reals
    notes: list[str]
    parts: RayAmplitude
    rays: list[Ray]


class Measured(NamedTuple):
    """Each wave at each place, and the rays that give them if those were asked for."""

    waves: list[tuple[Wave, ...]]
    rays: list[Ray]


def measure(
    body: Body, places: Reals, epsilon: float | None = None, *, with_rays: bool = False
) -> Measured:
    """Every element's waves at rows (x, y), in the user's units. Amplitudes need ``epsilon``."""
    columns, rays, scaled = list[Iterator[Wave]](), list[Ray](), places / body.scale
    carried = bool(epsilon) and has_amplitude(body)

    def add(name: str, found: Reached, on: Reals) -> None:
        sizes = amplitude(found.parts, body.elements[0], (epsilon or 0) / body.scale)
        columns.append(_waves(name, found, on, sizes, body.scale))
        rays.extend(replace(ray, family=name) for ray in found.rays)

    for element, centre in enumerate(body.elements):
        first = reach(transverse(body, element), scaled, carried, with_rays)
        second = reach(second_wave(body, element), scaled, carried, with_rays)
        _remark(
            first, abs(first.chi.imag) < _ON_THE_LINE, "on the Stokes line, where it is half on"
        )
        if not body.is_linear or body.tension:
            _remark(second, np.isfinite(second.chi) & np.isnan(second.parts.log_b), "exploratory")
        states = routes.is_on(first.chi, second.chi, centre, scaled[:, 0])
        for name, found, on in zip(routes.NAMES, (first, second), states, strict=True):
            add(body.numbered(name, element), found, on)
    for twin in body.capillary_twins:  # it lies upstream, where Im χ < 0
        found = reach(transverse(twin, 0), scaled, False, with_rays)
        _remark(found, np.isfinite(found.chi), "exploratory")
        add("capillary", found, np.where(np.isfinite(found.chi), found.chi.imag < 0, np.nan))
    return Measured(list(zip(*columns, strict=True)), rays)


def _remark(found: Reached, where: Flags, remark: str) -> None:
    for row in np.flatnonzero(where):
        found.notes[row] = "; ".join(filter(None, (remark, found.notes[row])))


def _waves(name: str, found: Reached, on: Reals, sizes: Complexes, scale: float) -> Iterator[Wave]:
    for row, blank in enumerate(np.isnan(found.chi)):
        yield Wave(
            name=name,
            chi=None if blank else complex(found.chi[row] * scale),
            on=None if np.isnan(on[row]) else bool(on[row]),
            amplitude=None if np.isnan(sizes[row]) else complex(sizes[row] * scale),
            residual=None if blank else float(found.residuals[row]),
            note=found.notes[row],
        )


def reach(
    branches: tuple[Branch, ...], places: Reals, with_amplitude: bool, with_rays: bool = False
) -> Reached:
    """One wave at rows (x, y), in depths."""
    chi, along, *parts = values = np.full((4, len(places)), UNKNOWN)
    residuals, notes = np.zeros(len(places)), [routes.REASONS[Blank.NO_SEED]] * len(places)
    twofold, rays = "principal value: the other way round a branch point gives another", []
    for branch in branches:
        folded = np.column_stack([places[:, 0], branch.fold(places[:, 1])])
        rows = np.flatnonzero(branch.covers(folded[:, 1]))
        solved, reached, differs = routes.at_points(branch, folded[rows])
        for row, found, is_twofold in zip(rows, reached, differs, strict=True):
            notes[row] = (twofold if is_twofold else "") if found else routes.REASONS[Blank.BLOCKED]
        solved, rows = solved[reached], rows[reached]
        chi[rows], along[rows], residuals[rows] = solved.chi, solved.slope[:, 0], solved.residual
        if with_amplitude:
            values[2:, rows] = ray_amplitudes(branch, solved)
        if with_rays:
            marcher = branch.marcher
            alpha = np.where(folded[rows, 1] == places[rows, 1], 1, -1) * solved.w[:, 0]
            path, start = marcher.path(solved), (marcher.body, marcher.element, alpha)
            bundle = shoot(*start, solved.sheets, path, DRAWING, tangents=False)
            rays += drawn(bundle, np.exp(path), "", "field")
    return Reached(chi, along, residuals, notes, RayAmplitude(*parts), rays)
