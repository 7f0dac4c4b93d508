"""Stokes lines and surfaces of slow flow past a submerged body, found by complex rays.

The names in ``__all__`` are the public interface. Every submodule is private.
"""

from stokesweb import case as _case
from stokesweb import solvers as _solvers
from stokesweb._version import __version__
from stokesweb.errors import InputError
from stokesweb.records import Result

__all__ = ["InputError", "Result", "__version__", "solve"]


def solve(query: str = "") -> Result:
    """Compute what a query string, or a whole pasted link, describes. Nothing is cached.

    Raises `InputError` if the query cannot be used.
    """
    return _solvers.finish(_solvers.stream(_case.parse(query))).result
