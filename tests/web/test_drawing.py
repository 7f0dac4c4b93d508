import base64

import numpy as np

from stokesweb import Result
from stokesweb import plotting as figures
from stokesweb.cases import parse
from stokesweb.plotting.report import Panel, Report
from stokesweb.web import drawing


def test_typed_arrays_are_exact_in_any_memory_order():
    values = np.random.default_rng(0).normal(size=(7, 5)).T
    values[1, 2] = np.nan
    packed = drawing.pack([{"line": {"color": values}}])[0]["line"]["color"]
    unpacked = np.frombuffer(base64.b64decode(packed["bdata"]), "<" + packed["dtype"])
    assert packed["shape"] == "5,7"
    np.testing.assert_array_equal(unpacked.reshape(5, 7), values)


def test_a_scene_is_not_sent_traces_that_are_all_blank(monkeypatch):
    traces = [{"name": "blank", "z": np.full(3, np.nan)}, {"name": "part", "z": np.r_[1, np.nan]}]
    panel = Panel("scene", "", "", {"data": traces, "layout": {"scene": {}}})
    monkeypatch.setattr(figures, "describe", lambda *_: Report("", (panel,), (), ""))
    (sent,) = drawing.describe(parse(""), Result(query=""), complete=False)["panels"]
    assert [trace["name"] for trace in sent["figure"]["data"]] == ["part"]
