"""A side view of a three-dimensional body under its free surface."""

import math

from stokesweb.case import Case
from stokesweb.figures.style import INK, MUTED, RED
from stokesweb.flows.bodies import body_of

_WIDTH, _HEIGHT, _SURFACE, _DEEPEST = 260, 110, 26, 52
_CENTRE = 120
_MATHS = f'font-family="Georgia, serif" font-style="italic" font-size="13" fill="{INK}"'


def sketch(case: Case) -> str:
    body = {"sphere": _sphere, "sources": _sources}.get(case["geometry"], _source)(case)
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
        f"{stream}{_label('x', 48, 76)}{body}</svg>"
    )


def _arrow(x0: float, y0: float, x1: float, y1: float, colour: str) -> str:
    angle = math.atan2(y1 - y0, x1 - x0)
    tip = f"{x1:.1f},{y1:.1f}"
    barbs = "".join(
        f" M{x1 - 4 * math.cos(angle + side):.1f},{y1 - 4 * math.sin(angle + side):.1f} L{tip}"
        for side in (-0.5, 0.5)
    )
    return f'<path d="M{x0:.1f},{y0:.1f} L{tip}{barbs}" fill="none" stroke="{colour}"/>'


def _label(text: str, x: float, y: float) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {_MATHS}>{text}</text>'


def _depth(offset: float, depth: float) -> str:
    rule = f'<path d="M{_CENTRE - offset:.0f},{_SURFACE} v{depth} m-4,0 h8" stroke="{INK}"/>'
    return rule + _label("h", _CENTRE - offset - 11, _SURFACE + depth / 2 + 4)


def _source(case: Case) -> str:
    x, y = _CENTRE, _SURFACE + _DEEPEST
    inner, outer = (7, 18) if case["delta"] < 0 else (18, 7)
    spokes = "".join(
        _arrow(x + inner * dx, y + inner * dy, x + outer * dx, y + outer * dy, RED)
        for dx, dy in ((math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)) for k in range(8))
    )
    dot = f'<circle cx="{x}" cy="{y}" r="3.5" fill="{INK}"/>'
    return spokes + dot + _depth(30, _DEEPEST) + _label("δ", x + 23, y + 4)


def _sphere(case: Case) -> str:
    depth = 40
    y, radius = _SURFACE + depth, max(2, depth * case["radius"] / case["h"])
    ball = f'<circle cx="{_CENTRE}" cy="{y}" r="{radius:.1f}" fill="#b8c2cc" stroke="{INK}"/>'
    spoke = f'<path d="M{_CENTRE},{y} h{radius:.1f}" stroke="{INK}"/>'
    return ball + spoke + _label("a", _CENTRE + radius + 4, y + 4) + _depth(radius + 8, depth)


def _sources(case: Case) -> str:
    """Filled sources and open sinks, sized by strength."""
    elements = body_of(case).elements
    left, right = min(each.x for each in elements), max(each.x for each in elements)
    per_length = min(_DEEPEST / max(each.h for each in elements), 130 / max(right - left, 1e-9))
    strongest = max(abs(each.m) for each in elements)
    return "".join(
        f'<circle cx="{_CENTRE + 25 + per_length * (each.x - (left + right) / 2):.1f}" '
        f'cy="{_SURFACE + per_length * each.h:.1f}" r="{2 + 3 * abs(each.m) / strongest:.1f}" '
        f'fill="{"white" if each.m > 0 else INK}" stroke="{INK}"/>'
        for each in elements
    )
