"""Gravity and capillary waves, and turning points."""

import numpy as np
import pytest
from quadrature_check import gain

from stokesweb import solve


def roots(square, tension):
    radical = np.sqrt(square**2 - 4 * tension + 0j)
    return np.stack([square - radical, square + radical], axis=-1) / (2 * tension)


def smooth(delta):
    return lambda x: (1 + delta / 2 / (1 + np.exp(-x))) ** 2


def step(b, c):
    return lambda xi: (xi + b) / (xi + c)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "square", "tension", "families"),
    [
        ("smooth-step&delta=1", smooth(1), 0.1, {"gravity", "capillary", "turning"}),
        ("smooth-step&delta=-0.5", smooth(-0.5), 0.02, {"gravity", "capillary", "turning"}),
        ("step&b=2&c=1", step(2, 1), 0.1, {"gravity", "capillary", "turning"}),
        ("step&b=1&c=3", step(1, 3), 0.01, {"gravity", "capillary", "turning"}),
        (
            "formula",
            lambda x: (1 + 0.5 / (1 + x * x)) ** 2,
            0.1,
            {"gravity", "capillary", "turning"},
        ),
    ],
)
def test_each_crossing_carries_the_root_that_it_names(query, square, tension, families):
    result = solve(f"geometry={query}&tension={tension}")

    def slopes(z, gap):
        k = roots(square(z), tension)
        k = k - k[..., ::-1] if gap else k
        if query.startswith("step"):  # Im ξ > 0 is Im x < 0, where the twin χ₋ lands
            k = -k * (-1 / (z * np.sqrt(square(z))))[..., None]
        return 1j * np.concatenate([k, -k], axis=-1)

    assert {crossing.family for crossing in result.crossings} == families
    assert result.crossings[0].family == "gravity"
    for crossing, curve in zip(result.crossings, result.curves, strict=False):
        gap, root = crossing.family == "turning", int(crossing.family != "gravity")
        landing = slopes(np.array(crossing.at + 0j), gap)[root]
        found = gain(curve, lambda z, gap=gap: slopes(z, gap), landing)
        assert curve.chi[0] + found == pytest.approx(crossing.chi, rel=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("query", ["step", "step&b=1&c=2", "smooth-step", "formula"])
def test_the_gravity_wave_differs_from_that_without_tension_by_order_t(query):
    plain = solve(f"geometry={query}").crossings[0]
    coarse, fine = (solve(f"geometry={query}&tension={t}").crossings[0] for t in (1e-4, 1e-7))
    assert (fine.at, fine.chi) == pytest.approx((plain.at, plain.chi), rel=1e-6, abs=1e-12)
    assert (coarse.chi - plain.chi) / (fine.chi - plain.chi) == pytest.approx(1e3, rel=1e-2)


def test_the_steps_singulant_is_a_residue():
    """From the corner to the surface is half a turn round ξ = 0, where q² = b/c."""
    crossing = solve("geometry=step&b=2&c=1&tension=0.1").crossings[0]
    k = roots(np.array(2.0), 0.1)[0].real
    assert crossing.chi == pytest.approx(np.pi * k / 2**0.5, rel=1e-10)


@pytest.mark.parametrize("query", ["smooth-step&delta=1", "formula&speed=1.25+0.25tanh(x/2)"])
def test_turning_points_are_where_the_roots_merge(query):
    result = solve(f"geometry={query}&tension=0.1")
    z = np.array([complex(m.x, m.y) for m in result.marks if m.kind == "turning point"])
    assert len(z) == 4
    np.testing.assert_allclose(smooth(1)(z) ** 2, 0.4, rtol=1e-11)
    assert sum(curve.kind == "switching" for curve in result.curves) == 4 * 3
    assert any("exploratory" in warning for warning in result.warnings)


def test_a_turning_point_on_the_surface_is_marked_and_explained():
    result = solve("geometry=smooth-step&delta=-0.5&tension=0.1")
    (real,) = (mark for mark in result.marks if mark.y == 0)
    assert smooth(-0.5)(real.x) ** 2 == pytest.approx(0.4)
    assert any("no wave travels" in warning for warning in result.warnings)


def test_a_line_that_only_starts_along_the_bottom_leaves_it():
    curves = solve("geometry=step&tension=0.1").curves
    leaving = [curve for curve in curves if "stagnation" in curve.ends[0]]
    assert leaving
    assert all(curve.y.max() > 0.1 and curve.residual < 1e-9 for curve in leaving)
