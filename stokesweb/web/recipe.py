"""The lines of Python that draw one of the page's plots."""

from stokesweb.cases import Case, draft
from stokesweb.cases.case import Extras
from stokesweb.parameters.fields import Group, declared
from stokesweb.plotting import backdrop
from stokesweb.records import Solution

_MAPS = {"remainder": "waves map", "eta": "elevation map"}


def lines(case: Case, panel: str, wake: Solution | None = None) -> str:
    """They leave the plot in ``figure``. ``wake`` is what the page has drawn under the curves."""
    text = f"import stokesweb as sw\n\nresult = {_solve(case)}\nfigure = result.plot({panel!r})\n"
    layer = wake and panel == backdrop.PANEL and backdrop.layer_of(wake)
    if layer and (waves := backdrop.case_for(case)):
        text += f"wake = {_solve(waves)}\n"
        text += f"figure.add_trace(wake.plot({_MAPS[layer]!r}).data[0].update(zsmooth='best'))\n"
    return text


def _solve(case: Case) -> str:
    if case.pin or case.extras != Extras():  # only a link can say these
        return f"sw.solve({case.link!r})"
    usual, calls = draft(case.link).at_default, []
    given = {row.key for row, value in case.entries() if value is not None}
    for part in case.geometry, case.view:
        keywords = (
            f"{row.name}={vars(part)[row.name]!r}"
            for row in declared(type(part))
            if row.key in given and (row.group is Group.BODY or row.key not in usual)
        )
        calls.append(f"sw.{type(part).__name__}({', '.join(keywords)})")
    return f"sw.solve({', '.join(calls)})"
