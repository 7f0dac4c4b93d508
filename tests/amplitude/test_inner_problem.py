"""Ω, S and Λ against reference values, their limits and direct solutions."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lone_bodies import REFERENCE
from scipy.integrate import solve_ivp

from stokesweb.physics.inner import InnerProblem, log_stokes_constant
from stokesweb.physics.inner_factor import log_inner_factor

PROBLEMS = [InnerProblem(4), InnerProblem(6)]
both = pytest.mark.parametrize("problem", PROBLEMS, ids=["source", "sphere"])


def log_s(problem, log_kappa):
    log_kappa = np.array(log_kappa, dtype=complex)
    return log_inner_factor(problem, log_kappa) + problem.log_limit(log_kappa)


@both
def test_omega(problem):
    assert problem.omega == pytest.approx(REFERENCE["Omega"][str(problem.nu)], rel=1e-9)


def test_reference_values_of_s():
    for kappa, value in REFERENCE["S(kappa) of a source"].items():
        found = np.exp(log_s(PROBLEMS[0], [np.log(complex(kappa))]))
        assert found[0] == pytest.approx(complex(*value), rel=1e-6)


@both
def test_both_limits(problem):
    small = np.log(1e-9) + 1j * np.linspace(-7, 7, 9)
    assert np.exp(log_s(problem, small) - small) == pytest.approx(2 / math.gamma(problem.mu))
    # Λ − 1 falls like κ^(−1/ν). On the axis this is the inner problem's own check of Ω and C.
    kappa = np.array([2e4, 2e5]) ** problem.mu
    zeta = (6 * problem.nu * kappa**2) ** (1 / problem.nu)
    direct = log_stokes_constant(problem.mu, kappa + 0j, zeta + 0j, 8.0)
    excess = (direct - problem.log_limit(np.log(kappa + 0j))).real * kappa ** (1 / problem.nu)
    assert excess[0] == pytest.approx(excess[1], rel=0.02)


@both
@pytest.mark.parametrize("size", [3.0, 7.9, 8.1, 20.0])
def test_the_series_match_direct_solutions_all_round_the_origin(problem, size):
    reach = size / problem.shift
    log_kappa = problem.mu * math.log(reach) + 1j * np.linspace(-3.1, 3.1, 8)
    zeta = np.full(8, 2.2 * reach + 4 + 0j)
    direct = log_stokes_constant(problem.mu, np.exp(log_kappa), zeta, 4 * reach + 9)
    assert abs(np.exp(log_s(problem, log_kappa) - direct) - 1).max() < 1e-5


@both
@pytest.mark.parametrize("size", [100.0, 1e4])
def test_the_series_match_direct_solutions_for_large_complex_kappa(problem, size):
    log_kappa = problem.mu * math.log(size / problem.shift) + 1j * np.linspace(-2.8, 2.8, 5)

    def rate(log_sigma, log_zeta):
        return np.exp(log_sigma - log_zeta) * (1 + np.exp(log_kappa - problem.mu * log_zeta)) ** 2

    start = (math.log(problem.nu) - 28 + 2 * log_kappa) / problem.nu
    zeta = np.exp(solve_ivp(rate, (-28, 2), start, rtol=1e-6).y[:, -1])
    direct = log_stokes_constant(problem.mu, np.exp(log_kappa), zeta, 8.0)
    assert abs(np.exp(log_s(problem, log_kappa) - direct) - 1).max() < 5e-5


@settings(max_examples=60)
@given(st.sampled_from(PROBLEMS), st.floats(-20, 12), st.floats(-3, 3))
def test_s_is_single_valued_and_real_on_the_real_axis(problem, size, angle):
    here = complex(size, angle)
    value, turned, mirrored = log_s(problem, [here, here + 2j * math.pi, here.conjugate()])
    assert np.exp([turned - value, mirrored.conjugate() - value]) == pytest.approx(1, abs=1e-6)
