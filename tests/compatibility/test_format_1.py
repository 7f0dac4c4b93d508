"""Files that release 0.1.0 wrote, with the 2D map thinned. Never write them again."""

import json
from pathlib import Path

import numpy as np
import pytest

import stokesweb
from stokesweb import io as export
from stokesweb import plotting as figures
from stokesweb.records import members

TOLERANCE = 1e-8


@pytest.fixture(params=["rays", "map", "plane", "sweep"])
def data(request):
    return Path(__file__).with_name(f"format-1-{request.param}.json").read_bytes()


def assert_holds(found, saved):
    """Fields may have been added since, but none is lost or changed."""
    if isinstance(saved, dict):
        for key, item in saved.items():
            assert_holds(found[key], item)
    elif isinstance(saved, list):
        for pair in zip(found, saved, strict=True):
            assert_holds(*pair)
    else:
        assert found == saved


def test_a_file_opens_whole(data):
    assert_holds(json.loads(stokesweb.Result.from_json(data).to_json()), json.loads(data))


def test_a_file_can_be_drawn_and_exported(data):
    case, result = export.reopen(data)
    assert figures.describe(case, result).panels
    assert all(result.version in export.render(case, result, kind) for kind in export.KINDS)


def test_a_files_query_still_gives_its_numbers(data):
    saved = stokesweb.Result.from_json(data)
    fresh, compared = members(stokesweb.solve(saved.query)), 0
    for name, part in members(saved).items():
        for old, new in zip(part.crossings, fresh[name].crossings, strict=True):
            assert (new.at, new.chi) == pytest.approx((old.at, old.chi), abs=TOLERANCE)
            compared += 1
    if grid := saved.grids.get("transverse"):
        for layer in ("re", "im"):
            known = np.isfinite(grid.layers[layer])
            new = fresh[""].grids["transverse"].layers[layer]
            assert new[known] == pytest.approx(grid.layers[layer][known], abs=TOLERANCE)
            compared += known.sum()
    assert compared
