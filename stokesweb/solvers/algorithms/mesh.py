"""The dissertation's algorithm for the linearised source: a ray from every node of a mesh in s."""

from collections.abc import Iterator

import numpy as np

from stokesweb.numerics.arrays import Complexes
from stokesweb.physics.body import Body
from stokesweb.records import Snapshot, Solution
from stokesweb.solvers.algorithms.hits import HitLog, limits_of
from stokesweb.solvers.algorithms.launcher import Launcher, launchers, mesh_of
from stokesweb.solvers.algorithms.settings import Firing
from stokesweb.solvers.rays.ends import End

_BATCH = 50_000  # rays fired at once, which bounds the memory


def solve(body: Body, firing: Firing, converged: Solution) -> Iterator[Snapshot]:
    log, sources, mesh = (
        HitLog(body, firing, converged),
        launchers(body, firing),
        mesh_of(body, firing).ravel(),
    )
    for done, source in enumerate(sources, 1):
        for first in range(0, len(mesh), _BATCH):
            _fire(source, mesh[first : first + _BATCH], log)
        yield log.snapshot(done / (len(sources) + 1), "Running through the mesh")
    if not log.hits:
        log.warnings.append(
            "No ray landed in the window. Stokes rays need nodes on Re s = 0 with |s| > h, and "
            "anti-Stokes rays need a fine mesh or a larger miss."
        )
    yield log.snapshot(1.0, "Done")


def _fire(source: Launcher, s: Complexes, log: HitLog) -> None:
    """Follow each ray to where μ = |Im x| + |Im y| is least.

    The rays are straight, so μ is least where Im x or Im y vanishes, and no steps are needed.
    """
    firing, limits = log.firing, limits_of(log.body, log.firing)
    bundle = source.rays(s, s, np.zeros((len(s), 0)), limits, False)
    start, heading = bundle.state[:, :1, :2], bundle.rate[:, :1, :2]
    with np.errstate(all="ignore"):
        chi = (-start.imag / heading.imag)[:, 0]
        places = start + chi[..., None] * heading
        misses = np.where(chi > 0, abs(places.imag).sum(axis=-1), np.inf)
        best = np.arange(len(s)), np.argmin(np.nan_to_num(misses, nan=np.inf), axis=1)
        chi, places, misses = chi[best], places[best], misses[best]
        farthest = np.maximum(*(np.linalg.norm(each, axis=-1) for each in (places, start[:, 0])))
    lands = log.sift(
        {
            "has no finite first state": np.isfinite(heading.sum(axis=(1, 2))),
            "misses the real surface": misses < firing.miss / source.body.scale,
            End.ESCAPED.message: farthest <= limits.reach,
            "lands outside the window": abs(places.real).max(axis=1)
            <= firing.extent / source.body.scale,
        },
    )
    points = np.column_stack([places.real, chi])
    log.add(source, s[lands], points[lands], misses[lands], 0)
