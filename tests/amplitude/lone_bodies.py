"""Bodies of one element, and their waves at points."""

import json
import math
from pathlib import Path

import numpy as np

from stokesweb.physics.body import Body
from stokesweb.physics.potential import Element
from stokesweb.solvers.amplitude.elevation import RayWave
from stokesweb.solvers.amplitude.far_field import wedge_partner
from stokesweb.solvers.amplitude.prefactor import RayAmplitude, amplitude, ray_amplitudes
from stokesweb.solvers.maps import routes, seeds

REFERENCE = json.loads((Path(__file__).parent / "amplitudes.json").read_text(encoding="utf-8"))


def lone(name, x=0.0, y=0.0):
    """``delta=…`` or ``radius=…``, at unit depth."""
    kind, size = name.split("=")
    strength = {"m": float(size) / (2 * math.pi)} if kind == "delta" else {"d": float(size) ** 3}
    return Body((Element(x, y, 1.0, **strength),))


def branches(body):
    return seeds.transverse(body, 0)[0], wedge_partner(body)[0]


def wave_at(branch, places, epsilon):
    solved, reached, _ = routes.at_points(branch, np.array(places, dtype=float))
    assert reached.all()
    element = branch.marcher.body.elements[0]
    return RayWave(solved.chi, amplitude(ray_amplitudes(branch, solved), element, epsilon))


def layers(branch, x, y):
    """χ and the parts of A, each with shape (len(y), len(x))."""
    solved, blanks = routes.on_grid(branch, x, y)
    found = np.array([solved.chi, *ray_amplitudes(branch, solved)])
    chi, *parts = np.where(blanks == 0, found, np.nan).reshape(3, len(y), len(x))
    return chi, RayAmplitude(*parts)


def waves_on(body, x, y, epsilon):
    maps = (layers(branch, x, y) for branch in branches(body))
    return [RayWave(chi, amplitude(parts, body.elements[0], epsilon)) for chi, parts in maps]
