"""Results as files, and back. docs/results.md describes the formats."""

import os
import secrets
from pathlib import Path

from stokesweb.cases import Case
from stokesweb.io import csv, html
from stokesweb.io.saved import MAX_BYTES, reopen
from stokesweb.records import Solution

__all__ = ["KINDS", "MAX_BYTES", "kind_of", "render", "render_data", "reopen", "write"]

KINDS = ("json", "csv", "html")


def kind_of(path: Path) -> str | None:
    kind = path.suffix.lower().removeprefix(".")
    return kind if kind in KINDS else None


def render(case: Case, result: Solution, kind: str) -> str:
    """The text of a file of one of the `KINDS`."""
    return html.render(case, result) if kind == "html" else render_data(result, kind)


def render_data(result: Solution, kind: str) -> str:
    """JSON or CSV, which need no case."""
    return csv.render(result) if kind == "csv" else result.to_json() + "\n"


def write(path: Path, text: str) -> None:
    """A reader sees the old file or the new one, never a part. Raises `OSError`."""
    draft = path.resolve().with_name(f".stokesweb-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("w", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path.resolve())
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None  # not the draft's name
    finally:
        draft.unlink(missing_ok=True)
