import json
import random
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stokesweb import InputError, Result, solve
from stokesweb import io as export
from stokesweb import plotting as figures
from stokesweb.cases import parse

ROUNDS = 30
ODD_VALUES = [
    *(None, True, 0, -1, 7, 1e308, -1e308, 5e-324, 10**400, "", "1", "stokes", "<b>", "\ud800"),
    *([], [[]], [None], [1], [1, 2], [[1, 2]], [[1], [1, 2]], [[[1, 2]]], ["1"], {}, {"x": []}),
]


def changed(result, path, value):
    document = node = json.loads(result.to_json())
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = value
    return json.dumps(document).encode()


def test_a_saved_result_reopens_whole(result):
    case, reopened = export.reopen(result.to_json().encode())
    assert case.query == result.query
    assert json.loads(reopened.to_json()) == json.loads(result.to_json())
    assert figures.describe(case, reopened).findings == figures.describe(case, result).findings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_or_a_shell_has_recoded_opens(rays, encoding):
    assert Result.from_json(rays.to_json().encode(encoding)).to_json() == rays.to_json()


def test_missing_keys_take_their_defaults_and_unknown_fields_are_ignored(rays):
    case, reopened = export.reopen(changed(rays, ["query"], "families=leading&lines=both"))
    assert case.query == reopened.query == rays.query
    assert Result.from_json(changed(rays, ["later"], [1])).to_json() == rays.to_json()


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (["format"], 2, "needs a newer stokesweb .* has format 2"),
        (["format"], "1", "not a stokesweb result"),
        (["query"], "h=-1", "damaged: its query cannot be used: h = '-1'"),
        (["query"], "view=wake", "lacks data that its query calls for"),
        (["curves", 0, "x"], [1.0], r"curves\[0\] does not have one entry for each point"),
        (["curves", 0, "x"], ["1"], r"a list of numbers.*curves\[0\]\.x"),
        (["curves", 0, "kind"], "spiral", "unknown kind 'spiral'"),
        (["curves", 0, "family"], "<a href='x'>leading</a>", "markup in its name"),
        (["rays", 0, "x"], [[1, 2, 3]], "must be a pair"),
        (["grids"], {"g": {"x": [0, 1], "y": [0], "layers": {"a": [[0], [1]]}}}, "grid 'g'"),
        (["tables"], {"t": {"columns": {"a": [0], "b": []}}}, "table 't' differ in shape"),
        (["parts"], [{"query": "h=1", "parts": [{"query": "h=1"}]}], "parts of its own"),
    ],
)
def test_an_inconsistent_file_is_refused_with_the_reason(rays, path, value, said):
    with pytest.raises(InputError, match=said):
        export.reopen(changed(rays, path, value))


@pytest.mark.slow
def test_damage_to_an_element_that_is_not_shown_at_first_is_found():
    result = solve("geometry=sources&view=singulant&grid=16")
    with pytest.raises(InputError, match="lacks data"):
        export.reopen(changed(result, ["grids", list(result.grids)[-1], "legends"], {}))


def test_what_a_later_release_added_is_not_called_damage():
    with pytest.raises(InputError, match=r"needs a newer stokesweb .*'99\.0'.*'wind' is not"):
        export.reopen(b'{"format": 1, "version": "99.0", "query": "wind=3"}')


def test_a_file_that_is_cut_short_nested_or_huge_is_refused(rays):
    deep = b'{"format": 1, "query": "h=1", "pinned": ' * 5000
    for data in (b"", rays.to_json().encode()[:-1], deep, deep + b"null" + b"}" * 5000):
        with pytest.raises(InputError, match="damaged"):
            export.reopen(data)
    with pytest.raises(InputError, match="too large"):
        export.reopen(bytes(export.MAX_BYTES + 1))


@pytest.mark.slow
@given(st.binary(max_size=50) | st.text(max_size=50))
def test_noise_is_refused(data):
    with pytest.raises(InputError):
        Result.from_json(data)


def mutate(document, chance):
    """Remove, replace, shorten or blank one value, at any depth."""
    node = document
    for _ in range(20):
        keys = list(node if isinstance(node, dict) else range(len(node)))
        key = chance.choice([key for key in keys if node[key]] or keys)
        if not (node[key] and isinstance(node[key], dict | list)) or chance.random() < 0.2:
            break
        node = node[key]
    old, how = node[key], chance.random()
    if how < 0.3:
        del node[key]
    elif how < 0.6 and isinstance(old, list):
        node[key] = chance.choice([old[:1], old[1:], old * 2, old[::-1], [None] * len(old)])
    else:
        node[key] = chance.choice(ODD_VALUES)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # absurd numbers may overflow in a plot
def test_a_mutated_file_can_be_drawn_or_is_refused_in_one_line(result):
    text, refusals = result.to_json(), []
    for seed in range(ROUNDS):
        mutate(document := json.loads(text), random.Random(seed))
        try:
            case, reopened = export.reopen(json.dumps(document).encode())
        except InputError as error:
            refusals.append(str(error))
            continue
        for display in ("", "vertical=im-x", "element=2", "frame=1", "frame=2"):
            with suppress(InputError):
                case = parse(f"{reopened.query}&{display}")
            assert figures.describe(case, reopened).headline
        assert all(export.render(case, reopened, kind) for kind in export.KINDS)
    assert 0 < len(refusals) < ROUNDS
    assert all(one.startswith("The file") and one.isprintable() for one in refusals)
