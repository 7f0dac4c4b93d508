"""A check on the rays: the Stokes line and its χ, from the low-Froude series alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from msgspec.structs import replace
from scipy.fft import next_fast_len
from scipy.interpolate import CubicSpline

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Complexes, Reals
from stokesweb.records import Grid, Snapshot, Solution, Table
from stokesweb.solvers.series import expansion, growth
from stokesweb.solvers.series.bounds import Bounds

# Lengths here are in depths.
_SIDE = 8.0
_X = np.linspace(-1.5, 1.5, 301)
_Y = np.linspace(0, 1.5, 61)
_ROWS = (0, 20, 40, 60)  # of _Y, on which χ is estimated
_COARSER = 0.9  # the grid and the shift of the second computation, against those of the first
_SPHERE_ZONE = 1.3  # times d^(2/5): how far a small sphere lowers χ, as m^(2/3) is for a source
_MODES, _MODES_PER_TERM = 50, 3  # in x: the spectrum of ηₙ peaks near kx = n
_ACROSS = 0.72  # as many modes in y, where late terms are smoother
_LEAST_SHIFT, _WEAK_SHIFT = 0.25, 0.3  # the best is about χ/2, and χ falls with the strength


@dataclass
class _Transect:
    """The usable terms along one line y = constant, and the reading that each gives."""

    row: int
    terms: list[Complexes] = field(default_factory=list)
    readings: list[Reals] = field(default_factory=list)
    spoiled: bool = False

    def add(self, term: Complexes, again: Complexes) -> None:
        self.spoiled |= not growth.agrees(term[self.row], again[self.row])
        if not self.spoiled:
            self.terms.append(term[self.row])
            self.readings.append(growth.reading(_X, np.array(self.terms[-3:])))


def solve(geometry: Submerged, count: int, basis: Solution) -> Iterator[Snapshot]:
    """Add one term at a time, until there are enough or round-off spoils them on the axis.

    The curves in ``basis`` are tested against the terms, and have no part in the estimates.
    """
    lines, last, repeats = [_Transect(row) for row in _ROWS], None, []
    coarse, fine = _box(geometry, count, _COARSER), _box(geometry, count, 1)
    for spectrum in _terms(geometry, coarse, count):
        repeats.append(coarse.signal(spectrum, _X, _Y))
        if len(repeats) % 4 == 1:
            doing = f"Term {len(repeats)} on a coarser grid, to measure round-off"
            result = _result(geometry, basis, lines, last)
            yield Snapshot(result, 0.4 * _work(count, len(repeats)), doing)
    bounds = Bounds.on(basis.curves, geometry.body)
    for n, (again, spectrum) in enumerate(
        zip(repeats, _terms(geometry, fine, count), strict=True), 1
    ):
        term = fine.signal(spectrum, _X, _Y)
        for line in lines:
            line.add(term, again)
        if lines[0].spoiled:
            break
        last = term
        bounds.add(fine, spectrum)
        if n < count:
            result = _result(geometry, basis, lines, last)
            yield Snapshot(result, 0.4 + 0.6 * _work(count, n), f"Term {n + 1} of {count}")
    result = _result(geometry, basis, lines, last, asked=count)
    if bounds.rows and len(bounds.curve):
        tables = result.tables | {"bounds": bounds.table(geometry.depth)}
        result = replace(result, curves=bounds.judged(basis.curves, geometry.body), tables=tables)
    yield Snapshot(result, 1.0, "Done")


def _work(count: int, n: int) -> float:
    return float(n / count) ** 2


def _strength(geometry: Submerged) -> float:
    """|δ|/h²: for a sphere, that of a source with as wide a nonlinear zone. 0 if linearised."""
    (element,) = geometry.body.elements
    return math.tau * (abs(element.m) + math.pow(_SPHERE_ZONE * element.d**0.4, 1.5))


def _box(geometry: Submerged, count: int, fineness: float) -> expansion.Box:
    modes = fineness * (_MODES + _MODES_PER_TERM * count)
    shift = math.sqrt(fineness) * (_LEAST_SHIFT + _WEAK_SHIFT / (1 + _strength(geometry)))
    return expansion.Box(_SIDE, next_fast_len(round(modes)), round(_ACROSS * modes), shift)


def _terms(geometry: Submerged, box: expansion.Box, count: int) -> Iterator[Complexes]:
    """The spectra of the ηₙ, at unit depth and, if linearised, at |δ| = 1."""
    (element,) = geometry.elements
    if geometry.is_linearised:
        return expansion.linear_terms(
            box, expansion.source(box, math.copysign(1, element.m)), count
        )
    potential = expansion.source(box, math.tau * element.m) + expansion.doublet(box, element.d)
    return expansion.nonlinear_terms(box, potential, count)


def _result(
    geometry: Submerged,
    basis: Solution,
    lines: list[_Transect],
    last: Complexes | None,
    *,
    asked: int = 0,
) -> Solution:
    """``asked`` is the number of terms that were wanted. It is given once no more will come."""
    h = geometry.depth
    estimates = [growth.extrapolate(np.array(line.readings), _strength(geometry)) for line in lines]
    notes = (_note(h, asked, line, found) for line, found in zip(lines, estimates, strict=True))
    tables = {"estimates": _estimates(h, basis, lines, estimates)}
    grids = {}
    if last is not None:
        envelopes = np.abs(lines[0].terms)
        n, x = np.meshgrid(np.arange(1.0, len(envelopes) + 1), h * _X, indexing="ij")
        tables["readings"] = _readings(h, lines)
        sizes = np.log10(envelopes) + (1 - n) * math.log10(h)
        if not _strength(geometry):
            sizes += math.log10(math.tau * abs(geometry.elements[0].m))
        tables["axis"] = Table(columns={"n": n, "x": x, "log10 envelope": sizes})
        grids["last term"] = _last_term(h, lines, last)
    return Solution(
        warnings=basis.warnings + tuple(filter(None, notes) if asked else ()),
        tolerances={"agreement of terms": growth.AGREEMENT},
        curves=basis.curves,
        crossings=basis.crossings,
        grids=grids,
        tables=tables,
    )


def _note(h: float, asked: int, line: _Transect, estimate: growth.Estimate | None) -> str:
    place, count = f"y = {h * _Y[line.row]:g}", len(line.terms)
    if estimate is None:
        return f"The series gives no estimate at {place}: its {count} usable terms do not settle."
    if line.spoiled and line.row == 0:
        return f"Round-off ends the series after {count} of the {asked} terms asked for."
    return ""


def _estimates(
    h: float, basis: Solution, lines: list[_Transect], estimates: list[growth.Estimate | None]
) -> Table:
    y = h * _Y[list(_ROWS)]
    found = h * np.array([np.full((2, 2), np.nan) if item is None else item for item in estimates])
    rays = np.array([_on_leading_curve(basis, place) for place in y])
    columns = {"y": y, "terms": np.array([len(line.terms) for line in lines], dtype=float)}
    for index, name in enumerate(("x", "chi")):
        columns[name], columns[f"{name} error"] = found[..., index].T
        columns[f"ray {name}"] = rays[:, index]
    return Table(columns=columns)


def _readings(h: float, lines: list[_Transect]) -> Table:
    rows = [
        (h * _Y[line.row], n, *(h * reading))
        for line in lines
        for n, reading in enumerate(line.readings, 1)
    ]
    return Table(columns=dict(zip(("y", "n", "x", "chi"), np.array(rows).T, strict=True)))


def _last_term(h: float, lines: list[_Transect], term: Complexes) -> Grid:
    """The term over its greatest envelope at each y, as far out as it is known to be sound."""
    scaled = term.real / np.abs(term).max(axis=1, keepdims=True)
    for inner, line in pairwise(lines):
        if len(line.terms) < len(lines[0].terms):
            scaled[inner.row + 1 :] = np.nan
    y = h * np.concatenate([-_Y[:0:-1], _Y])
    return Grid(x=h * _X, y=y, layers={"scaled": np.vstack([scaled[:0:-1], scaled])})


def _on_leading_curve(basis: Solution, y: float) -> Reals:
    """(x, χ) where the curve, followed from the axis, first reaches this y; else NaN."""
    for curve in (curve for curve in basis.curves if curve.family == "leading"):
        start = int(np.abs(curve.y).argmin())
        for points in (np.arange(start, curve.y.size), np.arange(start, -1, -1)):
            across = np.abs(curve.y[points])
            rising = np.logical_and.accumulate(np.diff(across, prepend=-1) > 0)
            if rising.sum() > 1 and across[0] <= y + 1e-9 * across[1] and y <= across[rising][-1]:
                values = np.column_stack([curve.x, curve.chi])[points[rising]]
                found: Reals = CubicSpline(across[rising] ** 2, values)(y**2)
                return found
    return np.full(2, np.nan)
