"""A three-dimensional body under its free surface: from the side and, if it has parts, above."""

import math
from functools import lru_cache

import numpy as np

from stokesweb.geometries.submerged import Submerged
from stokesweb.numerics.arrays import Reals
from stokesweb.physics.potential import Element
from stokesweb.plotting import hull
from stokesweb.plotting.style import INK, MUTED, RED

_WIDTH, _HEIGHT, _SURFACE, _DEEPEST = 260, 110, 26, 52
_CENTRE = 120
_WATER = "#e3f1f8"
_MATHS = f'font-family="Georgia, serif" font-style="italic" font-size="13" fill="{INK}"'


def body_sketch(geometry: Submerged) -> str:
    first, *others = geometry.elements
    if others or geometry.is_composite:
        return _svg(_sources(geometry.elements), 2 * _HEIGHT + 2)
    return _svg(_sphere(first) if first.d else _source(first), _HEIGHT)


def _svg(body: str, height: float) -> str:
    ripples = " ".join(
        f"L{x},{_SURFACE + 3 * math.sin((x - _CENTRE - 12) / 4.5):.1f}"
        for x in range(_CENTRE + 12, _WIDTH + 2, 2)
    )
    top = f"M0,{_SURFACE} {ripples}"
    stream = "".join(_arrow(12, y, 44, y, MUTED) for y in (52, 72, 92))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}">'
        f'<path d="{top} V{_HEIGHT} H0 Z" fill="{_WATER}"/>'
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


def _source(element: Element) -> str:
    x, y = _CENTRE, _SURFACE + _DEEPEST
    inner, outer = (7, 18) if element.m < 0 else (18, 7)
    spokes = "".join(
        _arrow(x + inner * dx, y + inner * dy, x + outer * dx, y + outer * dy, RED)
        for dx, dy in ((math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)) for k in range(8))
    )
    dot = f'<circle cx="{x}" cy="{y}" r="3.5" fill="{INK}"/>'
    return spokes + dot + _depth(30, _DEEPEST) + _label("δ", x + 23, y + 4)


def _sphere(element: Element) -> str:
    depth = 40
    y, radius = _SURFACE + depth, max(2, depth * math.cbrt(element.d) / element.h)
    ball = f'<circle cx="{_CENTRE}" cy="{y}" r="{radius:.1f}" fill="#b8c2cc" stroke="{INK}"/>'
    spoke = f'<path d="M{_CENTRE},{y} h{radius:.1f}" stroke="{INK}"/>'
    return ball + spoke + _label("a", _CENTRE + radius + 4, y + 4) + _depth(radius + 8, depth)


@lru_cache(maxsize=32)
def _sources(elements: tuple[Element, ...]) -> str:
    """From the side and from above, at one scale."""
    places = np.array([each[:3] for each in elements])
    lines = hull.streamlines(elements, 1.5 * places[:, 2].max())
    points = np.concatenate([places, lines.reshape(-1, 3)])
    low, high = points.min(axis=0) * (1, 1, 0), points.max(axis=0)
    scale = np.array([1, -1, 1]) / np.max((high - low) / (180, 80, 72))
    origin = np.array([155, 1.5 * _HEIGHT + 8, _SURFACE]) - scale * (low + high) * (0.5, 0.5, 0)
    places, lines = origin + scale * places, origin + scale * lines
    top = _HEIGHT + 2
    return (
        f'<rect y="{top}" width="{_WIDTH}" height="{_HEIGHT}" fill="{_WATER}"/>'
        f"{_arrow(12, top + 92, 44, top + 92, MUTED)}{_label('x', 48, top + 96)}"
        f"{_arrow(12, top + 92, 12, top + 60, MUTED)}{_label('y', 9, top + 52)}"
        f"{_note('from the side', 16)}{_note('from above', top + 16)}"
        + _projection(elements, places[:, ::2], lines[..., ::2])
        + _projection(elements, places[:, :2], lines[..., :2])
    )


def _note(text: str, y: float) -> str:
    style = f'font-family="sans-serif" font-size="10" fill="{MUTED}"'
    return f'<text x="8" y="{y}" {style}>{text}</text>'


def _projection(elements: tuple[Element, ...], places: Reals, lines: Reals) -> str:
    """The body's skin, with filled sources and open sinks, sized by strength."""
    path = "".join(
        "M" + " ".join(dict.fromkeys(f"{x:.1f},{y:.1f}" for x, y in line))
        for line in lines[::2].swapaxes(0, 1).tolist()
    )
    strongest = max(abs(each.m) for each in elements) or 1
    dots = "".join(
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{1.5 + 2 * abs(each.m) / strongest:.1f}" '
        f'fill="{"white" if each.m > 0 else INK}" stroke="{INK}"/>'
        for each, (x, y) in zip(elements, places, strict=True)
    )
    return f'<path d="{path}" fill="none" stroke="#8794a1" stroke-width="0.7"/>{dots}'
