"""Leading curves that another element breaks, and the unit of length."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import body_landing, points, solved

from stokesweb import cases
from stokesweb.cases import parse
from stokesweb.solvers.maps.seeds import transverse
from stokesweb.solvers.maps.wavemap import WaveMap

MAIN = (0, 0, 1, -1)
LEADING = "&families=leading"


def query(*rows, more=f"{LEADING}&extent=6"):
    return "geometry=sources&sources=" + ";".join(",".join(map(str, row)) for row in rows) + more


def pieces(result, element):
    return [c for c in result.curves if (c.family, c.element) == ("leading", element)]


@pytest.mark.parametrize(
    ("other", "x", "chi"),
    [
        ((0.2, 0, 0.5, -5e-5), 0.143787, 1.446517),
        ((0.2, 0, 0.5, -0.01), 0.141398, 1.447975),
        ((0, 1, 1, -0.01), 0.145293, 1.442900),
    ],
)
def test_the_leading_curve_goes_on_beyond_another_element(other, x, chi):
    result = solved(query(MAIN, other))
    (curve,) = (each for each in pieces(result, 1) if 2 in each.y)
    row = int(np.flatnonzero(curve.y == 2)[0])
    assert (curve.x[row], curve.chi[row]) == pytest.approx((x, chi), abs=1e-6)
    assert (curve.y.max(), points(result, "leading", 1)[:, 1].min()) == (6, -6)
    assert body_landing([MAIN, other], curve, row) == pytest.approx([x, 2], abs=1e-5)
    about = [warning for warning in result.warnings if "element 1" in warning]
    assert len(about) == 1
    assert "pieces" in about[0]


@pytest.mark.slow
def test_a_piece_is_not_reported_again_as_another_family():
    result = solved(query(MAIN, (0.2, 0, 0.5, -0.01), more="&extent=6"))
    near = [c for c in result.curves if np.any(np.hypot(c.x - 0.1414, c.chi - 1.448) < 1e-4)]
    assert [curve.family for curve in near] == ["leading"] * 2


def test_a_wave_is_seeded_from_a_piece_if_none_passes_over_its_element():
    for other, element in (((0.2, 0, 0.5, -0.01), 1), ((0, 0, 2, -1), 2)):
        result = solved(query(MAIN, other))
        assert not [crossing for crossing in result.crossings if crossing.element == element]
        x, y, chi = next(row for row in points(result, "leading", element) if row[1] == 3)
        (probe,) = cases.probe(parse(query(MAIN, other)), [(x, y)]).points
        assert probe.waves[2 * element - 2].chi == pytest.approx(chi, abs=1e-9)


@pytest.mark.slow
def test_a_wave_that_has_no_ray_is_named_and_the_others_are_shown():
    result = solved(query(MAIN, (0.02, 0.02, 1.63, -0.2877), more="&view=singulant&grid=16"))
    assert np.isfinite(result.grids["transverse 1"].layers["re"]).mean() > 0.98
    assert any("whole window: transverse 2" in warning for warning in result.warnings)


@pytest.mark.slow
@settings(max_examples=12)
@given(
    x=st.floats(-1, 1),
    y=st.just(0.0) | st.floats(-1, 1),
    h=st.floats(0.5, 0.9) | st.floats(1.1, 2),
    sign=st.sampled_from([-1, 1]),
)
def test_as_a_second_element_fades_the_curve_and_the_map_become_the_lone_ones(x, y, h, sign):
    def chi_of(text):
        body = parse(text).geometry.body
        return body.scale * WaveMap(transverse(body, 0), np.linspace(-6, 6, 10) / body.scale).chi

    lone = points(solved(query(MAIN)), "leading")
    lone, lone_map = lone[lone[:, 1] == lone[:, 1].round(1)], chi_of(query(MAIN))
    for strength, share in ((1e-2, 0.8), (1e-4, 0.95)):
        text = query(MAIN, (x, y, h, sign * strength * h * h))
        found = points(solved(text), "leading", 1)
        gaps = abs(lone[:, None] - found).max(axis=2).min(axis=1)
        near = strength ** (2 / 3)  # the size of an element's effect on rays that graze it
        assert np.mean(gaps < near) > share
        assert np.mean(abs(chi_of(text) - lone_map) < near * abs(lone_map)) > share


@pytest.mark.slow
def test_the_sheet_hangs_from_every_piece_and_joins_none_to_another():
    result = solved(query(MAIN, (0.2, 0, 0.5, -5e-5), more="&view=fluid&extent=2&grid=16"))
    sheet = result.tables["sheet 1"].columns
    y, joined = sheet["y"][0], sheet["joined"][0]
    assert (y[0], y[-1]) == (-2, 2)
    assert np.all(np.diff(y) > 0)
    assert np.sum(joined[:-1] == 0) == len(pieces(result, 1)) - 1 == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "spell",
    [
        lambda unit: f"h={unit}&delta={-11.6 * unit**2:.10g}&tension=0.129",
        lambda unit: query(
            (0, 0, unit, -(unit**2)), (0, unit, unit, -0.01 * unit**2), more=LEADING
        ),
    ],
)
def test_the_curves_do_not_depend_on_the_unit_of_length(spell):
    first, *others = (
        [(c.element, c.family, c.reasons) for c in solved(spell(unit)).curves]
        for unit in (1, 7, 0.3)
    )
    assert others == [first, first]
