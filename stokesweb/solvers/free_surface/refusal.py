"""Why there is no surface, and what to change."""

from dataclasses import dataclass
from enum import StrEnum

from stokesweb.solvers.free_surface.iteration import Converged
from stokesweb.solvers.free_surface.layout import SurfaceLayout

SLOWEST = 0.03
"""The least ε. A weak body's waves are then exp(−33) of its hump, which is near round-off."""


class SurfaceObstacle(StrEnum):
    """Why there is no surface."""

    NOT_FOUND = "not found"
    NOT_CONVERGED = "not converged"
    TOO_LARGE = "too large"
    TENSION = "tension"
    TOO_SLOW = "too slow"


@dataclass(frozen=True)
class NoSurface:
    """No surface, with the nearest that was reached."""

    reason: SurfaceObstacle
    message: str
    strength: float = 0.0
    """The share of the body's strength at which the iteration last converged."""
    steepness: float = 0.0
    """The greatest slope there."""


def too_slow() -> NoSurface:
    return NoSurface(
        SurfaceObstacle.TOO_SLOW,
        f"The nonlinear surface is not computed for epsilon below {SLOWEST:g} depths, where the "
        "waves of most bodies are lost in round-off. Raise epsilon.",
    )


def no_steady_waves() -> NoSurface:
    return NoSurface(
        SurfaceObstacle.TENSION,
        "From a tension of 1/4 the stream is slower than every wave, and the nonlinear surface is "
        "not computed. Lower tension.",
    )


def too_large(layout: SurfaceLayout) -> NoSurface:
    grid = layout.grid
    wavelength_sets_box = layout.ramps[1].length > layout.core.right - layout.core.left
    advice = (
        "Lower epsilon, so that the waves are shorter."
        if wavelength_sets_box
        else "Bring the elements closer together, in position and in depth, or take epsilon "
        "nearer to half a depth."
    )
    return NoSurface(
        SurfaceObstacle.TOO_LARGE,
        f"The nonlinear surface would need {layout.points:,} points in a box of "
        f"{grid.right - grid.left:.0f} by {2 * grid.half_width:.0f} depths, which is more memory "
        f"or work than one case may take. {advice}",
    )


def not_found(layout: SurfaceLayout, reached: Converged | None, *, exhausted: bool) -> NoSurface:
    """Continuation stopped short of the full strength, perhaps for want of work."""
    if exhausted:
        reason = SurfaceObstacle.TOO_LARGE
        cause = "No steady nonlinear surface was found within the work that one case may take."
        spread = len(layout.problem.elements) > 1
        advice = f"Weaken the body{', or bring its elements closer together' if spread else ''}."
    elif layout.feels_ripples:
        reason = SurfaceObstacle.TENSION
        cause = (
            "No steady nonlinear surface was found. With tension, steep waves shed ripples that "
            "the method cannot follow."
        )
        advice = "Lower tension, or weaken the body."
    else:
        reason = SurfaceObstacle.NOT_FOUND
        cause = "No steady nonlinear surface was found. That does not prove that there is none."
        advice = "Weaken the body or put it deeper."
    return _with_progress(reason, cause, advice, reached)


def not_converged(reached: Converged) -> NoSurface:
    """The full strength was reached on the first grid only."""
    cause = "A nonlinear surface was found on a coarse grid, but finer grids did not confirm it."
    if reached.layout.feels_ripples:
        advice = "Lower tension, or weaken the body."
        return _with_progress(SurfaceObstacle.TENSION, cause, advice, reached)
    advice = "Weaken the body or put it deeper."
    return _with_progress(SurfaceObstacle.NOT_CONVERGED, cause, advice, reached)


def _with_progress(
    reason: SurfaceObstacle, cause: str, advice: str, reached: Converged | None
) -> NoSurface:
    if reached is None:
        return NoSurface(reason, f"{cause} {advice}")
    progress = (
        f"The solver reached {100 * reached.strength:.3g}% of the body's strength, with a greatest "
        f"slope of {reached.steepness:.2g} and a crest at {reached.crest:.0%} of the height at "
        "which the stream would stop."
    )
    return NoSurface(reason, f"{cause} {progress} {advice}", reached.strength, reached.steepness)
