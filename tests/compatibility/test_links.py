"""Links that have been published. Add lines to links.jsonl, and never change one."""

import json
from pathlib import Path

import pytest

from stokesweb.case import GEOMETRIES, Case, parse
from stokesweb.parameters.formula import Formula
from stokesweb.parameters.kinds import Choice

LINKS = dict(map(json.loads, Path(__file__).with_name("links.jsonl").read_text().splitlines()))


def plain(value):
    if isinstance(value, Case):
        return {key: plain(item) for key, item in value.values.items() if item is not None}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value.text if isinstance(value, Formula) else value


def kept(found, saved):
    """``found``, without the keys that have been added since ``saved`` was written."""
    if isinstance(saved, dict):
        return {key: kept(found[key], item) for key, item in saved.items()}
    return found


@pytest.mark.parametrize("link", LINKS, ids=range(1, len(LINKS) + 1))
def test_a_link_keeps_its_values(link):
    assert kept(plain(parse(link)), LINKS[link]) == LINKS[link]


@pytest.mark.parametrize("geometry", GEOMETRIES.values(), ids=GEOMETRIES)
def test_every_key_and_choice_is_in_a_link(geometry):
    saved = [values for values in LINKS.values() if values["geometry"] == geometry.name]
    for row in geometry.parameters:
        used = [values[row.key] for values in saved if row.key in values]
        assert used, row.key
        if isinstance(row.kind, Choice):
            assert set(row.kind.options) <= set(used), row.key
