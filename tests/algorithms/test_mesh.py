"""The mesh algorithm, against the closed forms of the linearised source."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

MESH = "geometry=linear-source&method=mesh"


def singulants(x, y, h):
    """All eight, from the quartic for s."""
    r2 = x * x + y * y
    cubic = 4 * h**2 * x
    s = np.roots(
        [r2, cubic, h**2 * (r2 + 3 * y * y + 4 * h * h), h**2 * cubic, 4 * h**4 * (y * y + h * h)]
    )
    chi = h**3 * (s - x) / (s * (2 * h * h + s * s))
    return np.append(chi, -chi)


@pytest.mark.slow
@settings(max_examples=4)
@given(st.floats(-3, 3))
def test_imaginary_s_lands_on_x_zero_with_the_known_singulants(solved, power):
    h = 10**power
    hits = [hit for hit in solved(f"{MESH}&h={h}&nodes=81").hits if hit.s.imag]
    assert {hit.label for hit in hits} == {"(1, 1)", "(1, 2)", "(2, 1)", "(2, 2)"}
    for hit in hits:
        inner = abs(hit.s) < 2**0.5 * h
        assert hit.s.real == 0
        assert abs(hit.x) < 1e-11 * h
        assert hit.family == ("leading" if inner else "wings")
        assert hit.distance < 1e-9 * h
        assert hit.chi == pytest.approx((np.hypot(h, hit.y) + (h if inner else -h)) / 2, rel=1e-10)


@pytest.mark.slow
def test_real_s_lands_on_the_axis_and_is_matched_to_no_curve(solved):
    hits = [hit for hit in solved(f"{MESH}&h=1&nodes=81").hits if not hit.s.imag]
    assert len(hits) > 50
    for hit in hits:
        assert (hit.x, hit.y) == pytest.approx((-2 / hit.s.real, 0), abs=1e-11)
        assert hit.chi == pytest.approx(hit.x**2 / 4)
        assert (hit.family, hit.distance) == (None, None)


def test_anti_stokes_hits_have_an_imaginary_singulant(solved):
    hits = solved(f"{MESH}&h=1&lines=anti-stokes").hits
    assert len(hits) > 50
    for hit in hits:
        assert hit.kind == "anti-stokes"
        assert hit.distance < hit.residual < 5e-3
        assert min(abs(singulants(hit.x, hit.y, 1) - 1j * hit.chi)) < 2 * hit.residual


def test_one_choice_of_branches_gives_only_its_own_rays(solved):
    every = solved(f"{MESH}&h=1&nodes=81").hits
    one = solved(f"{MESH}&h=1&nodes=81&branch_y=2&branch=1").hits
    assert [hit.s for hit in one] == [hit.s for hit in every if hit.label == "(2, 1)"]
    mirrored = [(hit.s, -hit.y) for hit in every if hit.label == "(1, 2)"]
    assert len(one) > 50
    assert np.allclose([(hit.s, hit.y) for hit in one], mirrored, rtol=0, atol=1e-11)


def test_a_mesh_that_misses_the_axes_says_what_it_needs(solved):
    result = solved(f"{MESH}&nodes=4")
    assert not result.hits
    assert "Re s = 0" in result.warnings[0]
    assert result.tables["shots"].columns["misses the real surface"] == 4 * 16
