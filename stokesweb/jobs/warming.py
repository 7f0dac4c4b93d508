"""Loading the kernel, and saying so when that means a wait."""

import gc
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

from stokesweb import solvers

log = logging.getLogger(__name__)


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, say: Callable[[str], object]) -> None:
        self._say = say
        self._said = False

    def on_start(self, _event: object) -> None:
        if not self._said:
            self._said = True
            self._say("Compiling the ray kernel for this processor. Later starts will reuse it.")

    def on_end(self, _event: object) -> None:
        """There is nothing to add."""


@contextmanager
def announcing_compilation(say: Callable[[str], object]) -> Iterator[None]:
    """Call ``say`` once if numba starts to compile, rather than to load from its cache."""
    with event.install_listener("numba:compile", _Announcer(say)):
        yield


def warm() -> None:
    """Load the solvers now, before any job is forked."""
    with announcing_compilation(log.info):
        solvers.warm()
    gc.freeze()  # or a collection in a forked process would copy every page that holds an object
