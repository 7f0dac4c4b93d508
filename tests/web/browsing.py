"""What the browser tests do and expect, again and again."""

import re

from playwright.sync_api import expect

import stokesweb
from stokesweb import plotting as figures
from stokesweb.cases import parse

SCENE = "[...document.querySelectorAll('.graph')].find(graph => graph._fullLayout.scene)"
EYE = f"Object.values({SCENE}._fullLayout.scene._scene.getCamera().eye)"


def reach(page, state):
    status = page.locator("#status")
    expect(status).to_have_attribute("data-state", re.compile(f"{state}|failed"), timeout=180_000)
    assert (status.get_attribute("data-state") == "failed") == (state == "failed"), (
        status.inner_text()
    )


def linked(page):
    return parse(page.evaluate("location.search"))


def type_in(page, key, text):
    page.locator(f"#field-{key}").fill(text)
    page.keyboard.press("Enter")


def assert_shows(page, query):
    headline = figures.describe(parse(query), stokesweb.solve(query)).headline
    expect(page.locator("#headline")).to_have_text(headline)
    reach(page, "done")
    expect(page.locator("#mark")).to_be_hidden()


def wait_for_partial(page):
    expect(page.locator("#mark")).to_have_text("Partial result")
    expect(page.locator("#headline")).to_contain_text(re.compile(r"\d"))
