"""Follows one line of constant phase of χ, by quadrature and Newton's method.

Every point is solved for: it is where the integral from the point before makes χ real.
"""

import cmath
import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches, Function, Sheet, carry
from stokesweb.numerics.quadrature import segment
from stokesweb.physics.flow import Flow
from stokesweb.solvers.plane.origins import Origin, Site, is_analytic, is_physical

TOLERANCE = 1e-14
MAX_STEPS = 600
_BEND = 0.09
"""The turn, in radians, that a step aims for."""
_ULP = 4e-16
_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 33))
FEWEST_STEPS = 25  # across half the window, so that a straight line is still sampled
_STRIDE = 0.6  # of the distance to the nearest site, within which one Gauss rule is enough
_CLOSING = 0.8  # a step that cuts the distance to a site to this share is heading for it
_SHORTEST = 1e-13  # relative length of a step that round-off would swallow
_SHRINK = 0.4  # the least share of its length that a step keeps when it is retried
_CLOSE = 10  # within its spacing over this, a site is tested for being regular on this sheet
_ALONG_AXIS = 1e-3  # radians: the error of a local angle
_DIVERGING = 0.4  # |X χ'/χ| above this, close to a site, means that χ is infinite there
_SPENT = 1e-10  # the share of χ still to gain, below which a line has arrived
_BLUR = 1e-7  # of a site's spacing: the error of a line that is aimed at it
_GROWING = 1.2  # the least ratio of successive gaps that a power of the radius gives
_HUGE = 1e200  # a rate beyond this, or below its inverse, would overflow in a product
_WANDER = 0.3  # of a step: a corrector that moves further has left for another line
_LAUNCH_ROUNDS, _STEP_ROUNDS, _LANDING_ROUNDS = 5, 6, 8  # of Newton's method: twice the usual need


class Stop(Enum):
    """Why a line ends."""

    SURFACE = auto()
    OTHER_SHEET = auto()
    BOTTOM = auto()
    SITE = auto()
    EDGE = auto()
    BOUND = auto()
    STALL = auto()
    LIMIT = auto()


class Point(NamedTuple):
    """A point of a line. χ and its rate are scaled so that χ is real and grows."""

    z: complex
    chi: complex
    rate: complex
    sheet: Sheet


@dataclass(frozen=True)
class Line:
    """A traced line, along which ``sign`` times χ₊ is a positive multiple of ``unit``."""

    origin: Origin
    angle: float
    sign: int
    unit: complex
    points: list[Point]
    errors: list[float]
    """The error in χ at each point, as far as it is known."""
    stop: Stop
    site: Site | None = None
    """The site that it runs into."""


def scaled(rate: Function, factor: complex) -> Function:
    """The rate of a multiple of χ."""

    def multiple(z: Complexes, branches: Branches) -> Complexes:
        return factor * rate(z, branches)

    return multiple


def on_axis(flow: Flow, point: Point) -> Stop:
    """What a line has met when it reaches the real axis."""
    if not flow.is_surface(point.z.real):
        return Stop.BOTTOM
    return Stop.SURFACE if is_physical(flow, point.z.real, point.sheet) else Stop.OTHER_SHEET


class Tracer:
    """Traces lines of one flow, taking short steps near its sites."""

    def __init__(self, flow: Flow, sites: list[Site]) -> None:
        self._flow, self._sites = flow, sites
        self._places = np.array([site.z for site in sites])

    @np.errstate(all="ignore")
    def trace(self, origin: Origin, angle: float, sign: int, unit: complex) -> Line | None:
        """The line that leaves an origin in one direction. None if it is another's twin."""
        rate = scaled(origin.rate, sign / unit)
        along_axis = _runs_along_axis(origin, rate, angle)
        first, error = _launch(origin, rate, angle, along_axis)
        if first.z.imag < 0 and self._flow.has_surface:
            return None
        points = [first]
        stop, site = self._follow(rate, points, origin.site, along_axis)
        errors = [error + abs(point.chi.imag) for point in points]
        return Line(origin, angle, sign, unit, points, errors, stop, site)

    def _follow(
        self, rate: Function, points: list[Point], home: Site, along_axis: bool
    ) -> tuple[Stop, Site | None]:
        flow, length, before = self._flow, math.inf, 0.0
        passable = {home: False}
        for _ in range(MAX_STEPS):
            last = points[-1]
            site, distance = self._nearest(rate, last, passable)
            if distance < _CLOSING * before and _has_arrived(last, site, distance):
                return Stop.SITE, site
            if max(abs(last.z.real), abs(last.z.imag)) > flow.reach:
                return Stop.EDGE, None
            length = min(
                length, _STRIDE * distance, max(flow.extent, 2 * abs(last.z)) / FEWEST_STEPS
            )
            if not length > _SHORTEST * (abs(last.z) + site.spacing):
                return Stop.STALL, None
            point = _step(rate, last, length, along_axis)
            if point and point.z.imag <= 0 < last.z.imag and flow.has_surface:
                point = _land(rate, last, point.z)
                if point:
                    points.append(point)
                    return on_axis(flow, point), None
            bend = abs(cmath.phase(point.rate / last.rate)) if point else math.inf
            if point and bend < 2 * _BEND:
                points.append(point)
                before = distance
            length *= max(_SHRINK, _BEND / max(bend, _BEND / 2))
        return Stop.LIMIT, None

    def _nearest(
        self, rate: Function, point: Point, passable: dict[Site, bool]
    ) -> tuple[Site, float]:
        """The nearest site and its distance, which stays large if χ is regular there.

        That depends on the sheet, so ``passable`` holds the answer only while the line is close.
        """
        distances = abs(self._places - point.z)
        site, distance = self._sites[int(distances.argmin())], float(distances.min())
        close = site.spacing / _CLOSE
        if distance > close:
            passable.clear()
        elif site not in passable:
            ring = carry(rate, site.z + (point.z - site.z) * _CIRCLE, point.sheet)[0]
            passable[site] = is_analytic(ring) and is_analytic(1 / ring)
        return site, close if passable.get(site) else distance


def _runs_along_axis(origin: Origin, rate: Function, angle: float) -> bool:
    """Whether symmetry holds a line on the real axis, as opposed to it only starting that way."""
    if origin.site.z.imag or abs(math.sin(angle)) > _ALONG_AXIS:
        return False
    slope = origin.frame.at(rate, origin.site.spacing / 4, math.pi * round(angle / math.pi))[1]
    return abs(slope.imag) < 1e-9 * abs(slope)


def _has_arrived(point: Point, site: Site, distance: float) -> bool:
    """Whether a line that is closing on a site can no longer be told from one that hits it."""
    left = abs(point.rate) * distance / abs(point.chi)
    diverges = left > _DIVERGING and distance < max(1e-3 * site.spacing, 1e-8 * abs(site.z))
    return diverges or left < _SPENT or distance < _BLUR * max(site.spacing, abs(site.z) / 100)


def _launch(origin: Origin, rate: Function, angle: float, along_axis: bool) -> tuple[Point, float]:
    """The first point, at which χ is real, and the error of χ there."""
    if along_axis:
        point, error = _local(origin, rate, math.pi * round(angle / math.pi))
        return point._replace(z=complex(point.z.real)), error
    for _ in range(_LAUNCH_ROUNDS):
        point, error = _local(origin, rate, angle)
        if _is_solved(point):
            break
        angle -= cmath.phase(point.chi) / origin.power
    return point, error


def _local(origin: Origin, rate: Function, angle: float) -> tuple[Point, float]:
    """χ on the starting circle, and its error.

    The local form χ = X χ'/p is applied at doubling radii and integrated back to the circle.
    Its error is a power of the radius, which Aitken's extrapolation removes.
    """
    z, slope, sheet = origin.frame.at(rate, origin.radius, angle)
    path = origin.site.z + (z - origin.site.z) * np.array([1, 2, 4, 8])
    forms = (path - origin.site.z) * carry(rate, path, sheet)[0] / origin.power
    gaps = np.diff(forms) - segment(rate, path[:-1], path[1:], sheet)[0]
    chi, error = forms[0], 3 * abs(gaps[0])
    if (
        abs(gaps[2]) > _GROWING * abs(gaps[1]) > _GROWING**2 * abs(gaps[0])
    ):  # otherwise it is round-off
        near, far = np.array([0, gaps[0]]) - gaps[:-1] ** 2 / np.diff(gaps)
        if abs(far - near) < error:
            chi, error = chi + near, abs(far - near)
    return Point(z, complex(chi), slope, sheet), float(error)


def _reach(rate: Function, last: Point, z: complex) -> Point | None:
    gain, slope, sheet, good = segment(rate, last.z, z, last.sheet)
    if not (good and 1 / _HUGE < abs(slope) < _HUGE):
        return None
    return Point(z, last.chi + complex(gain), complex(slope), sheet)


def _is_solved(point: Point) -> bool:
    noise = _ULP * abs(point.z) * abs(point.rate)
    return abs(point.chi.imag) <= TOLERANCE * abs(point.chi) + noise


def _step(rate: Function, last: Point, length: float, along_axis: bool) -> Point | None:
    """The next point, about ``length`` further on. None if that is too far."""
    if not 1 / _HUGE < abs(last.rate) < _HUGE:
        return None
    z = guess = last.z + length * abs(last.rate) / last.rate
    if along_axis:
        return _reach(rate, last, complex(z.real))
    for _ in range(_STEP_ROUNDS):
        point = _reach(rate, last, z)
        if point is None or _is_solved(point):
            return point
        z -= 1j * point.chi.imag / point.rate
        if abs(z - guess) > _WANDER * length:
            break
    return None


def _land(rate: Function, last: Point, beyond: complex) -> Point | None:
    """The point at which the line meets the real axis, on its way to ``beyond``."""
    x = (last.z + (beyond - last.z) * last.z.imag / (last.z - beyond).imag).real
    for _ in range(_LANDING_ROUNDS):
        point = _reach(rate, last, complex(x))
        if point is None or _is_solved(point):
            return point
        if not point.rate.imag:
            break
        x -= point.chi.imag / point.rate.imag
    return None
