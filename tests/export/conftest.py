from functools import cache

import pytest

import stokesweb

QUERIES = {
    "rays": "families=leading&lines=both",
    "hits": "geometry=linear-source&method=mesh&nodes=21",
    "map": "geometry=sources&view=singulant&grid=16",
    "wake": "geometry=linear-source&view=wake&grid=16",
    "fluid": "geometry=linear-source&view=fluid&grid=16",
    "series": "view=series&terms=12",
    "step": "geometry=step",
    "formula": "geometry=formula&speed=-0.5/(1%2Bx^2)%2B2",
    "sweep": "sweep=delta&points=3&pin=h%3D0.6%26sweep%3Ddelta%26points%3D2",
}
solve = cache(stokesweb.solve)


@pytest.fixture(scope="session", params=QUERIES.values(), ids=QUERIES)
def result(request):
    """One result of each kind."""
    return solve(request.param)


@pytest.fixture(scope="session")
def rays():
    return solve(QUERIES["rays"])
