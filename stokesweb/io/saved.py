"""Opening a saved result for the page."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
import numpy as np

from stokesweb import plotting as figures
from stokesweb.case import Case, parse
from stokesweb.case.elements import merged
from stokesweb.errors import InputError
from stokesweb.records import Result, members, refusal

MAX_BYTES = 2**26

# What a figure raises when a table, a column or a value that it needs is missing.
_LACKING = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)


def reopen(data: bytes) -> tuple[Case, Result]:
    """A saved JSON result that can be drawn, and its case. Raises `InputError`."""
    if len(data) > MAX_BYTES:
        limit = f"Allowed: up to {MAX_BYTES >> 20} MiB, or any size in Python."
        raise InputError({"file": f"The file is too large. {limit}"})
    saved = Result.from_json(data)
    try:
        case, *_ = (parse(member.query) for member in members(saved).values())
    except InputError as error:
        first = next(iter(error.problems.values()))
        raise refusal(f"its query cannot be used: {first}", saved.version) from None
    # Keys that were added after the file was written take their defaults.
    result = msgspec.structs.replace(saved, query=case.query)
    # Only the figures know what each view needs, so the test is to draw it.
    with blaming_the_file(result), np.errstate(all="ignore"):
        for drawing in _drawings(case):
            figures.describe(drawing, result)
    return case, result


@contextmanager
def blaming_the_file(saved: Result) -> Iterator[None]:
    """Turn a failure to use a result that came from a file into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except _LACKING as error:
        raise refusal("it lacks data that its query calls for", saved.version) from error


def _drawings(case: Case) -> list[Case]:
    """The case, once for each element if it shows only one element's data at a time."""
    if "element" not in case.values:
        return [case]
    numbers = range(1, len(merged(case["sources"])) + 1)
    return [Case(case.parameters, {**case.values, "element": number}) for number in numbers]
