"""The full surface over a step, with the place where its Stokes line meets it."""

import math

import numpy as np
from msgspec.structs import replace

from stokesweb.geometries.step import Step
from stokesweb.records import Mark, Solution, Table
from stokesweb.solvers.plane.step_surface import StepFailure, solve_step


def lines_of(plane: Solution, epsilon: float) -> Solution:
    """What the wake shows of the complex plane: the channel, and the line that lands."""
    return Solution(
        warnings=plane.warnings,
        tolerances=plane.tolerances,
        curves=tuple(curve for curve in plane.curves if "surface" in curve.reasons),
        crossings=plane.crossings,
        tables={name: plane.tables[name] for name in ("wall", "crossings") if name in plane.tables},
        quantities={"epsilon": epsilon},
    )


def add_surface(step: Step, epsilon: float, result: Solution) -> Solution:
    surface = solve_step(step.b, step.c, epsilon)
    if isinstance(surface, StepFailure):
        reached = {"strength reached": surface.strength, "steepness": surface.steepness}
        warnings = (*result.warnings, surface.message)
        return replace(result, warnings=warnings, quantities=result.quantities | reached)
    columns = {"phi": surface.phi, "x": surface.x, "eta": surface.eta}
    measured = {
        "amplitude": surface.amplitude,
        "amplitude error": surface.amplitude_error,
        "wavelength": surface.wavelength,
        "error": surface.error,
        "steepness": surface.steepness,
        "depth": surface.depth,
    }
    marks = []
    for crossing in result.crossings:
        phi = -math.log(crossing.at)
        x, eta = (float(np.interp(phi, surface.phi, each)) for each in (surface.x, surface.eta))
        marks.append(Mark(kind="crossing", label="the Stokes line meets the surface", x=x, y=eta))
    return replace(
        result,
        warnings=(*result.warnings, *surface.warnings),
        marks=tuple(marks),
        tables=result.tables | {"profile": Table(columns=columns)},
        quantities=result.quantities | {k: float(v) for k, v in measured.items() if v is not None},
    )
