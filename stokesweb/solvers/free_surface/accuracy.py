"""How far a surface can be trusted, within its box and beyond it."""

import math
import sys

import numpy as np

from stokesweb.solvers.free_surface.iteration import Converged
from stokesweb.solvers.free_surface.layout import WEDGE, SurfaceLayout
from stokesweb.solvers.free_surface.problem import Window
from stokesweb.solvers.free_surface.refinement import DRAG_AIM, ETA_AIM, Refined

_WAVE_AIM = 0.01  # of the waves' own height
_ACCEPTED = 0.03  # of the greatest |η|: a surface with a larger error is not an answer
_WEDGE_EDGE = 6.0, 3.0  # a + bε depths outside Kelvin's wedge, the waves no longer count
_LID_PHASE = 4.0  # a source turns a wave by 2m/εr beyond r, and the oblique ones up to twice that
_AHEAD_OF_FADE = 0.1  # of the harmonics: how much a fade disturbs the surface just ahead of it
_ROUNDING = 1e-9  # in depths


def reach_for(layout: SurfaceLayout, window: Window | None) -> float:
    """How far from the body the window holds waves."""
    if window is None:
        return 0.0
    problem = layout.problem
    if layout.has_ripples:
        return max(
            window.right,
            min(each.x for each in problem.elements) - window.left,
            max(window.high, -window.low) - max(each.y for each in problem.elements),
        )
    edge = _WEDGE_EDGE[0] + _WEDGE_EDGE[1] * problem.epsilon
    for x, y, h, _, _ in problem.elements:
        if max(window.low - y, y - window.high) < WEDGE * (window.right - x) + edge * h:
            return window.right
    return 0.0


def is_acceptable(refined: Refined) -> bool:
    return refined.errors.eta <= _ACCEPTED * refined.solution.height


def error_beyond(solution: Converged, window: Window | None) -> tuple[float, float]:
    """The further error where the waves travel as linear ones, and its share of their height.

    They lose their harmonics, and the turning of their phase by the body's flow and by their own
    slope. Their height and slope are read where the box's reach ends.
    """
    layout, problem, grid = solution.layout, solution.layout.problem, solution.layout.grid
    if (far := reach_for(layout, window)) <= layout.reach + _ROUNDING:
        return 0.0, 0.0
    half_wave = math.pi / problem.gravity_wavenumber
    rim = (grid.x > layout.reach - half_wave) & (grid.x < layout.core.right)
    if layout.has_ripples:
        rim |= grid.x < layout.core.left
    eta, slope = (abs(each[:, rim]).max() for each in solution.shape)
    height = min(eta, slope / problem.gravity_wavenumber)

    xs, _, _, m, d = np.array(problem.elements).T
    x = np.geomspace(layout.reach, far)
    whole = np.minimum(x, layout.core.right)  # as far as this, the phase is right
    near, distance = whole[:, None] - xs, x[:, None] - xs
    strength = abs(m) + abs(d) / near
    by_body = _LID_PHASE * problem.gravity_wavenumber * (strength * (1 / near - 1 / distance))
    spread = (distance / near).min(axis=1)
    by_slope = slope**3 / height * near.max(axis=1) * np.log(spread)
    faded = 1 - layout.ramps[1](grid.right - x)
    change = slope * np.minimum(1, _AHEAD_OF_FADE + 2 * faded)
    change += np.minimum(by_body.sum(axis=1) + by_slope, 2)
    return float(height * (change / np.cbrt(spread)).max()), float(change.max())


def cautions(refined: Refined, window: Window | None) -> tuple[str, ...]:
    """What a user must know about this surface."""
    solution, errors, found = refined.solution, refined.errors, []
    layout, (beyond, share) = solution.layout, error_beyond(solution, window)
    if window and errors.eta > ETA_AIM:
        found.append(
            f"The nonlinear surface is good to about {_rounded_up(errors.eta)} depths, short of "
            f"the {ETA_AIM:g} aimed for: {_cause(refined)}."
        )
    if share > _WAVE_AIM or errors.eta <= ETA_AIM < errors.eta + beyond:
        far, near = _rounded_up(errors.eta + beyond), _rounded_up(errors.eta)
        found.append(
            f"More than {layout.reach:.0f} depths from the body the waves are carried on by linear "
            f"theory, so their phase drifts and they may be out by {min(share, 1):.0%} of their "
            f"height. η is good to about {far} depths there, and {near} nearer."
        )
    if errors.drag >= solution.drag:
        found.append(
            "The waves are too low to be measured, so their drag is known only to be under "
            f"{_rounded_up(solution.drag + errors.drag)}."
        )
    elif errors.drag > DRAG_AIM * solution.drag:
        found.append(
            f"The nonlinear drag is good to about {errors.drag / solution.drag:.1%}, short of the "
            f"{DRAG_AIM:.1%} aimed for."
        )
    if layout.cuts[0] < layout.problem.capillary_wavenumber < math.inf:
        length = 2 * math.pi / layout.problem.capillary_wavenumber
        found.append(
            f"The capillary waves, {length:.2g} depths long, are too short for the nonlinear grid. "
            "Tension acts in full on the longer waves, but any ripples that those shed are missing "
            "from η, from the drag and from their errors."
        )
    return tuple(found)


def _cause(refined: Refined) -> str:
    """Why the aim for η was missed."""
    if refined.box.eta > refined.band.eta:
        return "a larger box would take too much work"
    if refined.solution.layout.feels_ripples:
        return "its ripples are not fully resolved"
    return "its shortest waves are not fully resolved"


def _rounded_up(error: float) -> str:
    """To one figure, so that an error just over an aim does not read as the aim."""
    unit = 10.0 ** math.floor(math.log10(max(error, sys.float_info.min)))
    return f"{math.ceil(error / unit) * unit:.1g}"
