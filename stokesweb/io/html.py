"""A result as one page that needs no server and no network."""

import base64
import hashlib
from html import escape
from importlib.resources import files
from string import Template

from stokesweb import plotting
from stokesweb.cases import Case
from stokesweb.plotting.report import Findings, Panel, Report, drawable
from stokesweb.records import Solution, encode, members

_PROSE = 28  # a longer cell may wrap


def render(case: Case, result: Solution) -> str:
    report = plotting.describe(case, result)
    plots = {
        "figures": [drawable(panel.figure) for panel in report.panels],
        "eye": case.extras.camera,
        "center": case.extras.center,
    }
    scripts = [_read("plotly", "package_data/plotly.min.js"), _read(__package__, "page.js")]
    return Template(_read(__package__, "page.html")).substitute(
        hashes=" ".join(map(_hash, scripts)),
        title=escape(case.geometry.title),
        headline=escape(report.headline),
        warnings="".join(f"<li>{escape(warning)}</li>" for warning in result.warnings),
        panels="\n".join(_panel(panel, len(report.panels)) for panel in report.panels),
        tables="\n".join(map(_table, report.findings)),
        meaning=escape(report.meaning),
        record=_table(_record(result)),
        link=escape(case.link),
        result=_data(result),
        plots=_data(plots),
        scripts="\n".join(f"<script>{script}</script>" for script in scripts),
    )


def summary(report: Report, warnings: tuple[str, ...], contents: Findings) -> str:
    """A few tables for a notebook's cell."""
    style = (
        ".stokesweb :is(td, th) {text-align: left; overflow-wrap: anywhere; min-width: 5em} "
        ".stokesweb h2 {font-size: 1em; margin: 1em 0 0.3em}"
    )
    notes = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
    return (
        f'<div class="stokesweb"><style>{style}</style><p><b>{escape(report.headline)}</b></p>'
        f"<ul>{notes}</ul>{''.join(map(_table, (*report.findings[:1], contents)))}</div>"
    )


def _read(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text(encoding="utf-8")


def _hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def _data(value: object) -> str:
    """JSON that cannot close the element that holds it."""
    return encode(value).replace("<", r"\u003c")


def _record(result: Solution) -> Findings:
    rows = [("Computed by", f"stokesweb {result.version}")]
    rows += [(f"Tolerance: {name}", f"{value:g}") for name, value in result.tolerances.items()]
    for name in ("curves", "hits", "crossings"):
        records = (one for member in members(result).values() for one in getattr(member, name))
        if residuals := [record.residual for record in records]:
            rows.append((f"Largest residual of the {name}", f"{max(residuals):.1e}"))
    rows += [(name.capitalize(), f"{value:.9g}") for name, value in result.quantities.items()]
    return Findings("About this result", (), tuple(rows))


def _panel(panel: Panel, count: int) -> str:
    return (
        f'<figure class="{"wide" if panel.wide or count == 1 else ""}">'
        f'<h2>{escape(panel.title)}</h2><div class="graph"></div>'
        f"<figcaption>{escape(panel.caption)}</figcaption></figure>"
    )


def _table(findings: Findings) -> str:
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in findings.header)
    colours = findings.colours or ("",) * len(findings.rows)
    body = "".join(_row(*pair) for pair in zip(findings.rows, colours, strict=True))
    return (
        f'<section><h2>{escape(findings.title)}</h2><div class="scroll" tabindex="0"><table>'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div></section>"
    )


def _row(cells: tuple[str, ...], colour: str) -> str:
    swatch = f'<span class="swatch" style="background:{escape(colour)}"></span>' if colour else ""
    rest = "".join(
        f'<td class="{"prose" if len(cell) > _PROSE else ""}">{escape(cell)}</td>'
        for cell in cells[1:]
    )
    return f'<tr><th scope="row">{swatch}{escape(cells[0])}</th>{rest}</tr>'
