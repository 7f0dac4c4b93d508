"""Typed speeds: finding their singular points, and following their branches."""

import mpmath as mp
import numpy as np
import pytest
from quadrature_check import gain

from stokesweb import InputError, solve

PI = np.pi


def typed(speed, more=""):
    return solve(f"geometry=formula&speed={speed}{more}")


def points(result, kind):
    found = [complex(mark.x, mark.y) for mark in result.marks if mark.kind == kind]
    return sorted(found, key=lambda z: (round(z.imag, 6), z.real))


@pytest.mark.parametrize(
    ("speed", "delta"),
    [
        ("1 + e^x/(2(1 + e^x))", 1),
        ("1.25 + 0.25 tanh(x/2)", 1),
        ("1 - 0.25/(1 + exp(-x))", -0.5),
        ("sqrt((1 + 1.5e^x)^2/(1 + e^x)^2)", 1),
    ],
)
def test_the_smooth_step_typed(speed, delta):
    (found,), (built,) = (
        typed(speed).crossings,
        solve(f"geometry=smooth-step&delta={delta}").crossings,
    )
    assert (found.at, found.chi) == pytest.approx((built.at, built.chi), abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "kind", "expected"),
    [
        ("1 + 0.5/(1 + x^2)", "pole", [1j]),
        ("1 + 0.5/(1 + x^2)", "stagnation point", [1.5**0.5 * 1j]),
        ("1 + 1e-5/(1 + x^2)", "stagnation point", [1.00001**0.5 * 1j]),
        ("1 + 1/(x^4 + 2x^2 + 1)", "pole", [1j]),
        ("1 + 1/(1 + cosh(x))", "pole", [PI * 1j]),
        ("1 + sech(x - 1)", "pole", [1 + PI / 2 * 1j, 1 + 1.5 * PI * 1j]),
        ("1 + x/sinh(x)", "pole", [PI * 1j]),
        ("2 + atan(x/2)", "branch point", [2j]),
        ("1 + sqrt(x^2 - 2x + 5)", "branch point", [1 + 2j]),
        ("exp(1/(1 + x^2))", "essential singularity", [1j]),
        ("1 + 1/(x^2 + 100)", "pole", [10j]),
    ],
)
def test_points_are_found_and_named(speed, kind, expected):
    assert points(typed(speed), kind) == pytest.approx(expected, abs=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("speed", "on_axis", "height"),
    [
        ("1 + 0.5/(1 + x^2)", lambda y: 1 + 0.5 / (1 - y * y), 1),
        ("1 + 0.5 sech(x)^2", lambda y: 1 + 0.5 / mp.cos(y) ** 2, PI / 2),
        ("1 + 0.3 sqrt(1 + x^2)", lambda y: 1 + 0.3 * mp.sqrt(1 - y * y), 1),
        ("(1 + x^2)^0.25", lambda y: (1 - y * y) ** 0.25, 1),
        ("1 + (1 + x^2)^(-1/3)", lambda y: 1 + 1 / mp.cbrt(1 - y * y), 1),
        ("2 - 0.2 log(1 + x^2)", lambda y: 2 - 0.2 * mp.log(1 - y * y), 1),
        ("1 + x/sinh(x)", lambda y: 1 + y / mp.sin(y), PI),
        ("1 + (1 + x^2)^-20", lambda y: 1 + (1 - y * y) ** -20, 1),
        ("1 + 0.01/(x^2 + 0.0001)", lambda y: 1 + 0.01 / (1e-4 - y * y), 0.01),
    ],
)
def test_an_even_speed_has_a_line_down_the_imaginary_axis(speed, on_axis, height):
    with mp.workdps(30):
        expected = float(mp.quad(lambda y: on_axis(y) ** -2, mp.linspace(0, height, 5)))
    crossing = typed(speed).crossings[0]
    assert crossing.at == pytest.approx(0, abs=1e-9)
    assert crossing.chi == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_fast_entire_factor_makes_no_essential_singularity():
    result = typed("1.3 + 0.22 exp(-((x - 1.16)/0.2001)^2)/(1 + ((x - 1.16)/0.2001)^2)")
    assert {mark.kind for mark in result.marks} == {"pole", "stagnation point"}


def test_a_line_from_beyond_the_cut_is_found():
    """The straight line is blocked by a stagnation point, and the others wind round the log."""
    result = typed("1 + 0.2 log(1 + x^2)")
    left, right = result.crossings
    assert (left.at, left.chi) == pytest.approx((-right.at, right.chi), abs=1e-9)
    curve = result.curves[1]
    found = gain(
        curve,
        lambda z: 1j / (1 + 0.2 * (np.log(1 + z * z)[:, None] + 2j * PI * np.arange(-2, 3))) ** 2,
        1j / (1 + 0.2 * np.log(1 + right.at**2)) ** 2,
    )
    assert curve.chi[0] + found == pytest.approx(right.chi, abs=1e-10)


def test_a_line_on_another_sheet_is_not_a_crossing():
    result = typed("((x^2 + 1)/(x^2 + 2))^0.25")
    assert any("another sheet" in curve.ends[1] for curve in result.curves)
    places = [crossing.at for crossing in result.crossings]
    assert places == pytest.approx([-place for place in reversed(places)], abs=1e-9)
    assert len(places) == 3


def test_moving_and_stretching_a_speed_moves_and_stretches_its_crossing():
    (base,) = typed("2 + 0.5 atan(x)").crossings
    (moved,) = typed("2 + 0.5 atan((x - 1.3)/0.4)").crossings
    assert (moved.at, moved.chi) == pytest.approx((1.3 + 0.4 * base.at, 0.4 * base.chi), abs=1e-9)


def test_the_largest_wave_comes_first():
    far, near = 0.3, 2
    crossings = typed(f"1 + {far}/(4 + (x + 2)^2) + 0.5/(1 + (x - {near})^2)").crossings
    assert [round(crossing.at) for crossing in crossings] == [near, -2]
    assert crossings[0].chi < crossings[1].chi


@pytest.mark.parametrize("speed", ["1", "1 + 0.5 exp(-x^2)", "2 + sin(x)", "2 + sin(x)/x"])
def test_no_finite_singularity_is_said(speed):
    result = typed(speed)
    assert not result.curves
    (warning,) = result.warnings
    assert "no finite singularity" in warning.lower()
    assert "infinity" in warning


def test_an_added_point_is_refined_and_a_false_one_is_reported():
    speed = "1 + 0.5/(1 + x^2) + 1/(81 + x^2)"
    assert points(typed(speed), "pole") == pytest.approx([1j])
    result = typed(speed, "&singularities=0.1,-8.9;4,4")
    assert points(result, "pole") == pytest.approx([1j, 9j])
    assert sum("added point" in warning for warning in result.warnings) == 1


@pytest.mark.parametrize(
    "speed",
    ["x", "x^2", "-1", "1/x", "1 + 1/(x - 0.12345)^2", "sqrt(x)", "1 + sqrt(x^2)", "2 + tan(x)"],
)
def test_a_speed_that_is_not_a_stream_is_refused(speed):
    with pytest.raises(InputError, match=r"^speed = .* on the surface"):
        typed(speed)
