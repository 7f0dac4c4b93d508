import pytest

from stokesweb.records import Solution


class Notebook:
    """A memo that stores JSON, as the real ones do, and records what it is told."""

    def __init__(self):
        self.saved, self.written, self.expected = {}, [], []

    def get(self, case):
        text = self.saved.get(case.query)
        return text and Solution.from_json(text)

    def put(self, case, result):
        self.written.append(case.query)
        self.saved[case.query] = result.to_json()

    def expect(self, cases):
        self.expected.append([case.query for case in cases])


@pytest.fixture
def memo():
    return Notebook()
