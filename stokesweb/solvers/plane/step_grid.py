"""Where the step's nodes go, from an estimate of its waves made before anything is solved."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from stokesweb.numerics.arrays import Reals
from stokesweb.solvers.plane.step_equations import Channel, Collocation

_BASE = 3.0  # nodes per unit of φ without waves; the nearest singularity is π away
_UPSTREAM = 32.0  # θ falls like exp(φ), so the first node starts no wave above round-off
_LEAD = 3.0  # the waves switch on within this distance upstream of the corner ξ = −c
_SHORTENING = 3.0  # behind a step up, they are up to this many times shorter where they start
_FINER = 1.4  # nodes at each level, over those at the one before
_SETTLING = 16.0  # beyond the step the height settles like exp(−φ), here to 1e-7
_LEAST_SETTLING = 6.0  # short waves are costly, so they are followed only until it is 2e-3
_MOST_SETTLING = 36.0  # the mean level has then settled to round-off
_CLEARANCE = 8.0  # log of the waves' slope over the mean surface's, where crests are measured
_MEASURED = 3.0  # wavelengths over which they are measured
_SPONGE = 1.5  # wavelengths over which the sponge sets in; a sharper one is felt upstream
_LEAST_GAP = 4.0  # before the sponge, which then moves η by under 1e-3 of its size
_LEAST_WAVENUMBER = 0.15  # bounds the domain as the flow nears critical
_TABLE = 4000  # points in the table that starts the inversion of j(φ)


@dataclass(frozen=True)
class WaveForecast:
    """The waves far downstream, good to a factor of about three."""

    wavenumber: float
    """In φ: the root of εq³ k coth πk = 1."""
    height: float
    """The amplitude, over the change in the mean level."""
    slope: float
    speed: float


def forecast(channel: Channel) -> WaveForecast:
    """The waves have size (χ/ε) exp(−χ/ε), and grow like 1/q as the stream slows."""
    speed = float(channel.hydraulic_speed(math.log(channel.b / channel.c) / 2))
    deep = 1 / (channel.epsilon * speed**3)
    wavenumber = max(_LEAST_WAVENUMBER, deep * math.sqrt(max(0, 1 - (math.pi * deep) ** -2)))
    exponent = channel.chi / channel.epsilon
    height = (2 + 1.2 / speed) * exponent * math.exp(-exponent)  # fitted to full solutions
    return WaveForecast(wavenumber, height, height * abs(speed**-2 - 1) / 2, speed)


@dataclass(frozen=True)
class StepLayout:
    """One level of refinement. Each has more nodes than the last, and a longer domain.

    With ``waves`` false the nodes resolve only the mean surface.
    """

    channel: Channel
    level: int
    waves: bool

    @property
    def wavenumber(self) -> float:
        return forecast(self.channel).wavenumber if self.waves else 1.0

    @property
    def settled(self) -> float:
        """The φ beyond which the waves are measured."""
        distance = _SETTLING
        if self.waves:
            expected = forecast(self.channel)
            mean = min(1, expected.speed**2) / max(1e-300, expected.height * self.wavenumber)
            distance = max(
                _LEAST_SETTLING, _SETTLING - self.wavenumber / 3, math.log(mean) + _CLEARANCE
            )
        return self.channel.corners[1] + min(distance, _MOST_SETTLING) + self.level

    @property
    def end(self) -> float:
        """The last φ that the sponge leaves undisturbed."""
        return self.settled + _MEASURED * 2 * math.pi / self.wavenumber

    @property
    def size(self) -> int:
        """The number of nodes."""
        return math.ceil(np.ptp(self._index(self._limits())))

    def collocation(self) -> Collocation:
        first, last = self._limits()
        table = np.linspace(first, last, _TABLE)
        index = self._index(table)[0] + np.arange(self.size)
        phi = np.interp(index, self._index(table), table)
        for _ in range(3):  # Newton's method, from four correct digits
            phi -= (self._index(phi) - index) / self._density(phi)
        return Collocation(phi, 1 / self._density(phi), *self._sponge())

    def _sponge(self) -> tuple[float, float]:
        """Its middle and its width. Its pull on the mean level falls like exp(φ) upstream."""
        width = min(1.0, _SPONGE * 2 * math.pi / self.wavenumber)
        gap = max(5 * width, _LEAST_GAP, _SETTLING - self.wavenumber / 2)
        return self.end + gap + self.level, width

    def _limits(self) -> Reals:
        middle, width = self._sponge()
        return np.array([self.channel.corners[0] - _UPSTREAM, middle + 3 * width])

    def _ramps(self) -> list[tuple[float, float]]:
        """Where the density of nodes changes, and by how much. It follows k: 2π to a wavelength."""
        if not self.waves:
            return []
        first = min(1 / self.channel.epsilon, _SHORTENING * self.wavenumber)
        start = -math.log(self.channel.c) - _LEAD
        return [(start, first), (self.channel.corners[1], self.wavenumber - first)]

    def _density(self, phi: Reals) -> Reals:
        ramps = sum(rise * expit(phi - place) for place, rise in self._ramps())
        density: Reals = _FINER**self.level * (np.full_like(phi, _BASE) + ramps)
        return density

    def _index(self, phi: Reals) -> Reals:
        """j(φ), the integral of the density."""
        ramps = sum(rise * np.logaddexp(0, phi - place) for place, rise in self._ramps())
        index: Reals = _FINER**self.level * (_BASE * phi + ramps)
        return index
