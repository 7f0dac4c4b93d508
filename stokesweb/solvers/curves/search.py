"""Finding rays that land, by scanning the sectors and α. It holds no seeds."""

from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arclength import newton_step
from stokesweb.numerics.arrays import Complexes, Flags, Reals
from stokesweb.solvers.curves.landing import ROOTS, START, Landing, Shots
from stokesweb.solvers.curves.tracks import NEAREST, TRACKING, Track, trace
from stokesweb.solvers.rays.bundle import Limits

_SCOUTING = Limits(1e-5, 1e5, 1e5, steps=250)
_HOMING = Limits(1e-7, 1e5, 1e5, steps=150)
_CHI_STEP = 0.4  # between the values of log χ at which a ray is looked at
_BATCH = 1024  # rays scanned at once, which bounds the memory
_SEEDS_AT_ONCE = 4  # followed both ways, these fill the kernel's lanes
_MOST_ROUNDS = 60
_NEARLY_LANDED = 1e-4  # depths: enough to tell which curve a ray is on
_LANDED = 1e-6  # depths: enough to start following it
_SAME_RAY = 1e-5  # ten times that
_HOMING_ROUNDS, _SETTLING_ROUNDS = 9, 3  # of Newton's method, to reach those two misses
_SELF_SIMILAR, _HIGHEST = 3, 6  # the Im α at which the rows spread out, and at which they stop
_SPREAD = 4  # by this factor
_WEAK = 3e-3  # the |m|/h² below which the wedge's patch of α falls between the grid's points
_PATCH, _PATCH_POWER = 0.28, 0.1  # its measured size there, and the power of |m| that it follows
_LEAST_CHI, _MOST_CHI = 1e-4, 50  # depths: from beside the origin to a usual window's corner
_OVERHEAD_CHI = (1e-2, 30)  # depths: the range from the strongest body to the most tension
_OVERHEAD_RING = 0.2 * np.exp(1j * np.pi / 3 * np.r_[:6])  # other elements push α off 0
_OVERHEAD_MOVE = 0.5  # the longest Newton step that is trusted from there
_OVERHEAD_ROUNDS = 10
_OVERHEAD = 0.8  # the largest |α| of a ray that counts as coming straight down


class Density(NamedTuple):
    """The grid of α: ``columns`` across a strip of width π, with rows about as far apart."""

    columns: int

    @property
    def spacing(self) -> float:
        return np.pi / self.columns

    def angles(self, landing: Landing) -> Complexes:
        """Twins cover the other strip, and mirror images Im α < 0.

        Far from the real axis the problem is self-similar and curves run along Im α, so the rows
        spread out there. For a weak element the wedge starts from a small patch by α = ±π/2,
        which gets a finer grid.
        """
        across = (np.arange(self.columns) + 0.5) * self.spacing - np.pi / 2
        up = np.append(
            np.arange(self.spacing / 2, _SELF_SIMILAR, self.spacing),
            np.arange(_SELF_SIMILAR, _HIGHEST, _SPREAD * self.spacing),
        )
        angles: Complexes = (across + 1j * up[:, None]).ravel()
        element = landing.body.elements[landing.element]
        if 0 < abs(element.m) < _WEAK * element.h**2:
            patch = angles[angles.imag < _SELF_SIMILAR]
            patch = np.append(patch, patch + self.spacing * (0.5 + 0.5j))
            shrink = _PATCH * (abs(element.m) / element.h**2 / _WEAK) ** _PATCH_POWER
            angles = np.append(angles, shrink * (patch.real / 2 + 1j * patch.imag) + np.pi / 2)
        return angles if landing.body.is_symmetric else np.append(angles, -angles)


STANDARD = Density(14)
DENSE = Density(42)


def overhead(landing: Landing, only_steep: bool = False) -> Shots:
    """The rays near α = 0 that land level with their element in y, in order of χ.

    ``only_steep`` keeps to the sectors that head most directly for the surface.
    """
    centre = landing.body.elements[landing.element]
    around = np.zeros(0) if landing.body.is_symmetric else _OVERHEAD_RING
    sectors = np.r_[-1:2] if only_steep else np.arange(2 * landing.order)
    sizes = _sizes(landing, *_OVERHEAD_CHI)
    v, sheets = _scan(landing, np.append(0j, around), sectors, sizes, _OVERHEAD_MOVE)
    level = np.tile([0, 1, centre.y], (len(v), 1))
    shots = landing.refine(v, sheets, TRACKING, _LANDED, _OVERHEAD_ROUNDS, level)
    landed = (shots.miss < _LANDED) & (abs(shots.place[:, 1] - centre.y) < _LANDED)
    shots = shots[landed & shots.is_physical & (abs(shots.alpha) < _OVERHEAD)]
    shots = shots[np.argsort(shots.log_chi, kind="stable")]
    labels = np.hstack([shots.v, shots.place.real])
    same = np.linalg.norm(labels[:, None] - labels, axis=-1) < _SAME_RAY
    return shots[~np.tril(same, -1).any(axis=1)]


def elsewhere(landing: Landing, known: list[Track], reach: float, density: Density) -> list[Track]:
    """Every further curve that the grid of α leads to."""
    angles = density.angles(landing)
    sizes = _sizes(landing, _LEAST_CHI, max(_MOST_CHI, reach**2 / landing.depth**2))
    sectors = np.arange(2 * landing.order)
    v, sheets = _scan(landing, angles, sectors, sizes, 2 * density.spacing)
    seeds = landing.refine(v, sheets, _HOMING, _NEARLY_LANDED, _HOMING_ROUNDS)
    seeds = seeds[(seeds.miss < _NEARLY_LANDED) & seeds.is_physical]
    seeds = seeds[_in_range(landing, seeds, 2 * reach) & ~_held(known, seeds)]
    seeds = landing.refine(seeds.v, seeds.sheets, TRACKING, _LANDED, _SETTLING_ROUNDS)
    seeds = seeds[seeds.miss < _LANDED]
    # A curve may enter the window from a seed outside it. The farthest of those covers the rest.
    seeds = seeds[
        np.lexsort([abs(seeds.alpha.imag), -np.maximum(abs(seeds.place).max(axis=1), reach)])
    ]
    tracks: list[Track] = []
    for _ in range(_MOST_ROUNDS):
        if not len(seeds):
            break
        # Seeds in one sector, or in its twin, are likely to share a curve.
        rows = np.unique(abs(landing.sector(seeds)), return_index=True)[1][:_SEEDS_AT_ONCE]
        traced = trace(landing, seeds[rows], reach)
        for track in traced:
            inside = track.nodes[abs(track.nodes.place).max(axis=1) < reach]
            if len(inside) and not _held([*known, *tracks], inside[[len(inside) // 2]])[0]:
                tracks.append(track)
        seeds = seeds[~(_held(traced, seeds) | np.isin(np.arange(len(seeds)), rows))]
    return tracks


def _in_range(landing: Landing, seeds: Shots, reach: float) -> Flags:
    place = seeds.place.real
    near: Flags = abs(place).max(axis=1) < reach
    return near & (landing.distance(place) > NEAREST * landing.depth)


def _held(tracks: list[Track], shots: Shots) -> Flags:
    held = np.zeros(len(shots), dtype=bool)
    for track in tracks:
        held[~held] = track.holds(shots[~held])
    return held


def _sizes(landing: Landing, least: float, most: float) -> Reals:
    """Values of log χ, for bounds on χ in depths."""
    unit = landing.depth / (4 * landing.body.tension if landing.body.capillary else 1)
    sizes: Reals = np.log(unit) + np.arange(np.log(least), np.log(most), _CHI_STEP)
    return sizes


def _scan(
    landing: Landing, angles: Complexes, sectors: np.ndarray, sizes: Reals, near: float
) -> tuple[Reals, Complexes]:
    """Guesses, wherever a ray passes within one Newton step of length ``near`` of landing."""
    alpha = np.tile(angles, len(sectors))
    sheets = np.ones((len(alpha), len(landing.body.elements)), dtype=np.complex128)
    sheets[:, landing.element] = np.exp(1j * np.pi / landing.order * sectors.repeat(len(angles)))
    parts = [
        _glance(landing, alpha[start : start + _BATCH], sheets[start : start + _BATCH], sizes, near)
        for start in range(0, len(alpha), _BATCH)
    ]
    return np.vstack([part[0] for part in parts]), np.vstack([part[1] for part in parts])


def _glance(
    landing: Landing, alpha: Complexes, sheets: Complexes, sizes: Reals, near: float
) -> tuple[Reals, Complexes]:
    bundle = landing.rays(alpha, sheets, np.tile(sizes, (len(alpha), 1)), _SCOUTING, True)
    place, jacobian = (array[:, 1:] for array in landing.project(bundle))
    move = newton_step(place.imag, jacobian.imag)
    length = np.nan_to_num(np.linalg.norm(move * [1, 1, near / _CHI_STEP], axis=-1), nan=np.inf)
    length = np.where(bundle.roots[:, 1:, landing.element].real > 0, length, np.inf)
    padded = np.pad(length, ((0, 0), (1, 1)), constant_values=np.inf)
    rays, at = np.nonzero((length < near) & (length <= padded[:, :-2]) & (length < padded[:, 2:]))
    v = np.column_stack([alpha[rays].real, alpha[rays].imag, sizes[at]]) + move[rays, at]
    # Another element's R that arrives with the wrong sign is started on its other sheet.
    return v, bundle.state[rays, START, ROOTS] * np.sign(bundle.roots[rays, at + 1].real)
