"""What the dissertation's 3D algorithms share: their hits as a result, and the picked ray."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.physics.body import Body
from stokesweb.records import Hit, Picked, Probe, Ray, Snapshot, Solution, Table, Wave
from stokesweb.solvers.algorithms import overlay
from stokesweb.solvers.algorithms.launcher import Launcher
from stokesweb.solvers.algorithms.settings import MOST_HITS, Firing, Start
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.output import ALONG_RAY, DRAWING, drawn
from stokesweb.solvers.rays.bundle import Limits

_RAYS = 100  # the most that are drawn
_STEPS = 500  # for one ray


def limits_of(body: Body, firing: Firing) -> Limits:
    tolerance = firing.tolerance or DRAWING.tolerance
    return Limits(tolerance, firing.reach / body.scale, firing.bound, _STEPS)


@dataclass
class HitLog:
    """The hits so far, and what became of every other ray."""

    body: Body
    firing: Firing
    converged: Solution
    """Its curves are drawn under the hits, and have no part in finding them."""
    hits: list[Hit] = field(default_factory=list)
    origins: list[tuple[float, ...]] = field(default_factory=list)
    fates: Counter[str] = field(default_factory=Counter)
    meshes: dict[Launcher, Complexes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def sift(self, tests: dict[str, Flags]) -> Flags:
        """Which shots pass every test. The others are counted under the first that they fail."""
        passed = np.ones_like(next(iter(tests.values())))
        for fate, flags in tests.items():
            self.fates[fate] += int(np.sum(passed & ~flags))
            passed &= flags
        return passed

    def add(self, source: Launcher, s: Complexes, points: Reals, misses: Reals, level: int) -> None:
        """Record landings at rows (x, y, |χ|), found on a mesh refined ``level`` times."""
        room, scale = MOST_HITS - len(self.hits), source.body.scale
        if len(s) > room:
            self.warnings.append(f"Only the first {MOST_HITS} hits are kept. Lower nodes or miss.")
            self.fates["lands, but is one hit too many"] += len(s) - room
            s, points, misses = s[:room], points[:room], misses[:room]
        curves = [curve for curve in self.converged.curves if curve.kind == source.kind]
        families, gaps = overlay.measure(points, curves, Landing(source.body, kind=source.kind))
        for row, (x, y, chi) in enumerate((scale * points).tolist()):
            hit = Hit(
                x=x,
                y=y,
                chi=chi,
                residual=float(misses[row]),
                kind=source.kind,
                label=source.label,
                s=complex(scale * s[row]),
                family=families[row],
                distance=float(scale * gaps[row]) if families[row] else None,
            )
            self.hits.append(hit)
        self.origins += [(*source.start, level)] * len(s)
        self.fates["lands"] += len(s)

    def snapshot(self, fraction: float, doing: str) -> Snapshot:
        firing, scale = self.firing, self.body.scale
        names = (*Start._fields, "refinement")
        columns = np.array(self.origins, dtype=np.float64).reshape(-1, len(names)).T
        tables = {"starts": Table(columns=dict(zip(names, columns, strict=True)))}
        if self.meshes:
            s = scale * np.unique(np.concatenate(list(self.meshes.values())))
            tables["mesh"] = Table(columns={"re_s": s.real, "im_s": s.imag})
        gaps = [hit.distance for hit in self.hits if hit.distance is not None]
        distances = (
            {"median distance": np.median(gaps), "largest distance": max(gaps)} if gaps else {}
        )
        counts = {fate: np.array([float(count)]) for fate, count in (+self.fates).most_common()}
        tables["shots"] = Table(columns=counts)
        step = {"step": firing.tolerance} if firing.tolerance else {}
        result = Solution(
            warnings=tuple(dict.fromkeys([*self.converged.warnings, *self.warnings])),
            tolerances=step | {"landing": firing.miss / scale},
            curves=self.converged.curves,
            hits=tuple(self.hits),
            rays=tuple(_rays(self.body, firing, self.hits, tables["starts"], self._sample())),
            tables=tables,
            quantities={name: float(value) for name, value in distances.items()},
        )
        return Snapshot(result, fraction, doing)

    def _sample(self) -> list[int]:
        """The hits whose rays are drawn: by preference, those that start within the window."""
        rows: list[int] = np.random.default_rng(0).permutation(len(self.hits)).tolist()
        return sorted(rows, key=lambda i: abs(self.hits[i].s or 0) > self.firing.extent)[:_RAYS]


def _rays(body: Body, firing: Firing, hits: list[Hit], starts: Table, rows: list[int]) -> list[Ray]:
    """The rays of these hits."""
    groups: dict[tuple[str, Start], list[Hit]] = {}
    for row in sorted(rows):
        y, p, nu, theta = (starts.columns[name][row] for name in Start._fields)
        groups.setdefault((hits[row].kind, Start(int(y), int(p), nu, theta)), []).append(hits[row])
    rays = []
    for (kind, start), group in groups.items():
        source = Launcher(body, kind=kind, start=start, rho=firing.rho / body.scale)
        s = np.array([hit.s for hit in group]) / body.scale
        sizes = np.log([[hit.chi / body.scale] for hit in group]) + ALONG_RAY
        bundle = source.rays(s, s, sizes, limits_of(body, firing), False)
        rays += drawn(bundle, source.phase * np.exp(sizes), source.label, kind)
    return rays


def pick(body: Body, firing: Firing, result: Solution, x: float, y: float) -> Picked | None:
    """The hit nearest to the picked point, and its ray."""
    if not result.hits:
        return None
    row = int(np.argmin([np.hypot(hit.x - x, hit.y - y) for hit in result.hits]))
    hit = result.hits[row]
    chi = complex(hit.chi) * (1j if hit.kind == "anti-stokes" else 1)
    wave = Wave(name=hit.label, chi=chi, on=None, residual=hit.residual)
    rays = _rays(body, firing, list(result.hits), result.tables["starts"], [row])
    return Picked(Probe(x=hit.x, y=hit.y, waves=(wave,)), tuple(rays))
