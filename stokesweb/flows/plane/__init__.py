"""Two-dimensional flows, each given by its surface speed in a complex plane."""

from stokesweb.case import Case
from stokesweb.flows.plane.airy import Airy
from stokesweb.flows.plane.smooth_step import SmoothStep
from stokesweb.flows.plane.step import Step
from stokesweb.flows.plane.typed import Typed
from stokesweb.physics.flow import Flow


def build(case: Case) -> Flow:
    """The flow that a two-dimensional case describes."""
    shared = {"extent": case["extent"], "tension": case.values.get("tension", 0.0)}
    match case["geometry"]:
        case "step":
            return Step(b=case["b"], c=case["c"], **shared)
        case "smooth-step":
            return SmoothStep(delta=case["delta"], **shared)
        case "formula":
            hints = tuple(complex(x, abs(y)) for x, y in case["singularities"] or ())
            return Typed(tree=case["speed"].tree, hints=hints, **shared)
        case "airy":
            return Airy(**shared)
    raise NotImplementedError(f"no flow is built for geometry={case['geometry']}")
