"""Small drawings of the two-dimensional geometries."""

import math

import numpy as np

from stokesweb.case import Case
from stokesweb.flows.plane import build
from stokesweb.numerics.arrays import Reals
from stokesweb.numerics.branches import Branches
from stokesweb.plotting import style
from stokesweb.plotting.plane.parts import GROUND, SURFACE

_LEFT, _RIGHT, _TOP, _FLOOR = 6, 254, 20, 106
_ACROSS = np.linspace(_LEFT, _RIGHT, 63)


def _points(x: Reals | list[float], y: Reals | list[float]) -> str:
    return " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))


def _stroke(points: str, colour: str, width: float = 1.8, dash: str = "none") -> str:
    return (
        f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}" '
        f'stroke-dasharray="{dash}" stroke-linejoin="round"/>'
    )


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y:.1f}" text-anchor="{anchor}">{text}</text>'


def _stream(bottom: str) -> str:
    """Water over a bottom, with an arrow, and a surface that waves downstream."""
    waves = 2.5 * np.sin(_ACROSS / 4.2) / (1 + np.exp((150 - _ACROSS) / 5))
    surface = _points(_ACROSS, _TOP + waves)
    corners = f"{_RIGHT},{_FLOOR} {_LEFT},{_FLOOR}"
    return (
        f'<polygon points="{surface} {corners}" fill="#eaf4f9"/>'
        f'<polygon points="{bottom} {corners}" fill="{GROUND}"/>'
        + _stroke(bottom, style.MUTED)
        + _stroke(surface, SURFACE)
        + _stroke("18,34 54,34 48,30 54,34 48,38", SURFACE, 1.3)
    )


def _levels(ratio: float) -> tuple[float, float]:
    """The bottom upstream and downstream, for this ratio of depths. A small step is enlarged."""
    shallow = _TOP + 72 * min(0.8, max(0.4, min(ratio, 1 / ratio)))
    return (_TOP + 72, shallow) if ratio < 1 else (shallow, _TOP + 72)


def _step(case: Case) -> str:
    before, after = _levels(math.sqrt(case["c"] / case["b"]))
    bottom = _points([_LEFT, 130, 130, _RIGHT], [before, before, after, after])
    x, anchor = (124, "end") if after < before else (136, "start")
    labels = _text(x, min(before, after) - 2, "ξ = −c", anchor)
    return _stream(bottom) + labels + _text(x, max(before, after) - 4, "ξ = −b", anchor)


def _smooth_step(case: Case) -> str:
    before, after = _levels(1 / (1 + case["delta"] / 2))
    bottom = _points(_ACROSS, before + (after - before) / (1 + np.exp((130 - _ACROSS) / 13)))
    return _stream(bottom) + _text(60, 38, "1", "start") + _text(246, 40, "1 + δ/2", "end")


@np.errstate(all="ignore")
def _any_flow(case: Case) -> str:
    """The channel whose depth is 1/φₓ, which is what a slowly varying speed amounts to."""
    x = case["extent"] * np.linspace(-1, 0.999, len(_ACROSS))
    depth = np.nan_to_num(1 / (build(case).speed(x + 0j, Branches()).real + 0 * x))
    bottom = _points(_ACROSS, _TOP + 24 + 50 * depth / depth.max())
    return _stream(bottom) + _text(60, 38, "φₓ(x)", "start")


def _airy(case: Case) -> str:
    spokes = ""
    for sixth in range(6):
        x, y = 130 + 52 * math.cos(sixth * math.pi / 3), 55 + 52 * math.sin(sixth * math.pi / 3)
        stroke = (style.MUTED, 1.2, "4 3") if sixth % 2 else (style.RED, 2.2, "none")
        spokes += _stroke(_points([130, x], [55, y]), *stroke)
    return spokes + _text(72, 59, "waves", "end") + _text(188, 59, "decay", "start")


_DRAWINGS = {
    "step": (_step, "A stream over a rectangular step"),
    "smooth-step": (_smooth_step, "A stream over a smooth step"),
    "airy": (_airy, "The Stokes and anti-Stokes lines of the Airy function"),
}


def sketch(case: Case) -> str:
    """An SVG drawing, not to scale. It holds none of the user's text."""
    draw, label = _DRAWINGS.get(case["geometry"], (_any_flow, "A stream over a bottom"))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 260 110" width="260" height="110" '
        f'role="img" aria-label="{label}" font-family="system-ui, sans-serif" font-size="11" '
        f'fill="{style.INK}">{draw(case)}</svg>'
    )
