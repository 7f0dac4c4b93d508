"""Settings for every test, and the browser."""

import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "repeatable",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("repeatable")

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def pytest_collection_modifyitems(items):
    """Whatever needs a browser, a server or a Redis is slow."""
    for item in items:
        if item.path.parent.name == "cluster" or {"browser", "server"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def browser():
    """The system's Chromium, or else the one that `make test` had Playwright fetch."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        yield chromium
        chromium.close()
