"""The default method in 3D: search for rays that land, and follow the curves through them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.physics.body import Body
from stokesweb.records import Crossing, Curve, Picked, Probe, Ray, Snapshot, Solution, Wave
from stokesweb.solvers.curves import families, search
from stokesweb.solvers.curves.breaks import breaks
from stokesweb.solvers.curves.descent import slice_at
from stokesweb.solvers.curves.landing import Landing
from stokesweb.solvers.curves.output import curves_of, rays_to, repeats, sample_rays
from stokesweb.solvers.curves.polish import GOAL, POLISHING, WORST, polish
from stokesweb.solvers.curves.survey import other_curves, overhead_curves
from stokesweb.solvers.curves.tracks import Track

TOLERANCES = {"step": POLISHING.tolerance, "landing": GOAL, "largest residual": WORST}

Families = Literal["all", "leading", "exhaustive"]


@dataclass
class _Collector:
    """What has been solved so far."""

    body: Body
    extent: float
    z: float
    keeps_fragments: bool
    warnings: list[str]
    curves: list[Curve] = field(default_factory=list)
    rays: list[Ray] = field(default_factory=list)
    crossings: list[Crossing] = field(default_factory=list)

    @property
    def reach(self) -> float:
        return max(self.extent / self.body.scale, self.body.reach)

    def add(self, surface: Track, family: str | None) -> bool:
        """Solve a track's points, unless it is a fragment that was not asked for."""
        is_fragment = not family and families.breadth(surface, self.reach) < families.BROAD
        if is_fragment and not self.keeps_fragments:
            return False
        for track in slice_at(surface, self.z / self.body.scale, self.reach):
            for piece in polish(track, self.extent):
                family = family or self._new_name(track.landing.kind)
                for curve in curves_of(piece, track.landing, family):
                    if any(repeats(curve, other) for other in self.curves):
                        continue
                    self.curves.append(curve)
                    self.rays += sample_rays(curve, self.body, self.extent)
                    if track.is_overhead:
                        self.crossings += _crossings(curve, self.body)
        return True

    def _new_name(self, kind: str) -> str:
        stem = "other" if kind == "stokes" else "anti-Stokes"
        taken = {curve.family for curve in self.curves if curve.family.startswith(stem)}
        return f"{stem} {len(taken) + 1}"

    def snapshot(self, fraction: float, doing: str) -> Snapshot:
        result = Solution(
            warnings=tuple(dict.fromkeys(self.warnings)),
            tolerances=TOLERANCES,
            curves=tuple(self.curves),
            crossings=tuple(self.crossings),
            rays=tuple(self.rays),
        )
        return Snapshot(result, fraction, doing)


def solve(
    geometry: Submerged, extent: float, kinds: tuple[str, ...], wanted: Families, z: float
) -> Iterator[Snapshot]:
    """The curves of these kinds at the level z, the leading ones first."""
    body, only_leading, exhaustive = geometry.body, wanted == "leading", wanted == "exhaustive"
    found = _Collector(body, extent, z, exhaustive, list(geometry.cautions(z)))
    landings = [Landing(body, j, kind) for kind in kinds for j in range(len(body.elements))]
    known: dict[Landing, list[Track]] = {landing: [] for landing in landings}

    for done, landing in enumerate(landings, 1):
        if landing.kind == "stokes":
            names = []
            for track, family in overhead_curves(landing, found.reach, only_leading):
                known[landing].append(track)
                names.append(family)
                found.add(track, family)
                yield found.snapshot(0.2 * done / len(landings), "Searching every sector")
            found.warnings += breaks(found.curves, body, landing.element, "leading" in names)
    for twin in body.capillary_twins if "stokes" in kinds else ():
        named = overhead_curves(Landing(twin), found.reach, only_leading=True)
        if not any(found.add(track, family) for track, family in named):
            found.warnings.append("At this tension the capillary wave is too short to trace.")
    for done, landing in enumerate(landings, 1):
        if not only_leading or landing.kind != "stokes":
            density = search.DENSE if exhaustive else search.STANDARD
            for track, family in other_curves(landing, known[landing], found.reach, density):
                if found.add(track, family):
                    yield found.snapshot(0.2 + 0.75 * done / len(landings), "Solving the curves")
    if not found.curves:
        found.warnings.append("No curve was found in this window.")
    yield found.snapshot(1.0, "Done")


def _crossings(curve: Curve, body: Body) -> list[Crossing]:
    assert curve.element is not None
    rows = np.flatnonzero(curve.y == body.elements[curve.element - 1].y * body.scale)
    return [
        Crossing(
            at=float(curve.x[row]),
            chi=float(curve.chi[row]),
            family=curve.family,
            residual=float(curve.residuals[row]),
            element=curve.element,
        )
        for row in rows
    ]


def pick(body: Body, result: Solution, x: float, y: float) -> Picked | None:
    """The solved point nearest to the picked one, and its ray."""
    if not result.curves:
        return None
    gaps = [np.hypot(curve.x - x, curve.y - y) for curve in result.curves]
    nearest = int(np.argmin([gap.min() for gap in gaps]))
    curve, row = result.curves[nearest], int(np.argmin(gaps[nearest]))
    chi = complex(curve.chi[row]) * (1j if curve.kind == "anti-stokes" else 1)
    wave = Wave(name=curve.family, chi=chi, on=None, residual=float(curve.residuals[row]))
    probe = Probe(x=float(curve.x[row]), y=float(curve.y[row]), waves=(wave,))
    return Picked(probe, tuple(rays_to(curve, np.array([row]), body)))
