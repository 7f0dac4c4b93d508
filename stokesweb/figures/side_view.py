"""A side view of a three-dimensional body under its free surface."""

import math

from stokesweb.case import Case
from stokesweb.figures.style import INK, MUTED, RED
from stokesweb.flows.bodies import Body, body_of

_WIDTH, _HEIGHT, _SURFACE, _DEEPEST = 260, 110, 26, 52
_CENTRE = 120
_MATHS = f'font-family="Georgia, serif" font-style="italic" font-size="13" fill="{INK}"'


def sketch(case: Case) -> str:
    body = body_of(case)
    ripples = " ".join(
        f"L{x},{_SURFACE + 3 * math.sin((x - _CENTRE - 12) / 4.5):.1f}"
        for x in range(_CENTRE + 12, _WIDTH + 2, 2)
    )
    top = f"M0,{_SURFACE} {ripples}"
    stream = "".join(_arrow(12, y, 44, y, MUTED) for y in (52, 72, 92))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path d="{top} V{_HEIGHT} H0 Z" fill="#e3f1f8"/>'
        f'<path d="{top}" fill="none" stroke="#3f86ad" stroke-width="1.5"/>'
        f'{stream}<text x="48" y="76" {_MATHS}>x</text>{_elements(body, case)}</svg>'
    )


def _arrow(x0: float, y0: float, x1: float, y1: float, colour: str) -> str:
    angle = math.atan2(y1 - y0, x1 - x0)
    barbs = "".join(
        f"M{x1 - 4 * math.cos(angle + side):.1f},{y1 - 4 * math.sin(angle + side):.1f} L{x1:.1f},{y1:.1f} "
        for side in (-0.5, 0.5)
    )
    return (
        f'<path d="M{x0:.1f},{y0:.1f} L{x1:.1f},{y1:.1f} {barbs}" fill="none" stroke="{colour}"/>'
    )


def _elements(body: Body, case: Case) -> str:
    x, y = _CENTRE, _SURFACE + _DEEPEST
    inner, outer = (7, 18) if case["delta"] < 0 else (18, 7)
    spokes = "".join(
        _arrow(x + inner * dx, y + inner * dy, x + outer * dx, y + outer * dy, RED)
        for dx, dy in ((math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)) for k in range(8))
    )
    return (
        f'{spokes}<circle cx="{x}" cy="{y}" r="3.5" fill="{INK}"/>'
        f'<path d="M{x - 36},{_SURFACE} V{y} m-4,0 h8" stroke="{INK}" fill="none"/>'
        f'<text x="{x - 32}" y="{_SURFACE + 26}" {_MATHS}>h</text>'
        f'<text x="{x + 23}" y="{y + 4}" {_MATHS}>δ</text>'
    )
