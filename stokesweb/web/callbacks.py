"""The three things that the page asks of the server: read a link, solve it, and draw it.

Each has a store for the request and one for the reply; assets/server.js is the other end.
Nothing that the browser sends is trusted.
"""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, TypeVar

import dash
import flask
import msgspec
from dash import ClientsideFunction, Input, Output

from stokesweb import solvers
from stokesweb.case import Case, InputError, parse
from stokesweb.jobs.forking import fork_barrier
from stokesweb.jobs.results import Results
from stokesweb.jobs.store import StoreError
from stokesweb.result import Result, Snapshot
from stokesweb.web import drawing, editing, form

T = TypeVar("T")

POLL_MS = 40
_NUMERICS = fork_barrier()


class _Read(msgspec.Struct):
    serial: int
    query: str
    edits: Annotated[dict[str, str | None], msgspec.Meta(max_length=64)] = {}
    pinned: frozenset[str] = frozenset()


class _Draw(msgspec.Struct):
    serial: int
    link: str


def read(data: object) -> dict[str, Any]:
    request = _checked(data, _Read)
    query = request.query
    for key, text in request.edits.items():
        query = editing.edit(query, key, text, request.pinned)
    with _NUMERICS:
        return {"serial": request.serial, **form.describe(query)}


def solve(set_progress: Callable[[Snapshot], None], case: Case, memo: solvers.Memo) -> Result:
    """The background callback. `QueueManager` turns the page's request into its arguments."""
    for snapshot in solvers.stream(case, memo):
        set_progress(snapshot)
    return snapshot.result


def draw(results: Results, data: object) -> dict[str, Any]:
    request = _checked(data, _Draw)
    try:
        case = parse(request.link)
        result, complete = results.latest(case)
    except InputError:
        flask.abort(400)
    except StoreError:
        flask.abort(503)
    with _NUMERICS:
        report = result and drawing.describe(case, result, complete=complete)
    return {"serial": request.serial, "report": report}


def _checked(data: object, shape: type[T]) -> T:
    try:
        return msgspec.convert(data, shape)
    except (msgspec.ValidationError, UnicodeError):
        flask.abort(400)


def register(app: dash.Dash, results: Results) -> None:
    def answer(name: str, function: Callable[..., Any], **options: Any) -> None:
        reply, request = Output(f"{name}-reply", "data"), Input(f"{name}-request", "data")
        app.callback(reply, request, prevent_initial_call=True, **options)(function)
        in_browser("receive", Input(f"{name}-reply", "data"), prevent_initial_call=True)

    def in_browser(function: str, trigger: Input, **options: Any) -> None:
        script = ClientsideFunction("stokesweb", function)
        app.clientside_callback(script, trigger, **options)  # type: ignore[no-untyped-call]

    progress = Output("solve-progress", "data")
    answer("read", read)
    answer("solve", solve, background=True, interval=POLL_MS, progress=progress)
    answer("draw", partial(draw, results))
    in_browser("progress", Input("solve-progress", "data"), prevent_initial_call=True)
    in_browser("start", Input("plotly-address", "data"))
