"""Widening the band and then the box until the aims are met, and the errors that this shows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from stokesweb.solvers.free_surface.iteration import Converged, WorkBudget, solve_from
from stokesweb.solvers.free_surface.layout import SurfaceLayout

ETA_AIM = 1e-5
"""In depths."""
DRAG_AIM = 5e-3
"""Of the drag itself."""

_BAND_SHARES = 0.6, 0.2  # of the two aims, that the band may use up
_MOST_BAND = 5  # the Taylor series stalls the iteration at about this level
_MOST_BOX = 3  # the margins are then 2.5 times as wide, and the error a sixth or less
_BAND_RATIOS = 0.35, 0.75  # the range of the factor by which a wider band is taken to cut the error
_FIRST_RATIO = 0.55  # until that factor has been measured
_DRAG_FLOOR = 5e-4  # two boxes can agree by chance, as the error turns with the phase of the waves
_RESIDUAL_GAIN = 4.0  # the error in η that a residual in the forcing can leave
_LONG_WAVES = 0.4  # from this ε, waves that leave by the sides of every box bias the drag

_FARTHEST = 45.0  # the reach that the widest picture needs
_REACH_GROWTH = 3.0  # the iteration copes with a box this much longer than the one it starts from
_MOST_POINTS = 110_000  # for a choice that is free: a few seconds of work to a solve
_SOLVES_AHEAD = 3  # to follow the waves and check the box costs as much as this many in that box
_SAMPLING = 2  # points to a grid step when two surfaces are compared, so that no peak is missed


class SurfaceErrors(NamedTuple):
    """In η and in the drag."""

    eta: float
    drag: float

    def times(self, factor: float) -> "SurfaceErrors":
        return SurfaceErrors(factor * self.eta, factor * self.drag)


@dataclass(frozen=True)
class Refined:
    """The best solution, with the errors due to its band and to its box, within its reach."""

    solution: Converged
    band: SurfaceErrors
    box: SurfaceErrors

    @cached_property
    def errors(self) -> SurfaceErrors:
        """From every cause."""
        solution, box = self.solution, self.box.drag
        if solution.layout.problem.epsilon >= _LONG_WAVES:
            box = max(box, abs(solution.body_drag - solution.drag))
        return SurfaceErrors(
            self.band.eta + self.box.eta + _RESIDUAL_GAIN * solution.residual,
            self.band.drag + box + _DRAG_FLOOR * solution.drag,
        )

    def is_box_enough(self, eta_aim: float) -> bool:
        """Whether each aim is met, or else is missed through the band."""
        aims = eta_aim, DRAG_AIM * self.solution.drag
        return all(
            total <= aim or total <= 2 * band
            for total, aim, band in zip(self.errors, aims, self.band, strict=True)
        )


def refine(first: Converged, reach: float, eta_aim: float, budget: WorkBudget) -> Refined | None:
    """The surface as far as ``reach``. With an infinite ``eta_aim`` only the drag is refined.

    The band is chosen in the first box, where trials are cheap. A band that barely converged there
    may fail in a larger box, and then the next narrower one is used.
    """
    plan = replace(first.layout, reach=max(first.layout.reach, min(reach, _FARTHEST)))
    while plan.reach > first.layout.reach and not _is_affordable(plan, first, budget):
        plan = replace(plan, reach=max(first.layout.reach, plan.reach - 1))
    for start, band in _bands(first, plan, eta_aim, budget):
        if found := _grow_box(start, band, plan.reach, eta_aim, budget):
            return found
    return None


def _is_affordable(layout: SurfaceLayout, like: Converged, budget: WorkBudget) -> bool:
    """Whether to choose this layout, given how hard another solve was."""
    checked = replace(layout, box=1)
    return layout.points <= _MOST_POINTS and budget.solves(checked, like) >= _SOLVES_AHEAD


def _bands(
    first: Converged, plan: SurfaceLayout, eta_aim: float, budget: WorkBudget
) -> list[tuple[Converged, SurfaceErrors]]:
    """Solutions in the first box with the errors of their bands, the most suitable first.

    Each band is judged by the next, and the changes after that are taken to fall geometrically.
    """
    ladder: list[tuple[Converged, SurfaceErrors]] = []
    coarse, change, ratio = first, None, _FIRST_RATIO
    for band in range(1, _MOST_BAND + 1):
        layout = replace(first.layout, band=band)
        usable = _is_affordable(replace(plan, band=band), coarse, budget)
        if not (usable or budget.solves(layout, coarse) >= 2 * _SOLVES_AHEAD):
            break
        allowed = max(eta_aim, ratio**2 * change.eta if change else 0)
        if not (fine := solve_from(layout, coarse, allowed, budget)):
            break
        before, change = change, _change(coarse, fine)
        if before:
            ratio = float(np.clip(change.eta / before.eta, *_BAND_RATIOS))
        errors = change.times(1 / (1 - ratio))
        ladder.insert(0, (coarse, errors))
        aims = np.multiply(_BAND_SHARES, (eta_aim, DRAG_AIM * fine.drag))
        if not usable or all(errors <= aims):
            return ladder
        coarse = fine
    if change is None:  # no wider band could be had, so judge by a narrower one
        if not (narrower := solve_from(replace(first.layout, band=-1), first, eta_aim, budget)):
            return []
        change = _change(narrower, first)
        ladder = [(narrower, change.times(1 / (1 - ratio)))]
    return [(coarse, change.times(max(1, ratio / (1 - ratio)))), *ladder]


def _grow_box(
    first: Converged, band: SurfaceErrors, reach: float, eta_aim: float, budget: WorkBudget
) -> Refined | None:
    """Follow the waves out to ``reach``, or as far as converges, and then widen the margins."""
    marched, allowed = [first], max(eta_aim, band.eta)
    steps = math.ceil(math.log(reach / first.layout.reach, _REACH_GROWTH))
    for step in np.geomspace(first.layout.reach, reach, steps + 1)[1:]:
        layout = replace(first.layout, reach=float(step))
        if not (found := solve_from(layout, marched[-1], allowed, budget)):
            break
        marched.append(found)

    for coarse in reversed(marched):
        best = None
        for box in range(1, _MOST_BOX + 1):
            layout = replace(coarse.layout, box=box)
            if best and (layout.points > _MOST_POINTS or budget.solves(layout, coarse) < 1):
                break
            if not (fine := solve_from(layout, coarse, allowed, budget)):
                break
            best = Refined(fine, band, _box_errors(first, coarse, fine))
            if best.is_box_enough(eta_aim):
                break
            coarse = fine
        if best:
            return best
    return None


def _box_errors(first: Converged, coarse: Converged, fine: Converged) -> SurfaceErrors:
    """A level more than halves the error in η, so the change bounds what is left.

    The drag's error may fall as slowly as one over the length of the wake in the box.
    """
    change = _change(coarse, fine)
    near, far = (each.layout.core.right + each.layout.grid.right for each in (first, fine))
    trend = abs(fine.drag - first.drag) * near / (far - near)
    return SurfaceErrors(change.eta, max(change.drag, trend))


def _change(coarse: Converged, fine: Converged) -> SurfaceErrors:
    """The greatest difference in η within the smaller box and its reach, and that in the drag."""
    box, steps = coarse.layout.grid, fine.layout.grid
    x = np.arange(coarse.layout.reach, box.left, -steps.dx / _SAMPLING)
    y = np.arange(0 if box.even else -box.half_width, box.half_width, steps.dy / _SAMPLING)
    before, after = (each.layout.grid.sample(each.added, x, y) for each in (coarse, fine))
    return SurfaceErrors(float(abs(after - before).max()), abs(fine.drag - coarse.drag))
