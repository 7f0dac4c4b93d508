"""The frame of the page. The scripts in assets/ fill the parts that depend on the link."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from stokesweb import io as export
from stokesweb._version import __version__
from stokesweb.plotting.gallery import DISSERTATION, TOUR, Exhibit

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
_EXPORTS = {
    "svg": "Save SVG",
    "png": "Save PNG",
    "csv": "Save its data as CSV",
    "py": "Copy as Python",
}
_MANUAL: dict[str, Any] = {"href": "manual/", "target": "_blank"}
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
            _gallery(),
            _primer(),
            _footer(),
            _export_dialog(),
            *stores,
            dcc.Store("settings", data=settings),
        ]
    )


def _named(name: str) -> dict[str, Any]:
    return {"aria-label": name}


def _masthead() -> Component:
    brand: list[str | Component] = [html.Img(src="assets/icon.svg", alt=""), "stokesweb"]
    links = [
        html.A("Tour", href="#gallery"),
        html.A("Primer", href="#primer"),
        html.A("Manual", **_MANUAL),
    ]
    return html.Header(
        [
            html.H1(html.A(brand, href="?", className="brand")),
            html.P("Where slow flow past a submerged body switches its waves on"),
            html.Nav(links, **_named("Sections")),
        ]
    )


def _controls() -> Component:
    def fold(place: str, *title: str | Component) -> Component:
        return html.Details([html.Summary(list(title)), html.Div(id=f"place-{place}")], hidden=True)

    fields = [
        html.Div(id="place-geometry"),
        html.Figure([html.Img(id="sketch", alt="", hidden=True), html.Figcaption(id="about")]),
        html.Div(id="place-body"),
        html.Div(id="place-view"),
        fold("method", "Method", html.Span(id="chosen-method")),
        fold("pointer", "Framing and picked point"),
        html.A("Reset to the defaults", id="reset", href="?"),
    ]
    shut: dict[str, Any] = {"aria-expanded": "false", "aria-controls": "fields"}
    handle = html.Button("Parameters", id="drawer", **shut)
    return html.Section(
        [handle, html.Div(fields, id="fields")], id="controls", **_named("Parameters")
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
    toolbar = [
        html.Div(id="place-tabs"),
        html.Div(actions, id="actions"),
        html.Progress(id="progress", max="1", **_named("Progress")),
    ]
    notice = [html.Span(id="notice-text", role="alert"), html.Button("Dismiss", id="dismiss")]
    more = html.A("More in the manual", id="more", **_MANUAL)
    terms = html.P([html.Span(id="terms"), " ", more])
    picked = [html.Div(id="readout", role="status"), html.Button("Clear picked point", id="unpick")]
    heading = [
        html.Div([html.H2(id="lead"), html.P(id="headline"), terms], id="words"),
        html.Span(id="mark", hidden=True),
        html.Div(id="place-display"),
        html.Div(id="place-pin"),
    ]
    return html.Section(
        [
            html.Div(toolbar, id="toolbar"),
            html.Ul(id="strays"),
            html.Div(notice, id="notice", hidden=True),
            html.P(id="origin"),
            html.P(id="look", hidden=True),
            html.Div(heading, id="heading"),
            html.Ul(id="warnings", tabIndex=0, **_named("Warnings")),
            html.Div(id="panels"),
            html.Div(picked, id="picked", hidden=True),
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


def _export_dialog() -> Component:
    """assets/exporter.js adds the boxes, which must take text as it is typed."""
    buttons = [html.Button(title, value=kind) for kind, title in _EXPORTS.items()]
    settings = [
        html.Fieldset([html.Legend("On the paper"), html.Div(id="export-page")]),
        html.Fieldset([html.Legend("Axes, from and to"), html.Div(id="export-axes")]),
        html.Div(buttons, className="buttons"),
        html.P(id="export-note", role="status"),
        html.P("A PNG has 300 dots an inch. A 3D scene is a bitmap even in SVG.", className="help"),
    ]
    parts = [
        html.Div([html.H2(id="export-title"), html.Button("Close", id="export-close")]),
        html.Div(settings),
        html.Div(html.Img(id="export-preview", alt="The figure as it will be saved", hidden=True)),
    ]
    return html.Dialog(parts, id="export", **_named("Export a plot"))


def _findings() -> Component:
    parts = [html.P(id="meaning"), html.Div(id="tables")]
    return html.Section(parts, id="findings", **_named("Findings"))


def _primer() -> Component:
    notes = [html.Div([html.H3(title), html.P(text)]) for title, text in _PRIMER]
    heading = html.H2("What the pictures mean")
    return html.Section(
        [heading, html.Div(notes, className="columns")], id="primer", **_named("Primer")
    )


def _gallery() -> Component:
    def card(exhibit: Exhibit, *picture: Component) -> Component:
        link = html.A(exhibit.title, href=f"?{exhibit.query}")
        return html.Li([*picture, link, html.P(exhibit.look)])

    tour = [card(one, html.Img(src=f"thumbnails/{one.name}.webp", alt="")) for one in TOUR]
    fold = [
        html.Summary("The dissertation’s figures"),
        html.Ul([card(one) for one in DISSERTATION], className="columns"),
    ]
    parts = [html.H2("A tour"), html.Ol(tour, className="columns"), html.Details(fold)]
    return html.Section(parts, id="gallery", **_named("Gallery"))


def _footer() -> Component:
    before, title, after = _CREDIT
    return html.Footer(
        [html.P([before, html.Cite(title), after]), html.P(f"stokesweb {__version__}, MIT licence")]
    )
