"""The background callback that solves a case. assets/server.js is the other end."""

from collections.abc import Callable

import dash
from dash import ClientsideFunction, Input, Output

from stokesweb import cases
from stokesweb.cases import Case
from stokesweb.records import Snapshot, Solution

POLL_MS = 100
"""The first picture of a job does not wait for a poll."""


def solve(set_progress: Callable[[Snapshot], None], case: Case, memo: cases.Memo) -> Solution:
    """The background callback. `QueueManager` turns the page's request into its arguments."""
    for snapshot in cases.stream(case, memo):
        set_progress(snapshot)
    return snapshot.result


def register(app: dash.Dash) -> None:
    app.callback(
        Output("solve-reply", "data"),
        Input("solve-request", "data"),
        progress=Output("solve-progress", "data"),
        background=True,
        interval=POLL_MS,
        prevent_initial_call=True,
    )(solve)
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("stokesweb", "drawer"),
        Output("drawer", "aria-expanded"),
        Input("drawer", "n_clicks"),
        prevent_initial_call=True,
    )
    scripts = {"receive": "solve-reply", "progress": "solve-progress", "start": "settings"}
    for function, store in scripts.items():
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("stokesweb", function),
            Input(store, "data"),
            prevent_initial_call=function != "start",
        )
