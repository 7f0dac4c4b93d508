"""Solved queries, shared between the tests."""

from functools import cache

import pytest

import stokesweb


@pytest.fixture(scope="session")
def solved():
    return cache(stokesweb.solve)
