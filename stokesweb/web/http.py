"""What surrounds the Dash app: headers, the health check, plotly.js and the log."""

import logging
import secrets
from importlib.metadata import version
from importlib.resources import files

import dash
import flask

from stokesweb._version import __version__
from stokesweb.jobs.manager import VISITOR_COOKIE

PLOTLY = f"_plotly-{version('plotly')}.js"
MAX_REQUEST_BYTES = 2**18

_YEAR = 365 * 86400
_HEADERS = {
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_POLICY = (
    "default-src 'self'; script-src 'self' {hashes}; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)


def start_logging() -> None:
    """Log to stderr in gunicorn's format, unless the host has set up logging itself."""
    logger = logging.getLogger("stokesweb")
    if not logger.hasHandlers():
        handler = logging.StreamHandler()
        line = "[%(asctime)s] [%(process)d] [%(levelname)s] %(message)s"
        handler.setFormatter(logging.Formatter(line, "%Y-%m-%d %H:%M:%S %z"))
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)


def install(app: dash.Dash, server: flask.Flask, prefix: str) -> None:
    """Call this after the last callback is registered, since the CSP lists their scripts."""
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    # A browser asks for the icon again whenever the link changes. Scripts have dated addresses.
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = 3600
    policy = _POLICY.format(hashes=" ".join(app.csp_hashes()))

    @server.get("/healthz")
    @server.get(f"{prefix}healthz")
    def health() -> dict[str, str]:
        return {"status": "ok", "version": __version__}

    @server.get(prefix + PLOTLY)
    def plotly() -> flask.Response:
        path = files("plotly") / "package_data" / "plotly.min.js"
        return flask.send_file(str(path), max_age=_YEAR)

    @server.after_request
    def finish(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS | {"Content-Security-Policy": policy})
        # A class shares one address, so turns in the queue go by browser.
        if flask.request.path == prefix and VISITOR_COOKIE not in flask.request.cookies:
            token = secrets.token_hex(8)
            response.set_cookie(VISITOR_COOKIE, token, path=prefix, httponly=True, samesite="Lax")
        return response
