"""A geometry is one file and one entry in the table. It then gets everything that applies."""

import math

import numpy as np
import pytest
from ramp import Ramp
from twin_spheres import TwinSpheres

import stokesweb as sw
from stokesweb import cases, plotting
from stokesweb.geometries import GEOMETRIES
from stokesweb.views import views_of
from stokesweb.web import drawing, form
from stokesweb.web.editing import edit

SMALL = {"grid": 16, "points": 2, "families": "leading"}
SPEEDS = {"start": 0.6, "stop": 0.8}


@pytest.fixture(autouse=True)
def listed():
    GEOMETRIES.extend([TwinSpheres, Ramp])
    yield
    del GEOMETRIES[-2:]


def test_they_get_the_views_of_their_kind():
    assert views_of(TwinSpheres) == views_of(sw.Sources)
    assert views_of(Ramp) == views_of(sw.SmoothStep)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("geometry", "view"),
    [(geometry, view) for geometry in (TwinSpheres, Ramp) for view in views_of(geometry)],
)
def test_every_view_is_solved_drawn_linked_and_saved(geometry, view, tmp_path):
    keys = {row.name for row in view.parameters(geometry)}
    settings = {key: SMALL[key] for key in keys & set(SMALL)} | (SPEEDS if view is sw.Drag else {})
    result = sw.solve(geometry(), view(**settings))
    case = cases.parse(result.link())
    assert (case.geometry, case.query) == (geometry(), result.query)
    assert drawing.describe(case, result, complete=True)["headline"]
    assert plotting.sketch(case).startswith("<svg")
    result.save(tmp_path / "saved.json")
    assert sw.load(tmp_path / "saved.json").plot().data


def test_the_window_holds_the_body_and_each_sphere_has_its_own_line():
    result = sw.solve(TwinSpheres(gap=60), sw.Rays(families="leading"))
    assert cases.parse(result.query).view.extent == 30 + 6 * 2
    (lone,) = sw.solve(sw.Sphere(h=2, radius=0.6), sw.Rays(families="leading")).crossings
    assert [each.chi for each in result.crossings] == pytest.approx([lone.chi] * 2, rel=1e-4)


def test_a_sweep_finds_its_own_range_and_follows_the_closed_form():
    table = sw.solve("geometry=ramp&sweep=length&points=3").tables["sweep"].columns
    assert list(table["length"]) == [0.3, 0.75, 1.2]
    np.testing.assert_allclose(table["chi"], math.pi / 4 * table["length"], rtol=1e-9)


@pytest.mark.parametrize(("name", "key"), [("twin-spheres", "gap"), ("ramp", "length")])
def test_the_form_offers_it_and_explains_its_field(name, key):
    assert name in dict(form.describe("")["fields"][0]["options"])
    link = edit("h=1&delta=-1", "geometry", name)
    field = next(field for field in form.describe(link)["fields"] if field["key"] == key)
    assert (field["place"], field["help"].startswith("The distance")) == ("body", True)
    broken = form.describe(edit(link, key, "500"))["fields"]
    assert [field["key"] for field in broken if field["problem"]] == [key]
    with pytest.raises(sw.InputError, match=f"needs geometry={name}"):
        sw.solve(f"{key}=1")
