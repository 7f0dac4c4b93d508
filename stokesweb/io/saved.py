"""Opening a saved result for the page."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import msgspec
import numpy as np

from stokesweb import plotting
from stokesweb.cases import Case, parse
from stokesweb.errors import InputError
from stokesweb.geometries.submerged import Submerged
from stokesweb.records import Solution, members, refusal
from stokesweb.views import Singulant

MAX_BYTES = 2**26

# What a figure raises when a table, a column or a value that it needs is missing.
_LACKING = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)


def reopen(data: bytes) -> tuple[Case, Solution]:
    """A saved JSON result that can be drawn, and its case. Raises `InputError`."""
    if len(data) > MAX_BYTES:
        limit = f"Allowed: up to {MAX_BYTES >> 20} MiB, or any size in Python."
        raise InputError({"file": f"The file is too large. {limit}"})
    saved = Solution.from_json(data)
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
            plotting.describe(drawing, result)
    return case, result


@contextmanager
def blaming_the_file(saved: Solution) -> Iterator[None]:
    """Turn a failure to use a result that came from a file into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except _LACKING as error:
        raise refusal("it lacks data that its query calls for", saved.version) from error


def _drawings(case: Case) -> list[Case]:
    """The case, once for each element if it shows only one element's data at a time."""
    if not (isinstance(case.geometry, Submerged) and isinstance(case.view, Singulant)):
        return [case]
    numbers = range(1, len(case.geometry.elements) + 1)
    return [replace(case, view=replace(case.view, element=number)) for number in numbers]
