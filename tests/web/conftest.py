import itertools

import pytest
from web.browsing import reach
from web.harness import Server, until

_strengths = itertools.count(1)


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), queue=4) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """Gunicorn with two workers, two job slots and four places in the queue."""
    yield shared_server
    held = shared_server.held()
    shared_server.release()
    until(lambda: not any(job.is_running() for job in held))


@pytest.fixture
def fresh():
    """Makes quick queries that no test has asked for before."""
    return lambda: f"delta=-0.2{next(_strengths):03}1&families=leading"


@pytest.fixture
def visit(browser, server):
    """Opens a link as a new visitor. No page may raise, break the CSP or leave its server."""
    contexts, faults = [], []

    def watch(page, url):
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda said: "Content Security" in said.text and faults.append(said))
        allowed = (url, "data:", "blob:")
        page.on("request", lambda sent: sent.url.startswith(allowed) or faults.append(sent.url))

    def open_page(query, state="done", url=server.url, size=(1440, 900), **device):
        viewport = {"width": size[0], "height": size[1]}
        contexts.append(browser.new_context(viewport=viewport, **device))
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        watch(page, url)
        page.goto(f"{url}?{query}")
        reach(page, state)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
