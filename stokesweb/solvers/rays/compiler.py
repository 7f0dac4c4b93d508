"""How the kernel is compiled and cached."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

from stokesweb.numerics import lanes
from stokesweb.physics import correction, eikonal, potential

_Function = TypeVar("_Function", bound=Callable[..., Any])
_SOURCES = [
    *sorted(Path(__file__).parent.glob("*.py")),
    *(Path(str(module.__file__)) for module in (lanes, correction, eikonal, potential)),
]


def inline(function: _Function) -> _Function:
    """Let compiled code call this function. It stays an ordinary Python function too."""
    register_jitable(forceinline=True, error_model="numpy")(function)
    return function


def separate(function: _Function) -> _Function:
    """Like `inline`, for a function that is too large to be copied into its caller."""
    register_jitable(error_model="numpy")(function)
    return function


def compiled(function: _Function) -> _Function:
    """Compile an entry point, and cache it on disk.

    Numba notices changes only in the function's own file. It names the cache after the
    function, so a digest of all the kernel's sources in that name keeps stale code out.
    """
    digest = sha256(b"".join(path.read_bytes() for path in _SOURCES)).hexdigest()
    function.__qualname__ += f"_{digest[:12]}"
    return cast(_Function, njit(cache=True, nogil=True, error_model="numpy")(function))


for _equation in (potential.element_flow, eikonal.ray_direction, correction.correction_along):
    inline(_equation)
