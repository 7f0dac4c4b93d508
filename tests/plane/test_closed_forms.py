"""The built-in flows against closed forms, over the whole range of their parameters."""

import json
import math
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from stokesweb import solve

REFERENCE = json.loads((Path(__file__).parents[1] / "reference.json").read_text())
SEEDED = settings(derandomize=True, deadline=None, max_examples=20, database=None)


def powers_of_ten(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@mp.workdps(50)
def step_crossing(b, c):
    """With u = 1/q the singulant is elementary. Its imaginary part vanishes at the crossing."""
    b, c = mp.mpf(b), mp.mpf(c)
    far = mp.sqrt(c / b)

    def phase(log_xi):
        u = mp.sqrt((mp.exp(log_xi) + c) / (mp.exp(log_xi) + b))
        logs = far**3 * mp.log(abs((u - far) / (u + far))) - mp.log(abs((1 - u) / (1 + u)))
        return 2 * (far**2 - 1) * u + logs

    root = mp.findroot(phase, (mp.log(c) - 3, mp.log(c) + 3), solver="anderson")
    return float(mp.exp(root)), math.pi * float(min(1, far**3))


def smooth_primitive(delta, x, log):
    """∫ dx/q², by partial fractions in eˣ."""
    s = 1 + delta / 2
    growth = 1 + s * (mp.exp(x) if log is not np.log else np.exp(x))
    return x + (s**-2 - 1) * log(growth) + (1 - 1 / s) ** 2 / growth


@mp.workdps(50)
def smooth_crossing(delta):
    delta = mp.mpf(delta)
    start = smooth_primitive(delta, 1j * mp.pi, mp.log).real
    root = mp.findroot(
        lambda x: smooth_primitive(delta, x, mp.log) - start, (-3, 3), solver="anderson"
    )
    return float(root), math.pi / float(max(1, 1 + delta / 2)) ** 2


@pytest.mark.parametrize(("query", "expected"), REFERENCE["2D crossings: position, chi"].items())
def test_reference_crossings(query, expected):
    (crossing,) = solve(query).crossings
    assert (crossing.at, crossing.chi) == pytest.approx(expected, abs=1e-9)


@pytest.mark.slow
@SEEDED
@given(powers_of_ten(-3, 3), powers_of_ten(-3, 3))
@example(1e3, 1e-3)
@example(1e-3, 1e3)
@example(1.000001, 1)
@example(999.999, 1e3)
def test_step(b, c):
    if abs(b / c - 1) < 9.9e-7:
        b = c / 2 if c > 1 else 2 * c
    result = solve(f"geometry=step&b={b!r}&c={c!r}")
    (crossing,) = result.crossings
    assert (crossing.at, crossing.chi) == pytest.approx(step_crossing(b, c), rel=1e-9, abs=0)
    assert not any("stalls" in end or "limit" in end for c in result.curves for end in c.ends)
    assert crossing.at < result.grids["singulant"].x[-1]


@pytest.mark.slow
@SEEDED
@given(powers_of_ten(-5.9, 3) | powers_of_ten(-5.9, 0.3).map(lambda size: -size))
@example(1e-6)
@example(-1e-6)
@example(1e3)
@example(-1.999999)
def test_smooth_step(delta):
    result = solve(f"geometry=smooth-step&delta={delta!r}")
    (crossing,), (at, chi) = result.crossings, smooth_crossing(delta)
    assert crossing.at == pytest.approx(at, abs=1e-9)
    assert crossing.chi == pytest.approx(chi, rel=1e-9, abs=0)
    assert not any("stalls" in end or "limit" in end for c in result.curves for end in c.ends)


@pytest.mark.parametrize("extent", [0.1, 30])
def test_the_window_does_not_move_a_crossing(extent):
    (crossing,) = solve(f"geometry=smooth-step&extent={extent}").crossings
    assert crossing.at == pytest.approx(smooth_crossing(1)[0], abs=1e-10)


def test_every_point_of_every_line_has_the_right_singulant():
    result = solve("geometry=smooth-step&delta=1&lines=both")
    assert [curve.kind for curve in result.curves] == ["stokes"] * 6 + ["anti-stokes"] * 6
    for curve, sign in zip(result.curves, result.tables["starts"].columns["sign"], strict=True):
        x = np.concatenate([[1j * np.pi], curve.x + 1j * curve.y])
        primitive = smooth_primitive(1.0, x, np.log)
        turns = np.unwrap(np.angle(1 + 1.5 * np.exp(x))) - np.angle(1 + 1.5 * np.exp(x))
        primitive += (1.5**-2 - 1) * 1j * turns
        chi = sign * 1j * (primitive[1:] - primitive[0])
        unit = 1 if curve.kind == "stokes" else 1j
        np.testing.assert_allclose(chi, unit * curve.chi, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize(
    ("query", "power", "degrees"),
    [
        ("geometry=step&b=2&c=1", 2.5, [-108, -36, 36, 108, 180]),
        ("geometry=step&b=1&c=2", 2.5, [72, 144, 216, 288, 360]),
        ("geometry=smooth-step", 3, [-210, -150, -90, -30, 30, 90]),
        ("geometry=airy", 1.5, [-120, 0, 120]),
    ],
)
def test_local_angles(query, power, degrees):
    result = solve(query)
    assert result.quantities["origin_power"] == pytest.approx(power, abs=1e-9)
    angles = np.degrees(np.sort(result.tables["stokes-angles"].columns["angle"]))
    np.testing.assert_allclose(angles, degrees, atol=1e-7)


def test_the_plus_branch_reaches_the_surface():
    assert solve("geometry=smooth-step").tables["starts"].columns["sign"][0] == 1


def test_the_steps_local_form_has_the_factor_in_b_minus_c():
    line = solve("geometry=step&b=5&c=2").curves[0]
    distance = abs(complex(line.x[0] + 2, line.y[0]))
    assert line.chi[0] == pytest.approx(2 / (5 * 2) * distance**2.5 / 3**1.5, rel=1e-3)


def test_airy():
    result = solve("geometry=airy")
    for curve in result.curves:
        x = curve.x + 1j * curve.y
        np.testing.assert_allclose(curve.chi, 4 / 3 * abs(x) ** 1.5, rtol=1e-10)
        cube = (x / abs(x)) ** 3
        np.testing.assert_allclose(cube, 1 if curve.kind == "stokes" else -1, atol=1e-10)
    assert [curve.standing.startswith("Ai gains") for curve in result.curves].count(True) == 2
    x, exact, form = result.tables["airy"].columns.values()
    far = abs(x) > 4
    envelope = np.exp(-2 / 3 * np.maximum(x, 0) ** 1.5) / np.sqrt(np.pi) / abs(x) ** 0.25
    next_term = 5 / 48 / abs(x) ** 1.5
    assert (abs(form - exact) < 1.01 * next_term * envelope)[far].all()


@pytest.mark.parametrize("delta", [1.0, -0.5])
def test_the_map_is_right_and_blank_only_on_the_cut(delta):
    grid = solve(f"geometry=smooth-step&delta={delta}").grids["singulant"]
    x = grid.x + 1j * grid.y[:, None]
    growth = np.angle(1 + (1 + delta / 2) * np.exp(x))
    turns = np.unwrap(growth, axis=0) - growth
    primitive = smooth_primitive(delta, x, np.log) + ((1 + delta / 2) ** -2 - 1) * 1j * turns
    at, chi = smooth_crossing(delta)
    expected = chi + 1j * (primitive - smooth_primitive(delta, at, np.log))
    found = grid.layers["re_chi"] + 1j * grid.layers["im_chi"]
    blank = np.isnan(found)
    np.testing.assert_allclose(found[~blank], expected[~blank], atol=1e-9)
    column = np.searchsorted(grid.x, -math.log(1 + delta / 2)) - 1
    assert (blank[:, column] == (grid.y > np.pi)).all()
    assert blank.sum() == blank[:, column].sum()


@pytest.mark.parametrize(("b", "c"), [(2, 1), (1, 3)])
def test_the_line_in_the_channel(b, c):
    line = solve(f"geometry=step&b={b}&c={c}").curves[0]
    place = line.columns["channel_x"] + 1j * line.columns["channel_z"]
    end = line.x[-1]
    along = mp.quad(
        lambda xi: -mp.sqrt(xi + c) / mp.sqrt(xi + b) / xi, [-c, -c + 2j, end + 2j, end]
    )
    corner = -1j * np.pi * min(1, math.sqrt(c / b))
    assert place[0] == pytest.approx(corner, abs=1e-4)
    assert place[-1] == pytest.approx(corner + complex(along), abs=1e-10)
    assert place[-1].imag == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("delta", [1, -0.5])
def test_the_wall_is_a_streamline(delta):
    wall = solve(f"geometry=smooth-step&delta={delta}&extent=20").tables["wall"].columns
    z = wall["x"] + 1j * wall["z"]
    psi = (z + delta / 2 * np.log(2 + 2 * np.exp(z))).imag
    np.testing.assert_allclose(psi, -np.pi * min(1, 1 + delta / 2), atol=1e-8)
    assert wall["z"][0] / wall["z"][-1] == pytest.approx(1 + delta / 2)
