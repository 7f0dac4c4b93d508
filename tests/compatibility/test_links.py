"""Links that have been published. Add lines to links.jsonl, and never change one."""

import json
from pathlib import Path

import pytest

from stokesweb.cases import Case, parse
from stokesweb.cases.keys import offered
from stokesweb.geometries import GEOMETRIES
from stokesweb.parameters.kinds import Choice

LINKS = dict(map(json.loads, Path(__file__).with_name("links.jsonl").read_text().splitlines()))


def plain(value):
    if isinstance(value, Case):
        values = {row.key: item for row, item in value.entries()} | {"pin": value.pin}
        return {key: plain(item) for key, item in values.items() if item is not None}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value


def kept(found, saved):
    """``found``, without the keys that have been added since ``saved`` was written."""
    if isinstance(saved, dict):
        return {key: kept(found[key], item) for key, item in saved.items()}
    return found


@pytest.mark.parametrize("link", LINKS, ids=range(1, len(LINKS) + 1))
def test_a_link_keeps_its_values(link):
    assert kept(plain(parse(link)), LINKS[link]) == LINKS[link]


@pytest.mark.parametrize("geometry", GEOMETRIES, ids=lambda geometry: geometry.name)
def test_every_key_and_choice_is_in_a_link(geometry):
    saved = [values for values in LINKS.values() if values["geometry"] == geometry.name]
    for row, _ in offered(geometry):
        if row.key == "view" and len(row.kind.options) == 1:
            continue  # a lone view is not spelt
        used = [values[row.key] for values in saved if row.key in values]
        assert used, row.key
        if isinstance(row.kind, Choice):
            assert set(row.kind.options) <= set(used), row.key
