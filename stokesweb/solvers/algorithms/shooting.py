"""The dissertation's algorithm for the nonlinear source: shooting in s on ever finer meshes."""

from collections.abc import Iterator

import numpy as np

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Snapshot, Solution
from stokesweb.solvers.algorithms.hits import HitLog, limits_of
from stokesweb.solvers.algorithms.launcher import Launcher, launchers, mesh_of, snapped
from stokesweb.solvers.algorithms.settings import Firing
from stokesweb.solvers.curves.landing import Shots
from stokesweb.solvers.rays.bundle import Limits
from stokesweb.solvers.rays.ends import End

_WATCHED = np.linspace(np.log(1e-6), np.log(1e4), 64)
"""The values of log |χ| at which the signs of Im x and Im y are read."""
_ITERATIONS = 12  # of Newton's method, from a guess that may be a whole cell away
_SAME_STOP = 0.1  # in log χ: the error of a stop that is read from `_WATCHED`
_INSIDE = 0.2  # of |m|^(2/3): the largest ρ at which the hits keep to their families
_BATCH = 4000  # rays watched at once, which bounds the memory
_AROUND = (np.arange(-1, 2) + 1j * np.arange(-1, 2)[:, None]).ravel()


class _Lattice:
    """The mesh at one level of refinement. It keeps one hit to a node."""

    def __init__(self, corner: complex, cell: complex) -> None:
        self.corner, self.cell = corner, cell

    def _in_cells(self, s: Complexes) -> Complexes:
        offset = s - self.corner
        return np.asarray(offset.real / self.cell.real + 1j * offset.imag / self.cell.imag, complex)

    def around(self, s: Complexes) -> Complexes:
        """The node nearest to each s, and its eight neighbours."""
        nodes = np.unique(np.round(self._in_cells(s))[:, None] + _AROUND)
        return snapped(self.corner + nodes.real * self.cell.real + 1j * nodes.imag * self.cell.imag)

    def are_new(self, s: Complexes, known: Complexes) -> Flags:
        """Which s are the closest to a node that has no hit yet."""
        cells = self._in_cells(s)
        nodes = np.round(cells)
        order = np.argsort(abs(cells - nodes))
        closest = order[np.unique(nodes[order], return_index=True)[1]]
        vacant = ~np.isin(nodes, np.round(self._in_cells(known)))
        return vacant & np.isin(np.arange(len(s)), closest)


def solve(body: Body, firing: Firing, converged: Solution) -> Iterator[Snapshot]:
    log, sources, coarse = (
        HitLog(body, firing, converged),
        launchers(body, firing),
        mesh_of(body, firing),
    )
    log.warnings += _cautions(firing, sources[0])
    found = {source: np.zeros(0, dtype=np.complex128) for source in sources}
    levels = firing.refinements + 1
    for level in range(levels):
        lattice = _Lattice(coarse[0, 0], (coarse[1, 1] - coarse[0, 0]) / 2**level)
        doing = f"Refinement {level}" if level else "Shooting from the coarse mesh"
        for done, source in enumerate(sources):
            mesh = lattice.around(found[source]) if level else coarse.ravel()
            shots = _shoot(source, mesh, log)
            shots = shots[log.sift({"repeats a hit": lattice.are_new(shots.alpha, found[source])})]
            found[source] = np.append(found[source], shots.alpha)
            points = np.column_stack([shots.place.real, np.exp(shots.v[:, 2])])
            log.add(source, shots.alpha, points, _mu(shots), level)
            if level:
                log.meshes[source] = mesh
            yield log.snapshot((level + done / len(sources)) / levels, doing)
        if not 0 < len(log.hits) < firing.target:
            break
    if not log.hits:
        log.warnings.append(
            "No ray landed in the window. Widen the mesh, raise nodes, or loosen the bounds."
        )
    yield log.snapshot(1.0, "Done")


def _cautions(firing: Firing, source: Launcher) -> list[str]:
    """The source outweighs the stream where |R|³ < |m|, and rays start at |R|² of order ρ."""
    largest = _INSIDE * abs(source.body.elements[0].m) ** (2 / 3) * source.body.scale
    warning = (
        f"rho = {firing.rho:g} is above {largest:.2g}, so rays start outside the region that this "
        "source dominates. Expect errors as large as rho, and hits matched to the wrong family."
    )
    return [warning] if firing.rho > largest else []


def _mu(shots: Shots) -> Reals:
    mu: Reals = abs(shots.place.imag).sum(axis=-1)
    return mu


def _first_stop(source: Launcher, s: Complexes, limits: Limits) -> tuple[Reals, np.ndarray]:
    """Roughly the log |χ| at which Im x or Im y first vanishes (else NaN), and each ray's `End`."""
    bundle = source.rays(s, s, np.tile(_WATCHED, (len(s), 1)), limits, False)
    heights = bundle.state[..., :2].imag
    before, after = heights[:, :-1], heights[:, 1:]
    chi = np.append(0, np.exp(_WATCHED))[:, None]
    with np.errstate(all="ignore"):
        zeros = chi[:-1] + np.diff(chi, axis=0) * before / (before - after)
        first = np.where(before * after < 0, zeros, np.inf).min(axis=(1, 2))
    return np.log(np.where(first < np.inf, first, np.nan)), bundle.ends


def _shoot(source: Launcher, s: Complexes, log: HitLog) -> Shots:
    firing, limits = log.firing, limits_of(log.body, log.firing)
    miss = firing.miss / source.body.scale
    batches = np.array_split(s, len(s) // _BATCH + 1)
    watched = (_first_stop(source, batch, limits) for batch in batches)
    stops, ends = map(np.concatenate, zip(*watched, strict=True))
    stopped = np.isfinite(stops)
    log.fates.update(End(end).message if end else "never stops" for end in ends[~stopped])
    v = np.column_stack([s.real, s.imag, stops])[stopped]
    shots = source.refine(v, s[stopped, None], limits, miss / 10, _ITERATIONS)
    shots = shots[log.sift({"does not converge": _mu(shots) < miss})]
    R = shots.roots[:, 0]
    potential = shots.place[:, 0] + source.body.elements[0].m / R
    tests = {
        "stops before it lands": ~(
            _first_stop(source, shots.alpha, limits)[0] < shots.v[:, 2] - _SAME_STOP
        ),
        "lands with Im φ too large": abs(potential.imag) < miss,
        "lands on the wrong sheet, with Re R < 0": shots.is_physical,
        "lands outside the window": abs(shots.place.real).max(axis=1)
        <= firing.extent / source.body.scale,
    }
    return shots[log.sift(tests)]
