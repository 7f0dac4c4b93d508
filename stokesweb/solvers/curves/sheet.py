"""The leading Stokes surface in the fluid, carried down from the free surface level by level."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from msgspec.structs import replace as revised

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arclength import tangent
from stokesweb.numerics.arrays import Reals
from stokesweb.records import Curve, Snapshot, Solution, Table
from stokesweb.solvers.curves.descent import descend
from stokesweb.solvers.curves.landing import Landing, Shots
from stokesweb.solvers.curves.output import curves_of
from stokesweb.solvers.curves.polish import GOAL, POLISHING, Piece, polish
from stokesweb.solvers.curves.survey import overhead_curves

_DEPTHS = 0.998 * np.sin(np.linspace(0, np.pi / 2, 33))
"""The levels, as shares of the element's depth. They crowd where the sheet's foot is curved."""
_WORST = 1e-7  # depths: χ is so flat near the body that the surface's residual is out of reach
_COLUMNS = 120  # at most, on each side
_COLUMN_SPACING = 0.06  # in asinh(2y/h), so that columns crowd over the body
_CORRECTIONS = 3  # Newton steps from a ray that has already landed roughly
_ALIGNED = 0.8  # the cosine between a chord and its tangents, below which it spans a jump
_LEVELS_PER_SNAPSHOT = 4


def solve(geometry: Submerged, extent: float, result: Solution) -> Iterator[Snapshot]:
    """Add each element's leading curve and its sheet to ``result``."""
    body = geometry.body
    tolerances = {"step": POLISHING.tolerance, "largest residual": _WORST}
    result = revised(result, tolerances=tolerances)
    reach, count = max(extent / body.scale, body.reach), len(body.elements)
    for element in range(count):
        landing = Landing(body, element)
        tracks = [track for track, _ in overhead_curves(landing, reach, only_leading=True)]
        pieces = [piece for track in tracks for piece in polish(track, extent, _COLUMNS)]
        curves: list[Curve] = [c for piece in pieces for c in curves_of(piece, landing, "leading")]
        result = revised(result, curves=(*result.curves, *curves))
        if not pieces:
            warning = f"No {body.numbered('leading curve', element)} was found in this window."
            result = revised(result, warnings=(*result.warnings, warning))
            continue
        for share, sheet in _sheets(landing, pieces):
            tables = result.tables | {body.numbered("sheet", element): sheet}
            result = revised(result, tables=tables)
            yield Snapshot(result, (element + share) / count, "Descending through the fluid")
    yield Snapshot(result, 1.0, "Done")


def _columns(landing: Landing, piece: Piece) -> np.ndarray:
    """The points of a piece from which the sheet is carried down."""
    scale, centre = landing.body.scale, landing.body.elements[landing.element].y
    offset = (piece.place[:, 1] / scale - centre) / landing.depth
    chosen = np.unique(np.round(np.arcsinh(2 * offset) / _COLUMN_SPACING), return_index=True)[1]
    chosen = np.union1d(chosen, [0, len(offset) - 1])
    return chosen if offset[0] < offset[-1] else chosen[::-1]


def _sheets(landing: Landing, pieces: list[Piece]) -> Iterator[tuple[float, Table]]:
    """The sheet so far, in columns of constant y. A column is NaN below the level where it ends."""
    pieces = sorted(pieces, key=lambda piece: piece.place[:, 1].min())
    chosen = [(piece, _columns(landing, piece)) for piece in pieces]
    shots = Shots.join([piece.shots[rows] for piece, rows in chosen])
    y = np.concatenate([piece.place[rows, 1] for piece, rows in chosen])
    owners = np.repeat(np.arange(len(chosen)), [len(rows) for _, rows in chosen])
    scale = landing.body.scale
    lines = np.column_stack([0 * y, np.ones_like(y), y / scale])
    x, chi, residual, joined = np.full((4, len(_DEPTHS), len(y)), np.nan)
    rows = np.arange(len(y))
    for level, z in enumerate(-landing.depth * _DEPTHS):
        shots, alive = descend(landing, shots, z, lines[rows])
        landing, shots, rows = replace(landing, z=z), shots[alive], rows[alive]
        shots = landing.refine(shots.v, shots.sheets, POLISHING, GOAL, _CORRECTIONS, lines[rows])
        good = shots.miss < _WORST
        shots, rows = shots[good], rows[good]
        x[level, rows], chi[level, rows] = (
            shots.place[:, 0].real * scale,
            np.exp(shots.v[:, 2]) * scale,
        )
        residual[level, rows] = landing.residual(shots)
        joined[level] = 0
        joined[level, rows[:-1]] = (np.diff(rows + owners[rows]) == 1) & _continuous(shots)
        if level % _LEVELS_PER_SNAPSHOT == 0:
            columns = {
                "x": x,
                "y": y + 0 * x,
                "z": -landing.depth * scale * _DEPTHS[:, None] + 0 * x,
                "chi": chi,
                "residual": residual,
                "joined": joined,
            }
            yield level / len(_DEPTHS), _table(columns, landing.body.is_symmetric)


def _continuous(shots: Shots) -> np.ndarray:
    """Whether each ray and the next lie on one curve: their chord follows both tangents."""
    chord, heading = np.diff(shots.v, axis=0), tangent(shots.jacobian.imag)
    mean = heading[1:] + heading[:-1]
    alignment = abs(np.sum(chord * mean, axis=1)) / 2
    continuous: np.ndarray = alignment > _ALIGNED * np.linalg.norm(chord, axis=1)
    return continuous


def _table(columns: dict[str, Reals], mirror: bool) -> Table:
    """``joined`` is 1 where the sheet runs on unbroken to the next column."""
    if not mirror:
        return Table(columns={name: values.copy() for name, values in columns.items()})
    shared = int(columns["y"][0, 0] == 0)  # a column on the axis is its own mirror image
    behind = {name: values[:, shared:][:, ::-1] for name, values in columns.items()}
    joined = np.pad(columns["joined"][:, -2::-1], ((0, 0), (0, 1 - shared)))
    behind |= {"y": -behind["y"], "joined": joined}
    return Table(columns={name: np.hstack([behind[name], columns[name]]) for name in columns})
