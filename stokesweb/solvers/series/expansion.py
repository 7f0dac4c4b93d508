"""The terms of η = Σ εⁿ ηₙ, straight from the free-surface conditions. Lengths are in depths.

Nothing here knows of rays or singulants. The fields are Fourier series in a periodic box.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from stokesweb.numerics.arrays import Complexes, Reals

_LATTICE = 9.0336216831  # Σ (i² + j²)^(−3/2) over the square lattice, without its origin


@dataclass(frozen=True)
class Box:
    """A periodic square, and the spectra of real fields in it that are even in y.

    A spectrum has ``across`` rows of cosines in y, and ``along`` columns for kx ≥ 0. Fields are
    multiplied on the complex plane Im x = −``shift``, so that round-off enters each mode damped
    by exp(−kx shift). Without that, it would gain on the series by the top wavenumber each term.
    """

    side: float
    along: int
    across: int
    shift: float

    @cached_property
    def kx(self) -> Reals:
        return 2 * np.pi / self.side * np.arange(self.along, dtype=float)

    @cached_property
    def ky(self) -> Reals:
        return 2 * np.pi / self.side * np.arange(self.across, dtype=float)[:, None]

    @cached_property
    def k(self) -> Reals:
        return np.hypot(self.kx, self.ky)

    @cached_property
    def inverse_k(self) -> Reals:
        """1/k, and 0 for the mean, which carries no velocity."""
        return 1 / np.where(self.k > 0, self.k, np.inf)

    def field(self, spectrum: Complexes) -> Complexes:
        """Values on the shifted plane, for 0 < y < side/2."""
        return self._along(fft.idct(spectrum, axis=0, norm="forward"))

    def gradient(self, spectrum: Complexes) -> tuple[Complexes, Complexes]:
        """The x and y derivatives of `field`."""
        sines = np.roll(-self.ky * spectrum, -1, axis=0)
        slope = self._along(fft.idst(sines, axis=0, norm="forward"))
        return self.field(1j * self.kx * spectrum), slope

    def spectrum(self, field: Complexes) -> Complexes:
        """The inverse of `field`."""
        modes = fft.fft(field, norm="forward")[:, : self.along] * np.exp(-self.shift * self.kx)
        modes[:, 0] = modes[:, 0].real
        spectrum: Complexes = fft.dct(modes, axis=0, norm="forward")
        return spectrum

    def signal(self, spectrum: Complexes, x: Reals, y: Reals) -> Complexes:
        """At real points, shape (y, x): the function with only kx ≥ 0 whose real part is the field.

        Its modulus is the envelope of the field.
        """
        cosines = np.where(self.ky > 0, 2, 1) * np.cos(self.ky * y)
        phases = np.where(self.kx > 0, 2, 1) * np.exp(1j * np.outer(x, self.kx))
        signal: Complexes = cosines.T @ spectrum @ phases.T
        return signal

    def _along(self, modes: Complexes) -> Complexes:
        gain = np.exp(self.shift * self.kx)
        backward = (modes.conj() / gain)[:, :0:-1]
        both = np.hstack([modes * gain, np.zeros((self.across, 1)), backward])
        field: Complexes = fft.ifft(both, norm="forward")
        return field


def source(box: Box, delta: float) -> Complexes:
    """The spectrum of φ₀ − x on z = 0.

    The box repeats the source on a lattice. The two longest modes are adjusted to cancel the
    strain that those copies cause near the origin.
    """
    spectrum: Complexes = (delta / box.side**2 * np.exp(-box.k) * box.inverse_k).astype(complex)
    spectrum[[0, 1], [1, 0]] += delta * _LATTICE / (32 * np.pi**3 * box.side)
    return spectrum


def doublet(box: Box, cube: float) -> Complexes:
    """The same for a sphere whose radius has this cube: minus the x derivative of a source's."""
    return -1j * box.kx * source(box, 2 * np.pi * cube)


def linear_terms(box: Box, potential: Complexes, last: int) -> Iterator[Complexes]:
    """The spectra of η₁ … η_last under the linearised conditions η = −ε φ_x and φ_z = η_x."""
    for _ in range(last):
        eta = -1j * box.kx * potential
        yield eta
        potential = 1j * box.kx * eta * box.inverse_k


def nonlinear_terms(box: Box, potential: Complexes, last: int) -> Iterator[Complexes]:
    """The spectra of η₁ … η_last, where ``potential`` is that of the flow under a flat lid.

    With (u, v, w) the velocity on z = η, the conditions are

        η = −(ε/2)(u² + v² + w² − 1),        w = u η_x + v η_y.

    Values on z = η come from Taylor series about z = 0, and each correction to the potential
    decays like exp(kz). Every list below holds the coefficients of 1, ε, ε², …
    """
    flat = np.zeros_like(box.field(potential))
    slope_x, slope_y = box.gradient(potential)
    u, v, w, eta_x, eta_y = [1 + slope_x], [slope_y], [flat], [flat], [flat]
    taylor = _Taylor(box, last)
    taylor.add_potential(potential, lid=True)
    for n in range(1, last + 1):
        speed = _product(u, u) + _product(v, v) + _product(w, w)
        eta = box.spectrum(((n == 1) - speed) / 2)
        yield eta
        if n == last:
            return
        taylor.add_elevation(eta)
        slope_x, slope_y = box.gradient(eta)
        eta_x.append(slope_x)
        eta_y.append(slope_y)

        rise = box.spectrum(_product(u, eta_x[1:]) + _product(v, eta_y[1:]))
        potential = (rise - taylor.change(1)) * box.inverse_k
        slope_x, slope_y = box.gradient(potential + taylor.change(0))
        u.append(slope_x - _product(w, eta_x[1:]))
        v.append(slope_y - _product(w, eta_y[1:]))
        w.append(box.field(rise))
        taylor.add_potential(potential, lid=False)


def _product(first: Sequence[Complexes], second: Sequence[Complexes]) -> Complexes:
    """The last coefficient that is known in the product of two series of one length."""
    total = np.zeros_like(first[0])
    for a, b in zip(first, reversed(second), strict=True):
        total += a * b
    return total


class _Taylor:
    """The series Σ (ηᵐ/m!) ∂ᵐφ/∂zᵐ that carries the potential from z = 0 to z = η."""

    def __init__(self, box: Box, last: int) -> None:
        self._box, self._last = box, last
        self._powers: list[list[Complexes]] = []  # [m − 1][i]: εᵐ⁺ⁱ in ηᵐ/m!
        self._derivatives: list[list[Complexes]] = []  # [j][m − 1]: ∂ᵐφⱼ/∂zᵐ

    def add_potential(self, spectrum: Complexes, *, lid: bool) -> None:
        """Take the next φⱼ. The flow under a ``lid`` is even in z."""
        orders = range(1, self._last - len(self._derivatives) + 1)
        factors = (self._box.k**m * (not lid or m % 2 == 0) for m in orders)
        self._derivatives.append([self._box.field(factor * spectrum) for factor in factors])

    def add_elevation(self, spectrum: Complexes) -> None:
        """Take the next ηₙ."""
        self._powers.append([])
        eta = self._powers[0]
        eta.append(self._box.field(spectrum))
        for m in range(2, len(eta) + 1):
            known = len(eta) - m + 1
            self._powers[m - 1].append(_product(eta[:known], self._powers[m - 2][:known]) / m)

    def change(self, order: int) -> Complexes:
        """The spectrum of the newest term in the change of φ (``order`` 0) or of φ_z (1)."""
        total = sum(
            _product(power, [known[m + order] for known in self._derivatives[: len(power)]])
            for m, power in enumerate(self._powers)
        )
        return self._box.spectrum(np.asarray(total))
