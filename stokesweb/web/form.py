"""A query as the controls show it. assets/controls.js builds the elements."""

from functools import cache
from textwrap import shorten
from typing import Any
from urllib.parse import quote

from stokesweb.case import GEOMETRIES, Case, Draft, draft, parse
from stokesweb.case.elements import SourceTable
from stokesweb.case.query import join
from stokesweb.case.schema import Parameter
from stokesweb.parameters.formula import Expression
from stokesweb.parameters.kinds import Choice, Integer
from stokesweb.plotting import sketch
from stokesweb.plotting.gallery import GALLERY, Exhibit
from stokesweb.web import cells

_PLACES = {"geometry": "geometry", "view": "tabs", "pin": "pin"}
"""Keys with a place of their own. Any other goes with its group."""


def describe(query: str) -> dict[str, Any]:
    """The fields of a query with their faults and, if it has none, what to compute and draw."""
    form = draft(query)
    rows = [row for row in form.parameters if _needs_control(row, form)]
    geometry = GEOMETRIES.get(form.values.get("geometry", ""))
    shown = {
        "link": query,
        "fields": [_field(row, form) for row in rows],
        "strays": [item for item in form.problems.items() if item[0] not in form.texts],
        "title": geometry.title if geometry else "",
        "about": geometry.about if geometry else "",
        "defaults": join({"geometry": geometry.name}) if geometry else "",
    }
    if form.problems:
        return shown
    case = form.case()
    exhibit = _exhibit(case)
    return shown | {
        "link": case.link,
        "query": case.query,
        "drawing": case.derive(case.values.keys() - {"camera"}).link,
        "camera": case.values.get("camera"),
        "picked": case.values.get("pick") is not None,
        "sketch": "data:image/svg+xml," + quote(sketch(case)),
        "exhibit": exhibit and {"title": exhibit.title, "look": exhibit.look},
    }


def _needs_control(row: Parameter, form: Draft) -> bool:
    no_choice = isinstance(row.kind, Choice) and len(row.kind.options) == 1
    return not no_choice or row.key in form.problems


def _field(row: Parameter, form: Draft) -> dict[str, Any]:
    slider = None
    if row.slider:
        span = None if form.problems else row.slider(form.values)
        slider = {"span": span, "whole": isinstance(row.kind, Integer)}
    table = cells.describe(form.texts[row.key]) if isinstance(row.kind, SourceTable) else None
    faults = [fault for faults in table["faults"] for fault in faults if fault] if table else []
    return {
        "key": row.key,
        "place": _PLACES.get(row.key, row.group),
        "symbol": row.symbol,
        "label": row.label,
        "help": row.help,
        "options": list(row.kind.options.items()) if isinstance(row.kind, Choice) else None,
        "slider": slider,
        "table": table,
        "maths": _maths(row, form),
        "pin": _pin(form) if row.key == "pin" else None,
        "text": form.texts[row.key],
        "problem": faults[0] if faults else form.problems.get(row.key),
    }


def _maths(row: Parameter, form: Draft) -> str | None:
    """A formula as MathML, which is empty while it cannot be read."""
    if not isinstance(row.kind, Expression):
        return None
    return row.kind.typeset(form.values[row.key]) if row.key in form.values else ""


def _pin(form: Draft) -> dict[str, str | None]:
    """The pinned case in a few words, and the query that would pin this one."""
    pinned = form.values.get("pin")
    return {
        "summary": _summary(pinned) if pinned else "",
        "offer": None if form.problems else form.case().unpinned.query,
    }


def _summary(case: Case) -> str:
    swept = case.values.get("sweep")
    parts = [GEOMETRIES[case["geometry"]].title]
    for row in case.parameters[1:]:
        name = row.symbol or row.key
        if row.key == swept:
            parts.append(f"{name} from {case['from']:g} to {case['to']:g}")
        elif row.group == "body" and case[row.key]:
            parts.append(f"{name} = {row.kind.spell(case[row.key])}")
    return shorten(", ".join(parts), 80, placeholder=" …")


@cache
def _exhibits() -> list[tuple[Case, Exhibit]]:
    return [(parse(exhibit.query), exhibit) for exhibit in GALLERY]


def _exhibit(case: Case) -> Exhibit | None:
    """The exhibit with this result. Of several, the one that is drawn most like it."""
    same = [pair for pair in _exhibits() if pair[0].query == case.query]
    same.sort(key=lambda pair: sum(pair[0][key] != case[key] for key in case.values))
    return same[0][1] if same else None
