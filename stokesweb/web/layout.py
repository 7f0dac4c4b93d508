"""The frame of the page. The scripts in assets/ fill the parts that depend on the link."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from stokesweb import io as export
from stokesweb._version import __version__
from stokesweb.plotting.gallery import GALLERY, Exhibit

INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="assets/icon.svg">
{%css%}
</head>
<body>
<noscript>stokesweb needs JavaScript to draw its plots.</noscript>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""

_PRIMER = (
    (
        "Waves too small for a series",
        "A slow stream past a submerged body leaves waves on the surface. Expand the flow in "
        "powers of ε, the squared Froude number, and no term holds a wave: their size is "
        "exp(−χ/ε), which is smaller than every power of ε.",
    ),
    (
        "The singulant χ",
        "The exponent χ is a complex function of position, called the singulant. Its real part "
        "says how small a wave is, and its imaginary part places the crests. It is zero at a "
        "singularity of the flow, which appears only when x and y are allowed to be complex.",
    ),
    (
        "Complex rays",
        "Like the phase of light, χ is carried along rays. They leave the singularity and travel "
        "through complex x and y. A few land on the real surface, where Im x and Im y are both "
        "zero, and each of those brings a value of χ with it.",
    ),
    (
        "Stokes lines",
        "A wave can switch on only across a Stokes line, where χ is real and positive. The water "
        "lacks that wave on one side and has it on the other, so the line is the edge of the wake. "
        "On an anti-Stokes line Re χ is zero, and the wave would no longer be small.",
    ),
)
_DOWNLOADS = {
    "json": ("Save as JSON", "All the data. It reopens here and in Python"),
    "csv": ("Save as CSV", "The numbers, for a spreadsheet"),
    "html": ("Save as HTML", "One page that needs no server"),
}
_CREDIT = (
    "The problem comes from John Fitzgerald’s dissertation, ",
    "Exponential asymptotics and Stokes surfaces in nonlinear three-dimensional flows",
    " (University of Oxford, 2018).",
)


def page(plotly_address: str) -> Component:
    stores = [dcc.Store(f"solve-{part}") for part in ("request", "progress", "reply")]
    settings = {"plotly": plotly_address, "mostSavedBytes": export.MAX_BYTES}
    return html.Div(
        [
            _masthead(),
            html.Main([_controls(), _stage(), _findings()]),
            _primer(),
            _gallery(),
            _footer(),
            *stores,
            dcc.Store("settings", data=settings),
        ]
    )


def _named(name: str) -> dict[str, Any]:
    return {"aria-label": name}


def _masthead() -> Component:
    links = [
        html.A("Parameters", href="#controls", className="narrow-only"),
        html.A("Primer", href="#primer"),
        html.A("Gallery", href="#gallery"),
    ]
    return html.Header(
        [
            html.H1(html.A([html.Img(src="assets/icon.svg", alt=""), "stokesweb"], href="?")),
            html.P("Where slow flow past a submerged body switches its waves on"),
            html.Nav(links, **_named("Sections")),
        ]
    )


def _controls() -> Component:
    def fold(place: str, *title: str | Component) -> Component:
        return html.Details([html.Summary(list(title)), html.Div(id=f"place-{place}")], hidden=True)

    return html.Section(
        [
            html.Div(id="place-geometry"),
            html.Figure([html.Img(id="sketch", alt="", hidden=True), html.Figcaption(id="about")]),
            html.Div(id="place-body"),
            html.Div(id="place-view"),
            fold("method", "Method", html.Span(id="chosen-method")),
            fold("pointer", "Camera and picked point"),
            html.A("Reset to the defaults", id="reset", href="?"),
        ],
        id="controls",
        **_named("Parameters"),
    )


def _stage() -> Component:
    starting: dict[str, Any] = {"data-state": "running"}
    actions = [
        html.Div("Starting", id="status", role="status", **starting),
        html.Button("Run", id="run", className="primary"),
        html.Button("Cancel", id="cancel"),
        html.Button("Copy link", id="copy"),
        _file_menu(),
    ]
    notice = [html.Span(id="notice-text", role="alert"), html.Button("Dismiss", id="dismiss")]
    heading = [
        html.H2(id="headline"),
        html.Span(id="mark", hidden=True),
        html.Button("Clear picked point", id="unpick", hidden=True),
        html.Div(id="place-display"),
        html.Div(id="place-pin"),
    ]
    return html.Section(
        [
            html.Div([html.Div(id="place-tabs"), html.Div(actions, id="actions")], id="toolbar"),
            html.Progress(id="progress", max="1", **_named("Progress")),
            html.Ul(id="strays"),
            html.Div(notice, id="notice", hidden=True),
            html.P(id="origin"),
            html.P(id="look", hidden=True),
            html.Div(heading, id="heading"),
            html.Div(id="panels"),
        ],
        id="stage",
        **_named("Plots"),
    )


def _file_menu() -> Component:
    downloads = [
        html.Button([html.Strong(title), html.Span(use)], value=kind)
        for kind, (title, use) in _DOWNLOADS.items()
    ]
    reopen = [html.Strong("Open a saved result…"), html.Span("A JSON file, shown without solving")]
    items = [
        html.P("Only a finished, current result can be saved.", id="unfinished"),
        *downloads,
        html.Button(reopen, id="open"),
    ]
    return html.Details([html.Summary("File"), html.Div(items)], id="files")


def _findings() -> Component:
    parts = [html.Ul(id="warnings"), html.P(id="meaning"), html.Div(id="tables")]
    return html.Section(parts, id="findings", **_named("Findings"))


def _primer() -> Component:
    notes = [html.Div([html.H3(title), html.P(text)]) for title, text in _PRIMER]
    heading = html.H2("What the pictures mean")
    return html.Section(
        [heading, html.Div(notes, className="columns")], id="primer", **_named("Primer")
    )


def _gallery() -> Component:
    sections: dict[str, list[Exhibit]] = {}
    for exhibit in GALLERY:
        sections.setdefault(exhibit.section, []).append(exhibit)
    parts: list[Component] = [html.H2("Gallery")]
    for title, exhibits in sections.items():
        items = [
            html.Li([html.A(one.title, href=f"?{one.query}"), html.P(one.look)]) for one in exhibits
        ]
        parts += [html.H3(title), html.Ul(items, className="columns")]
    return html.Section(parts, id="gallery", **_named("Gallery"))


def _footer() -> Component:
    before, title, after = _CREDIT
    return html.Footer(
        [html.P([before, html.Cite(title), after]), html.P(f"stokesweb {__version__}, MIT licence")]
    )
