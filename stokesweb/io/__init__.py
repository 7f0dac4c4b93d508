"""Results as files, and back. docs/results.md describes the formats."""

from collections.abc import Callable

from stokesweb.case import Case
from stokesweb.io import csv, html
from stokesweb.io.saved import MAX_BYTES, reopen
from stokesweb.records import Result

__all__ = ["KINDS", "MAX_BYTES", "render", "reopen"]

_WRITERS: dict[str, Callable[[Case, Result], str]] = {
    "json": lambda _, result: result.to_json() + "\n",
    "csv": lambda _, result: csv.render(result),
    "html": html.render,
}
KINDS = tuple(_WRITERS)


def render(case: Case, result: Result, kind: str) -> str:
    """The text of a file of one of the `KINDS`."""
    return _WRITERS[kind](case, result)
