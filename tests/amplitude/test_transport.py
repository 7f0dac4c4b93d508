"""φ₁ against the conditions that define it, and the kernel's integral against quadrature."""

import math

import numpy as np
import pytest
from lone_bodies import lone
from scipy.special import gamma

from stokesweb.physics.body import Body
from stokesweb.physics.correction import terms
from stokesweb.physics.potential import Element, stream
from stokesweb.solvers.rays.bundle import Limits, shoot
from stokesweb.solvers.rays.transport import CLEARANCE, ERROR, INTEGRAL

LOG_TAN = np.arange(-32, 32, 0.2)


def lifted(n, s, k):
    """dᵏNₙ/dsᵏ, by the trapezoid rule in log tan t."""
    power, tangent = (n - 1) / 2 + k, np.exp(LOG_TAN)
    cosine = 1 / (1 + tangent**2)
    sine = tangent**2 * cosine
    integrand = sine**k * (cosine + s[..., None] * sine) ** -power * tangent * cosine
    return (-1) ** k * gamma(power) / (math.sqrt(math.pi) * gamma(n / 2)) * 0.2 * integrand.sum(-1)


def gradient(element, X, Y, s):
    """∇φ₁, by the chain rule applied to each term."""
    found = [0, 0]
    for a, n, c in terms(element):
        parts = [(c, 0, 0)]  # c Xʲ dᵏN/dsᵏ
        for _ in range(a):
            parts = [(c * j, j - 1, k) for c, j, k in parts if j] + [
                (2 * c, j + 1, k + 1) for c, j, k in parts
            ]
        for c, j, k in parts:
            radial = 2 * c * X**j * lifted(n, s, k + 1)
            found[0] += X * radial + (c * j * X ** (j - 1) * lifted(n, s, k) if j else 0)
            found[1] += Y * radial
    return found


@pytest.mark.parametrize("name", ["delta=-6", "delta=3", "radius=0.8"])
def test_the_correction_satisfies_the_kinematic_condition(name):
    element, x = lone(name).elements[0], np.arange(-512, 512) / 10
    k = 2 * math.pi * np.fft.fftfreq(len(x), 0.1)
    u, v, _, _ = stream([element], x[:, None], x)
    eta = (1 - u**2 - v**2) / 2
    outflow = 1j * k[:, None] * np.fft.fft2(eta * u) + 1j * k * np.fft.fft2(eta * v)
    potential = outflow / np.maximum(np.hypot(k[:, None], k), 1e-9)
    rows, columns = 512 + np.array([-11, 0, 3, 20]), 512 + np.array([4, 0, 8, -5])
    X, Y = x[rows], x[columns]
    for found, along in zip(gradient(element, X, Y, X**2 + Y**2 + 1), (k[:, None], k), strict=True):
        assert found == pytest.approx(
            np.fft.ifft2(1j * along * potential).real[rows, columns], abs=3e-5
        )


@pytest.mark.parametrize(
    ("name", "sector", "alpha", "chi"),
    [
        ("delta=-1.2", 1, 0.0, 0.7 - 1j),  # passes R = 1, where the closed forms cancel
        ("delta=-1.2", 1, -0.9 + 0.5j, 1.7 + 14j),
        ("delta=1.2", -1, -0.2, 0.8 + 5j),
        ("radius=0.4", 0, 0.0, 0.56),
        ("radius=0.3", 0, -0.5 + 0.1j, 1 + 6j),
    ],
)
def test_the_integral_matches_quadrature(name, sector, alpha, chi):
    body = lone(name)
    element, label = body.elements[0], np.array([alpha])
    sheets, first, last = np.exp([[1j * math.pi * sector / 8]]), np.log(1e-6 * chi), np.log(chi)
    nodes, weights = np.polynomial.legendre.leggauss(150)
    path = first + (last - first) * (1 + nodes) / 2
    x, y, p, q, R = shoot(body, 0, label, sheets, path[None]).state[0, 1:].T
    u, v = body.velocity(x, y, R[:, None])
    along, across = gradient(element, x, y, R**2)
    expected = (
        (last - first) * weights @ ((p * along + q * across) / (p * u + q * v) * np.exp(path))
    )

    ends = np.array([[first, first], [first, last]])
    totals = shoot(body, 0, label.repeat(2), sheets.repeat(2, 0), ends, transport=True).totals
    assert np.diff(totals[:, INTEGRAL])[0] == pytest.approx(expected, abs=1e-6)
    turns = np.angle(np.append(R, sheets))
    assert totals[1, ERROR].real < 1e-6
    assert totals[1, CLEARANCE].real == pytest.approx(2 * np.cos(turns / 2).min(), abs=0.02)


def test_the_integral_leaves_the_rays_as_they_were():
    alpha, count = np.linspace(-1 + 0.3j, 0.5 + 0.6j, 37), 37
    rays = lone("delta=-1.2"), 0, alpha, np.full((count, 1), 1 + 0.4j), np.full((count, 1), 1 + 1j)
    plain, carried = (shoot(*rays, Limits(1e-8, steps=60), transport=on) for on in (False, True))
    assert np.array_equal(plain.state, carried.state, equal_nan=True)
    assert np.array_equal(plain.tangent, carried.tangent, equal_nan=True)
    assert np.array_equal(np.isnan(carried.totals[:, INTEGRAL]), plain.ends != 0)


def test_the_integral_is_refused_for_other_bodies():
    body = Body((Element(0.0, 0.0, 2.0, m=-0.1),))
    with pytest.raises(ValueError, match="unit depth"):
        shoot(body, 0, np.zeros(1), np.ones((1, 1)), np.zeros((1, 1)), transport=True)
