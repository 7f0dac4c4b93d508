"""Wave drag against speed, over ρU² and in the user's units."""

import math
from collections.abc import Mapping

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.physics.linear_drag import linear_drag
from stokesweb.records import Outcome, Solution, Table
from stokesweb.solvers.amplitude.drag import ray_drag
from stokesweb.solvers.crossings import told_by_value
from stokesweb.solvers.free_surface.refinement import DRAG_AIM
from stokesweb.solvers.free_surface.steady import NoSurface, SurfaceObstacle, solve_surface
from stokesweb.solvers.wake.heights import LINEAR_ERROR

_RAYS_UP_TO = 0.3  # ε/h: far enough to overlap the full solution, while ε is still small
_PATIENCE = 2  # failures in a row, each of which costs many solves, before the curve stops


def drag_at(geometry: Submerged, epsilon: float) -> Solution:
    """A curve of one point."""
    area, row = geometry.depth**2, _quick_row(geometry, epsilon)
    warnings: tuple[str, ...] = ()
    if geometry.is_linearised:
        row |= {"drag": row["linear"], "error": LINEAR_ERROR * row["linear"]}
        row["outcome"] = Outcome.SOLVED
    elif isinstance(surface := solve_surface(geometry.body, epsilon / geometry.depth), NoSurface):
        unstarted = surface.reason in (SurfaceObstacle.TOO_SLOW, SurfaceObstacle.TOO_LARGE)
        row["outcome"] = (
            Outcome.OUT_OF_RANGE if unstarted and not surface.strength else Outcome.NOT_FOUND
        )
        warnings = (surface.message,)
    else:
        row |= {"drag": area * surface.drag, "error": area * surface.drag_error}
        row |= {"steepness": surface.steepness, "outcome": Outcome.SOLVED}
        warnings = surface.warnings
    return Solution(warnings=warnings, tolerances={"drag": DRAG_AIM}, tables=_tables([row]))


def has_ended(points: Mapping[float, Solution]) -> bool:
    """Whether faster points are not worth trying, after these slower ones."""
    outcomes = [point.tables["drag"].columns["outcome"][0] for point in points.values()]
    return outcomes[-_PATIENCE:] == [Outcome.NOT_FOUND] * _PATIENCE


def curve(geometry: Submerged, speeds: list[float], points: Mapping[float, Solution]) -> Solution:
    """Linear theory and the rays at every speed, and the full drag at those that are solved."""
    rows = [
        {name: column[0] for name, column in points[epsilon].tables["drag"].columns.items()}
        if epsilon in points
        else _quick_row(geometry, epsilon)
        for epsilon in speeds
    ]
    warnings = told_by_value("epsilon", {key: point.warnings for key, point in points.items()})
    if has_ended(points) and (left := [epsilon for epsilon in speeds if epsilon not in points]):
        stop = f"The nonlinear curve stops after {_PATIENCE} speeds in a row with no solution."
        warnings = (f"{stop} To try the faster ones, set from = {min(left):g}.", *warnings)
    warnings = (*geometry.cautions(), *warnings)
    return Solution(warnings=warnings, tolerances={"drag": DRAG_AIM}, tables=_tables(rows))


def _quick_row(geometry: Submerged, epsilon: float) -> dict[str, float]:
    """What is known without the full solution."""
    h, is_slow = geometry.depth, epsilon <= _RAYS_UP_TO * geometry.depth
    return {
        "epsilon": epsilon,
        "froude": math.sqrt(epsilon / h),
        "drag": math.nan,
        "linear": h * h * linear_drag(geometry.elements, epsilon / h, geometry.tension),
        "rays": h * h * float(ray_drag(geometry.body, epsilon / h)) if is_slow else math.nan,
        "error": math.nan,
        "steepness": math.nan,
        "outcome": Outcome.NOT_TRIED,
    }


def _tables(rows: list[dict[str, float]]) -> dict[str, Table]:
    columns = {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}
    return {"drag": Table(columns=columns)}
