"""Havelock's wave drag of submerged elements, over ρU².

    D = (ε/4π) ∫∫ |k|³ |S|² δ(K (1 + Tε²K²) − εk²) dk dl / K,

where S is Kochin's function and δ is Dirac's. Let r = √(1 − 4T) and β² = Tε/r. The curve of steady
waves is K = K₁ + (sin βv / β)², from the gravity wave K₁ = 2/ε(1 + r) at v = 0 to the capillary
wave at βv = π/2. In v nothing is singular:

    D = (1/2π√r) ∫ k² (|S(k, l)|² + |S(k, −l)|²) dv / √K.
"""

import math
from collections.abc import Sequence

import numpy as np

from stokesweb.errors import InputError
from stokesweb.numerics.arrays import Reals
from stokesweb.numerics.gauss import graded_edges, panels
from stokesweb.physics.dispersion import check_speed, kochin
from stokesweb.physics.potential import Element

_DECAY = 30.0  # in Kh: |S|² has fallen by exp(−60), ample for the powers of K that multiply it
_LEAST_PANELS = 12  # resolve that decay
_PANEL_PHASE = 10.0  # radians of interference between elements to a panel
_MOST_PANELS = 100_000  # bounds the memory; elements 1000 depths apart need a tenth of this
_SAMPLES = 200  # of the curve, to find how fast the interference turns


def linear_drag(elements: Sequence[Element], epsilon: float, tension: float = 0.0) -> float:
    """D, to about 1e-12 of itself. It underflows to 0 below about ε = h/370."""
    check_speed(epsilon, tension)
    root = math.sqrt(1 - 4 * tension)
    beta = math.sqrt(tension * epsilon / root)

    def curve(v: Reals) -> tuple[Reals, Reals, Reals]:
        rise = v * np.sinc(beta * v / math.pi)
        size = 2 / (epsilon * (1 + root)) + rise**2
        along = np.sqrt(size / epsilon + tension * epsilon * size**3)
        return size, along, rise * np.cos(beta * v) * np.sqrt(root * size)

    x, y, h, _, _ = np.array(elements, dtype=float).T
    top = math.sqrt(_DECAY / h.min())
    if beta:
        top = math.asin(min(1, beta * top)) / beta
    _, along, across = curve(np.linspace(0, top, _SAMPLES))
    phase = _SAMPLES * (np.ptp(x) * abs(np.diff(along)) + np.ptp(y) * abs(np.diff(across))).max()
    count = _LEAST_PANELS + math.ceil(phase / _PANEL_PHASE)
    if count > _MOST_PANELS:
        raise InputError({"sources": "The elements are too many depths apart to find their drag."})

    v, weights = panels(top / count * graded_edges(1, count))
    size, along, across = curve(v)
    power = sum(abs(kochin(elements, along, side * across)) ** 2 for side in (1, -1))
    return float(weights @ (along**2 / np.sqrt(size) * power)) / (2 * math.pi * math.sqrt(root))
