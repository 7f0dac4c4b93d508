import itertools

import pytest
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
