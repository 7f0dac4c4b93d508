"""Widening the band and then the box until the aims are met, and the errors that this shows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stokesweb.solvers.free_surface.iteration import Converged, WorkBudget, solve_from
from stokesweb.solvers.free_surface.layout import SurfaceLayout

ETA_AIM = 1e-5
"""In depths."""
DRAG_AIM = 5e-3
"""Of the drag itself."""

_BAND_SHARE = 0.6, 0.2  # of each aim, that the band may use up
_MOST_BAND = 5
_MOST_BOX = 3
_BAND_RATIOS = 0.35, 0.75  # the range of the factor by which a wider band is taken to cut the error
_FIRST_RATIO = 0.55  # until that factor has been measured
_BOX_SAFETY = 1.5  # a box's error is about its change from the one before
_DRAG_FLOOR = 5e-4  # two boxes can agree by chance, as the error turns with the phase of the waves
_RESIDUAL_GAIN = 10.0  # the error in η that a residual in the forcing can leave

_FARTHEST = 45.0  # the reach that the widest picture needs
_REACH_GROWTH = 2.5  # the iteration copes with a box this much longer than the one it starts from
_MOST_POINTS = 100_000  # to follow the waves further, or to refine a box: a few seconds of work
_SAMPLING = 2  # points to a grid step when two surfaces are compared, so that no peak is missed


class Errors(NamedTuple):
    """In η and in the drag."""

    eta: float
    drag: float

    def times(self, factor: float) -> "Errors":
        return Errors(factor * self.eta, factor * self.drag)


@dataclass(frozen=True)
class Refined:
    """The best solution, with the errors due to its band and to its box within its reach."""

    solution: Converged
    band: Errors
    box: Errors

    @property
    def errors(self) -> Errors:
        eta = self.band.eta + self.box.eta + _RESIDUAL_GAIN * self.solution.residual
        return Errors(eta, self.band.drag + self.box.drag + _DRAG_FLOOR * self.solution.drag)


def refine(first: Converged, reach: float | None, budget: WorkBudget) -> Refined | None:
    """The surface as far as ``reach``, or for the drag alone if that is None.

    The band is chosen in the first box, where trials are cheap. A band that barely converged there
    may fail in a larger box, and then the next narrower one is used.
    """
    eta_aim = math.inf if reach is None else ETA_AIM
    for start, band in _bands(first, eta_aim, budget):
        if found := _grow_box(start, band, reach or 0.0, eta_aim, budget):
            return found
    return None


def _bands(first: Converged, eta_aim: float, budget: WorkBudget) -> list[tuple[Converged, Errors]]:
    """Solutions in the first box with the errors of their bands, the most suitable first."""
    ladder: list[tuple[Converged, Errors]] = []
    coarse, change, ratio = first, None, _FIRST_RATIO
    for band in range(first.layout.band + 1, _MOST_BAND + 1):
        layout = replace(first.layout, band=band)
        if budget.passes(layout) < 4 * coarse.passes:  # keep enough to check the box
            break
        if not (fine := solve_from(layout, coarse, budget)):
            break
        before, change = change, _change(coarse, fine)
        if before:
            ratio = float(np.clip(change.eta / before.eta, *_BAND_RATIOS))
        errors = change.times(1 / (1 - ratio))
        ladder.insert(0, (coarse, errors))
        eta_share, drag_share = _BAND_SHARE
        if errors.eta <= eta_share * eta_aim and errors.drag <= drag_share * DRAG_AIM * fine.drag:
            return ladder
        coarse = fine
    if change:
        return [(coarse, change.times(max(1, ratio / (1 - ratio)))), *ladder]
    narrower = solve_from(replace(first.layout, band=first.layout.band - 1), first, budget)
    if narrower is None:
        return []
    change = _change(narrower, first)
    return [(first, change.times(ratio / (1 - ratio))), (narrower, change.times(1 / (1 - ratio)))]


def _grow_box(
    first: Converged, band: Errors, reach: float, eta_aim: float, budget: WorkBudget
) -> Refined | None:
    """Follow the waves as far as can be afforded, and then widen the margins."""
    marched = [first]
    for layout in _longer(first.layout, reach):
        if budget.passes(layout) < 4 * marched[-1].passes:
            break
        if not (found := solve_from(layout, marched[-1], budget)):
            break
        marched.append(found)

    for coarse in reversed(marched):
        best = None
        for box in range(1, _MOST_BOX + 1):
            layout = replace(coarse.layout, box=box)
            if best and layout.points > _MOST_POINTS:
                break
            if not (fine := solve_from(layout, coarse, budget)):
                break
            best = Refined(fine, band, _box_errors(first, coarse, fine))
            eta_left = max(eta_aim - band.eta, band.eta / 2, eta_aim / 4)
            if best.box.eta <= eta_left and best.box.drag <= DRAG_AIM * fine.drag * 0.7:
                break
            coarse = fine
        if best:
            return best
    return None


def _longer(layout: SurfaceLayout, reach: float) -> Iterator[SurfaceLayout]:
    """Layouts that lead up to ``reach``, or to the most that a few seconds allow."""
    reach = min(reach, _FARTHEST)
    while reach > layout.reach and replace(layout, reach=reach).points > _MOST_POINTS:
        reach -= 1
    if reach > layout.reach:
        count = math.ceil(math.log(reach / layout.reach, _REACH_GROWTH))
        for each in np.geomspace(layout.reach, reach, count + 1)[1:]:
            yield replace(layout, reach=float(each))


def _box_errors(first: Converged, coarse: Converged, fine: Converged) -> Errors:
    """The drag's error may fall as slowly as one over the length of the wake in the box."""
    change = _change(coarse, fine)
    near, far = (each.layout.core.right + each.layout.grid.right for each in (first, fine))
    trend = abs(fine.drag - first.drag) * near / (far - near)
    return Errors(_BOX_SAFETY * change.eta, max(_BOX_SAFETY * change.drag, trend))


def _change(coarse: Converged, fine: Converged) -> Errors:
    """The greatest difference in η within the smaller box and its reach, and that in the drag."""
    box, steps = coarse.layout.grid, fine.layout.grid
    x = np.arange(coarse.layout.reach, box.left, -steps.dx / _SAMPLING)
    y = np.arange(0 if box.even else -box.half_width, box.half_width, steps.dy / _SAMPLING)
    before, after = (each.layout.grid.sample(each.added, x, y) for each in (coarse, fine))
    return Errors(float(abs(after - before).max()), abs(fine.drag - coarse.drag))
