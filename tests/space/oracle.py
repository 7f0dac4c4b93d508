"""Answers found without the product's kernel: its equations are not imported here."""

import json
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import fsolve

import stokesweb

REFERENCE = json.loads((Path(__file__).parents[1] / "reference.json").read_text())

solved = cache(stokesweb.solve)


def points(result, family, element=None):
    """Rows of x, y and χ."""
    curves = [c for c in result.curves if c.family == family and element in (None, c.element)]
    return np.vstack([np.column_stack([c.x, c.y, c.chi]) for c in curves])


def gap(result, family, row, element=None):
    """How far a row of x, y and χ is from the nearest solved point of a family."""
    return abs(points(result, family, element) - row).max(axis=1).min()


def axis_chi(x, speed, h):
    """χ at a point of the axis, as the integral of i/φ_x² along the straight line from ih."""

    def integral(path, slope):
        def integrand(t):
            return 1j * slope / speed(path(t)) ** 2

        return quad(integrand, 0, 1, complex_func=True, epsabs=1e-13 * h, epsrel=1e-12, limit=400)[
            0
        ]

    return integral(lambda t: 1j * h + t * (x - 1j * h), x - 1j * h)


def source_speed(h, delta):
    return lambda x: 1 - delta / (2 * np.pi) * x / np.sqrt(x * x + h * h) ** 3


def charpit_landing(h, delta, alpha, turn, chi, tension=0.0):
    """x and y at the end of a source's ray, from the raw Charpit equations in log χ.

    ``turn`` is arg R at the start.
    """
    m = delta / (2 * np.pi)
    R = 0.01 * min(h, abs(m * h / np.cos(alpha)) ** (1 / 3)) * np.exp(1j * turn)
    X = 1j * np.sqrt(h * h - R * R) * np.array([np.cos(alpha), np.sin(alpha)])
    lam = np.sqrt(-X @ X) / (X[0] - m * (X @ X) / R**3) ** 2
    lam *= np.sign((lam * R * R).real)
    first, last = np.log(lam * R * R / 8), np.log(chi + 0j)

    def rate(t, state):
        X, p, R = state[:2], state[2:4], state[4]
        grad = np.array([1, 0]) - m * X / R**3
        K, Delta = p @ p, p @ grad
        F_K, F_Delta = (1 - tension * K) * (1 - 3 * tension * K), 4 * Delta**3
        dX = 2 * F_K * p + F_Delta * grad
        dp = -F_Delta * m * (3 * X * (X @ p) / R**5 - p / R**3)
        per_t = (
            (last - first) * np.exp(first + t * (last - first)) / (2 * K * F_K + Delta * F_Delta)
        )
        return per_t * np.array([*dX, *dp, X @ dX / R])

    start = np.array([*X, *(lam * X), R])
    floor = np.array([1e-14 * h, 1e-14 * h, *[1e-14 * abs(lam * h)] * 2, 1e-16 * h])
    return solve_ivp(rate, (0, 1), start, "DOP853", rtol=1e-13, atol=floor).y[:2, -1]


def charpit_along(rows, own, alpha, turn, path, signs=1):
    """x and y at the end of a ray from one of several sources, through values of log χ.

    ``rows`` are x, y, h and δ, and ``signs`` those of each Re R at the start.
    """
    table = np.array(rows, dtype=float)
    centres, h, m = table[:, :2], table[:, 2], table[:, 3] / (2 * np.pi)
    first = 0.01 * min(h[own], abs(m[own] * h[own] / np.cos(alpha)) ** (1 / 3)) * np.exp(1j * turn)
    normal = 1j * np.sqrt(h[own] ** 2 - first**2) * np.array([np.cos(alpha), np.sin(alpha)])
    R = signs * np.sqrt(np.sum((centres[own] + normal - centres) ** 2, axis=1) + h * h)
    R[own] = first
    flow = np.array([1, 0]) - m / R**3 @ (centres[own] + normal - centres)
    lam = np.sqrt(-normal @ normal) / (normal @ flow) ** 2
    lam *= np.sign((lam * first**2).real)

    def rate(t, state, a, b):
        X, p, R = state[:2] - centres, state[2:4], state[4:]
        grad = np.array([1, 0]) - m / R**3 @ X
        Delta = p @ grad
        dX = 2 * p + 4 * Delta**3 * grad
        dp = -4 * Delta**3 * (3 * m * (X @ p) / R**5 @ X - p * np.sum(m / R**3))
        per_t = (b - a) * np.exp(a + t * (b - a)) / (2 * p @ p + 4 * Delta**4)
        return per_t * np.array([*dX, *dp, *(X @ dX / R)])

    state = np.array([*(centres[own] + normal), *(lam * normal), *R])
    floor = np.array([1e-13, 1e-13, *[1e-13 * abs(lam)] * 2, *[1e-15] * len(R)])
    for leg in pairwise([np.log(lam * first**2 / 8), *path]):
        state = solve_ivp(rate, (0, 1), state, "DOP853", args=leg, rtol=1e-12, atol=floor).y[:, -1]
    return state[:2]


def body_landing(rows, curve, row):
    """Where the ray of one point of a curve lands, by `charpit_along`."""
    signs = 1 - 2 * (int(curve.columns["flipped"][row]) >> np.arange(len(rows)) & 1)
    label = curve.element - 1, curve.alpha[row], curve.columns["arg_R"][row]
    return charpit_along(rows, *label, [np.log(curve.chi[row])], signs)


def linear_saddle(x, y, h, tension, root, guess):
    """The stationary value of k(θ)(h + i(x cos θ + y sin θ)), with T k² − k cos²θ + 1 = 0."""

    def exponent(theta):
        c2 = np.cos(theta) ** 2
        k = 2 / (c2 * (1 + root * np.sqrt(1 - 4 * tension / c2**2)))
        return k * (h + 1j * (x * np.cos(theta) + y * np.sin(theta)))

    def slope(pair):
        theta = complex(*pair)
        value = (exponent(theta + 1e-5) - exponent(theta - 1e-5)) / 2e-5
        return value.real, value.imag

    return exponent(complex(*fsolve(slope, [guess.real, guess.imag], xtol=1e-8)))
