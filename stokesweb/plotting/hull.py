"""The shape of a body of sources and sinks, as the streamlines that hug it."""

from collections.abc import Sequence

import numpy as np

from stokesweb.numerics.arrays import Reals
from stokesweb.physics.potential import Element, element_flow

_STEPS = 160
_STRIDE = 0.14  # of the distance to the nearest element
_CONE = 0.35  # radians between a streamline's first step and upstream
_FASTEST = 50  # times the stream's speed, where a streamline starts and ends


def streamlines(elements: Sequence[Element], length: float) -> Reals:
    """Points (x, y, depth), of shape (step, line, 3), up to ``length`` behind the last element.

    What leaves a source fills the body, and what leaves it nearly upstream runs along the skin.
    """
    places = np.array([each[:3] for each in elements])
    strengths = np.array([each.m for each in elements])
    cores = np.minimum(np.sqrt(abs(strengths) / (2 * _FASTEST)), places[:, 2] / 4)
    sources, sinks = strengths < 0, strengths > 0
    turns = np.linspace(0, 2 * np.pi, 16 if sources.sum() < 5 else 4, endpoint=False)
    cone = np.stack([-np.ones_like(turns), _CONE * np.cos(turns), _CONE * np.sin(turns)], axis=-1)
    points = [(places[sources, None] + cores[sources, None, None] * cone).reshape(-1, 3)]
    for _ in range(_STEPS):
        here = points[-1]
        gaps = np.linalg.norm(here[:, None] - places, axis=-1)
        has_ended = (gaps < cores)[:, sinks].any(axis=1) | (
            here[:, 0] > places[:, 0].max() + length
        )
        if has_ended.all():
            break
        step = np.where(has_ended, 0, _STRIDE * gaps.min(axis=1))[:, None]
        middle = here + step / 2 * _direction(here, places, strengths)
        points.append(here + step * _direction(middle, places, strengths))
    return np.array(points)


def _direction(points: Reals, places: Reals, strengths: Reals) -> Reals:
    """The unit vector along the flow. An element and its image each carry half of its m."""
    offsets = points[:, None] - np.concatenate([places, places * (1, 1, -1)])
    inverse = 1 / np.linalg.norm(offsets, axis=-1, keepdims=True)
    per_strength = element_flow(offsets, 0, inverse, 0, 0, 0.5, 0.0)[0]
    velocity = np.tile(strengths, 2) @ per_strength + (1, 0, 0)
    return np.asarray(velocity / np.linalg.norm(velocity, axis=-1, keepdims=True))
