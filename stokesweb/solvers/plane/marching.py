"""The dissertation's two algorithms: start near a singularity with χ = 0 and solve an ODE.

Both move in the direction conj(dχ/dz), which keeps Im χ fixed and makes Re χ grow. ``integral``
takes p = dχ/dx from the dispersion relation. ``charpit`` carries it as an unknown.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import DOP853
from scipy.optimize import brentq

from stokesweb.numerics.arrays import Complexes
from stokesweb.numerics.branches import Branches, Sheet, carry
from stokesweb.physics.eikonal import ray_direction
from stokesweb.physics.flow import Flow
from stokesweb.solvers.plane.origins import Origin, Site
from stokesweb.solvers.plane.tracer import FEWEST_STEPS, MAX_STEPS, Line, Point, Stop, on_axis

_STENCIL = np.append(0, np.exp(2j * np.pi * np.arange(16) / 16))
_STRIDE = 0.3  # of the distance to the nearest site, so that no logarithm turns far in a step
_HOME = 20  # a ray within its origin's spacing over this, having left, has come back
_ARRIVED = 100  # a ray within ρ over this of a site has run into it
_CAUCHY = 8  # the stencil's radius is the distance to a site over this: an error of 8⁻¹⁶


@dataclass(frozen=True)
class March:
    """The choices that the two algorithms leave to the user."""

    is_charpit: bool
    rho: float
    divisions: int
    signs: tuple[int, ...]
    bound: float
    tolerance: float


class RayMarcher:
    """Marches rays from one origin. The state is (z, χ, p), and arc length is the time."""

    def __init__(
        self, flow: Flow, sites: list[Site], origin: Origin, settings: March, unit: complex
    ) -> None:
        self._flow, self._origin, self._settings, self._unit = flow, origin, settings, unit
        self._sites, self._places = sites, np.array([site.z for site in sites])
        self._sign = 1
        self._sheet: Sheet = ()

    @np.errstate(all="ignore")
    def march(self, nu: float, sign: int) -> Line:
        """The ray that starts at the angle ν, on the branch of this sign."""
        origin, settings = self._origin, self._settings
        angle = origin.frame.facing - math.remainder(origin.frame.facing - nu, math.tau)
        z, rate, self._sheet = origin.frame.at(origin.rate, settings.rho, angle)
        self._sign = sign
        state = np.array([z, 0, self._slope(z)[0]])
        points, errors = [Point(z, 0, rate, self._sheet)], [0.0]
        stop = Stop.STALL
        if np.isfinite(self._derivative(0, state)).all():
            stop = self._run(state, points, errors)
        site = self._nearest(points[-1].z)[0] if stop is Stop.SITE else None
        return Line(origin, nu, sign, self._unit, points, errors, stop, site)

    def _run(self, state: Complexes, points: list[Point], errors: list[float]) -> Stop:
        flow, rho, tolerance = self._flow, self._settings.rho, self._settings.tolerance
        floor = tolerance * np.array([rho, rho * abs(points[0].rate), 1e-300])
        solver = DOP853(
            self._derivative, 0, state, math.inf, rtol=tolerance, atol=floor, first_step=rho / 9
        )
        slope, furthest = state[2], 0.0
        for _ in range(MAX_STEPS):
            last = points[-1].z
            site, distance = self._nearest(last)
            # A ray misses its line by about ρ, so it would slip past a site that the line hits.
            furthest = max(furthest, distance)
            near = max(1.5 * rho, site.spacing / _HOME)
            is_back = site.z == self._origin.site.z and distance < near < furthest / 3
            if is_back or distance < min(rho, site.spacing) / _ARRIVED:
                return Stop.SITE
            if max(abs(last.real), abs(last.imag)) > flow.reach:
                return Stop.EDGE
            if abs(slope) > self._settings.bound:
                return Stop.BOUND
            solver.max_step = min(
                _STRIDE * distance, max(flow.extent, 2 * abs(last)) / FEWEST_STEPS
            )
            solver.rtol = max(tolerance, 1e-15 * abs(last) / distance)  # round-off in z
            if solver.step():
                return Stop.STALL
            landing = _landing(solver, last)
            lands = landing is not None and flow.is_surface(landing[0].real)
            z, chi, p = landing if landing is not None and lands else solver.y
            rates, sheet = carry(self._origin.rate, np.array([z]), self._sheet)
            points.append(Point(complex(z), complex(chi), complex(rates[0]), sheet))
            self._sheet = sheet
            slope = self._slope(z)[0]
            drift = p / slope - 1 if self._settings.is_charpit else 0
            errors.append(abs(chi.imag) + abs(chi * drift))
            if lands:
                return on_axis(flow, points[-1])
        return Stop.LIMIT

    def _nearest(self, z: complex) -> tuple[Site, float]:
        distances = abs(self._places - complex(z.real, abs(z.imag)))
        return self._sites[int(distances.argmin())], float(distances.min())

    def _slope(self, z: complex) -> tuple[complex, complex]:
        """dχ/dx from the dispersion relation, and dx/dz."""
        at, branches = np.array([z]), Branches(self._sheet)
        speed = self._flow.speed(at, branches)
        stretch = np.broadcast_to(self._flow.stretch(at, speed), 1)[0]
        return self._sign * 1j * self._flow.wavenumber(speed, branches)[0], stretch

    def _derivative(self, _: float, state: Complexes) -> Complexes:
        z, _, p = state
        if not self._settings.is_charpit:
            p, stretch = self._slope(z)
            flux = np.array([1, p * stretch / self._unit, 0])
        else:
            flux = self._charpit(z, p)
        turned: Complexes = flux * np.conj(flux[1] / abs(flux[1])) / abs(flux[0])
        return turned

    def _charpit(self, z: complex, p: complex) -> Complexes:
        """d(z, χ, p)/dχ, from the three-dimensional ray equations with nothing varying in y."""
        radius = self._nearest(z)[1] / _CAUCHY
        at = z + radius * _STENCIL
        speeds = self._flow.speed(at, Branches(self._sheet))
        stretch = np.broadcast_to(self._flow.stretch(at, speeds), at.shape)[0]
        gradient = np.mean(speeds[1:] / _STENCIL[1:]) / (radius * stretch)  # Cauchy's formula
        along, _, turning = ray_direction(p, 0, speeds[0], 0, self._flow.tension, 1.0)
        return np.array([along / stretch, 1 / self._unit, -turning * gradient * p])


def _landing(solver: DOP853, last: complex) -> Complexes | None:
    """The state at which the last step crossed the real axis, if it did."""
    if not last.imag * solver.y[0].imag < 0:
        return None
    dense = solver.dense_output()
    state: Complexes = dense(brentq(lambda t: dense(t)[0].imag, solver.t_old, solver.t))
    state[0] = state[0].real
    return state
