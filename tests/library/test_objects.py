"""Geometries and views as Python makes them."""

import dataclasses
import inspect
import itertools
import math
import pickle
from pathlib import Path

import jedi
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import stokesweb as sw
from stokesweb.cases import Case, parse
from stokesweb.geometries import GEOMETRIES
from stokesweb.parameters.fields import declared, documented
from stokesweb.views import VIEWS, views_of

CLASSES = [*GEOMETRIES, *VIEWS]
ROWS = ((-1.0, 0.0, 1.0, -0.5), (1.0, 0.5, 2.0, 0.25))
NAMES = ["x", "y", "h", "delta"]
SHUFFLED = pd.DataFrame(ROWS, columns=NAMES, index=[1, 2])[["delta", "x", "h", "y"]]


@pytest.mark.parametrize("owner", CLASSES)
def test_every_keyword_is_a_key_of_the_query_with_its_meaning(owner):
    assert getattr(sw, owner.__name__) is owner
    assert set(inspect.signature(owner).parameters) == set(documented(owner))
    renamed = {"start": "from", "stop": "to"}
    assert all(row.key == renamed.get(row.name, row.name) and row.help for row in declared(owner))


@pytest.mark.slow
@pytest.mark.parametrize("owner", CLASSES)
def test_an_editor_completes_every_keyword(owner):
    project = jedi.Project(Path(sw.__file__).parents[1])
    script = jedi.Script(f"import stokesweb as sw\nsw.{owner.__name__}(", project=project)
    offered = {each.name for each in script.complete()}
    assert {f"{row.name}=" for row in declared(owner)} <= offered


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_defaults_are_those_of_a_link(geometry):
    for view in views_of(geometry):
        assert Case(geometry(), view()) == parse(f"geometry={geometry.name}&view={view.name}")


@pytest.mark.parametrize(
    ("geometry", "view", "query"),
    [
        (
            sw.Source(h=np.float32(0.5), delta=np.array(-1)),
            sw.Rays(
                method="shooting", nu=[np.pi, 0], branch=2, re_s=np.r_[-1, 2], nodes=np.int8(9)
            ),
            "h=0.5&delta=-1&method=shooting&nu=0;pi&branch=2&re_s=-1,2&nodes=9",
        ),
        (sw.Sphere(h=2), sw.Sweep("h", start=2, stop=3), "geometry=sphere&h=2&sweep=h&from=2&to=3"),
        (
            sw.Formula("2 + sech(x)", singularities=[1 + 2j, (0, 1)]),
            sw.Plane(lines="both"),
            "geometry=formula&speed=2 + sech(x)&singularities=1,2;0,1&lines=both",
        ),
    ],
)
def test_keywords_mean_what_keys_mean(geometry, view, query):
    assert Case(geometry, view) == parse(query)


def test_objects_are_frozen_hashable_and_can_be_pickled():
    source = sw.Source(h=np.int64(1))
    assert (type(source.h), repr(source)) == (float, "Source(h=1.0, delta=-0.3, tension=0.0)")
    with pytest.raises(dataclasses.FrozenInstanceError):
        source.h = 2
    for owner in CLASSES:
        assert {pickle.loads(pickle.dumps(owner())), dataclasses.replace(owner())} == {owner()}


@pytest.mark.parametrize(
    ("make", "key", "words"),
    [
        (lambda: sw.Source(h=-1), "h", "0.001 to 1000"),
        (lambda: sw.Source(h=math.nan), "h", "not a number"),
        (lambda: sw.Source(h=True), "h", "not a number"),
        (lambda: sw.Source(h=None), "h", "not a number"),
        (lambda: sw.Source(h=1j), "h", "not a number"),
        (lambda: sw.Source(h=10**400), "h", "not a number"),
        (lambda: sw.Source(h=np.ones(2)), "h", "not a number"),
        (lambda: sw.Source(h=1, delta=-17), "delta", "stagnates"),
        (lambda: sw.LinearSource(delta=0), "delta", "no waves"),
        (lambda: sw.Sphere(radius=1), "radius", "breaks the surface"),
        (lambda: sw.Step(b=1, c=1), "b", "no step"),
        (lambda: sw.SmoothStep(delta=-3), "delta", "stagnate"),
        (lambda: sw.Formula("1 +"), "speed", "1 \\+"),
        (lambda: sw.Formula("x"), "speed", "stagnates"),
        (lambda: sw.Formula(np.tanh), "speed", "tanh"),
        (lambda: sw.Sources([]), "sources", "0 rows"),
        (lambda: sw.Sources(None), "sources", "row 1"),
        (lambda: sw.Sources([[0, 0, 1]]), "sources", "3 values in row 1"),
        (lambda: sw.Sources([[0, 0, "1,-1"]]), "sources", "3 values in row 1"),
        (lambda: sw.Sources([ROWS[0], (0, 0, math.nan, 1)]), "sources", "h = 'nan' in row 2"),
        (lambda: sw.Sources(itertools.repeat(ROWS[0])), "sources", "more than 32"),
        (lambda: sw.Sources([[0, 0, 1, -17]]), "sources", "stagnate"),
        (lambda: sw.Sources(pd.DataFrame(ROWS, columns=[*"xyzd"])), "sources", "no columns for h"),
        (lambda: sw.Sources([{0, 5, 1, 2}]), "sources", "no order"),
        (lambda: sw.Sources("hull.csv"), "sources", "name of a file"),
        (lambda: sw.Sources(ROWS, sources=ROWS), "sources", "one of them"),
        (lambda: sw.Wake(epsilon=0), "epsilon", "out of range"),
        (lambda: sw.Singulant(grid=20.5), "grid", "whole number"),
        (lambda: sw.Rays(families="some"), "families", "all, leading"),
        (lambda: sw.Rays(rho=0.01), "rho", "needs method=shooting"),
        (lambda: sw.Sweep("depth"), "sweep", "h, delta"),
        (lambda: sw.Sweep(start="deep"), "start", "start = 'deep'"),
        (lambda: sw.Sweep(start=1, stop=1), "to", "nothing to sweep"),
        (lambda: sw.solve(sw.Sphere(), sw.Rays(method="mesh")), "method", "continuation"),
        (lambda: sw.solve(sw.Sphere(), sw.Sweep("delta")), "sweep", "h, radius"),
        (lambda: sw.solve(sw.Source(), sw.Singulant(element=2)), "element", "does not apply"),
        (lambda: sw.solve(sw.Source(), sw.Rays(extent=100)), "extent", "0.25 to 20"),
        (lambda: sw.solve(sw.Airy(), sw.Rays()), "view", "Allowed: Plane"),
        (lambda: sw.solve(sw.Source), "geometry", "the class Source"),
        (lambda: sw.solve(sw.Source(), "wake"), "view", "such as Wake"),
        (lambda: sw.solve("h=1&extent=3", sw.Rays()), "extent", "Keep one"),
    ],
)
def test_bad_values_are_refused_at_once_by_name(make, key, words):
    with pytest.raises(sw.InputError, match=words) as refusal:
        make()
    assert list(refusal.value.problems) == [key]
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "rows",
    [
        [list(row) for row in ROWS],
        np.array(ROWS),
        np.array(list(ROWS), dtype=[(name, "f4") for name in NAMES]),
        "-1,0,1,-0.5;1,0.5,2,0.25",
        pd.DataFrame(ROWS),
        pd.DataFrame(ROWS, columns=NAMES, index=[7, 3])[NAMES[::-1]].assign(note=["bow", "stern"]),
        pd.DataFrame(ROWS, columns=["X", " y", "Depth", "δ"]),
        SHUFFLED.to_dict(),
        list(SHUFFLED.itertuples()),
        [row for _, row in SHUFFLED.iterrows()],
        list(SHUFFLED.to_records()),
        dict(zip(NAMES, np.transpose(ROWS), strict=True)),
        [dict(zip(NAMES[::-1], row[::-1], strict=True)) for row in ROWS],
    ],
)
def test_rows_of_sources_as_people_hold_them(rows):
    assert sw.Sources(rows).sources == sw.Sources(sources=rows).sources == ROWS


def test_one_labelled_row_and_columns_of_one_number():
    assert sw.Sources(SHUFFLED.iloc[1]).rows == ROWS[1:]
    table = sw.Sources({"x": [0, 2], "y": 0, "h": 1, "delta": [-1, 1]})
    assert table.rows == ((0, 0, 1, -1), (2, 0, 1, 1))


def test_every_bad_keyword_is_named():
    with pytest.raises(sw.InputError) as refusal:
        sw.Source(h=-1, delta="a", tension=3)
    assert list(refusal.value.problems) == ["h", "delta", "tension"]


def test_a_link_may_sweep_a_value_that_could_not_be_solved_itself():
    assert parse("h=0.1&sweep=delta").view.values[-1] == -0.04


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.complex_numbers() | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=6,
)


@given(st.sampled_from([(owner, row) for owner in CLASSES for row in declared(owner)]), VALUES)
def test_any_value_is_taken_to_a_fixed_point_or_explained(pair, value):
    owner, row = pair
    try:
        made = owner(**{row.name: value})
    except sw.InputError as error:
        assert str(error).isprintable()  # noqa: PT017
    else:
        assert dataclasses.replace(made) == made
