"""The waves at single points of the real surface."""

from collections.abc import Sequence

import numpy as np

from stokesweb.case import Case, InputError
from stokesweb.case.space import EPSILON
from stokesweb.flows import linear
from stokesweb.flows.bodies import Body, body_of
from stokesweb.rays.bundle import shoot
from stokesweb.result import Picked, Probe, Ray, Reals, Wave
from stokesweb.solvers import field
from stokesweb.solvers.curves import ALONG_RAY, DRAWING, drawn
from stokesweb.solvers.field import Blank, Branch

FARTHEST = 100
"""How many depths from the origin a point may be, in x and in y."""
MOST_POINTS = 2000

_ON_THE_LINE = 1e-9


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
    for element in range(len(body.elements)):
        names = [body.numbered(name, element) for name in field.NAMES]
        found = [
            _wave(body, find(body, element), places / body.scale, name, rays)
            for find, name in zip((field.transverse, field.divergent), names, strict=True)
        ]
        states = field.is_on(found[0][0], found[1][0])
        for name, (chi, residuals, blanks), on in zip(names, found, states, strict=True):
            for row, blank in enumerate(blanks):
                known = bool(np.isfinite(chi[row] + found[0][0][row]))
                waves[row].append(
                    Wave(
                        name=name,
                        chi=None if blank else complex(chi[row] * body.scale),
                        on=bool(on[row]) if known else None,
                        residual=None if blank else float(residuals[row]),
                        note=field.REASONS[blank] if blank else _note(body, name, chi[row]),
                    )
                )
    return [
        Picked(_probe(case, body, *map(float, place), tuple(here)), tuple(paths))
        for place, here, paths in zip(places, waves, rays, strict=True)
    ]


def _wave(
    body: Body, branches: list[Branch], places: Reals, name: str, rays: list[list[Ray]]
) -> tuple[np.ndarray, Reals, np.ndarray]:
    """χ, its residual and its `Blank` at each place. Adds the rays to ``rays``."""
    chi = np.full(len(places), complex(np.nan, np.nan))
    residuals, blanks = np.zeros(len(places)), np.full(len(places), Blank.NO_SEED.value)
    for branch in branches:
        folded = np.column_stack([places[:, 0], branch.fold(places[:, 1])])
        rows = np.flatnonzero(branch.covers(folded[:, 1]))
        solved, blanks[rows] = field.at_points(branch, folded[rows])
        solved, rows = solved[blanks[rows] == Blank.SOLVED], rows[blanks[rows] == Blank.SOLVED]
        chi[rows], residuals[rows] = branch.orient(solved.chi), solved.residual
        alpha = np.where(folded[rows, 1] == places[rows, 1], 1, -1) * solved.w[:, 0]
        path = branch.marcher.path(solved, ALONG_RAY)
        bundle = shoot(
            body, branch.marcher.element, alpha, solved.sheets, path, DRAWING, tangents=False
        )
        for row, ray in zip(
            rows, drawn(bundle, branch.sign * np.exp(path), name, "field"), strict=True
        ):
            rays[row].append(ray)
    return chi, residuals, blanks


def _note(body: Body, name: str, chi: complex) -> str:
    if name.startswith("divergent"):
        return "" if body.is_linear else "exploratory"
    return "on the Stokes line, where it is half on" if abs(chi.imag) < _ON_THE_LINE else ""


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
