"""Telling a user who waits what is being done."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from stokesweb.records import Snapshot


def watched(snapshots: Iterator[Snapshot]) -> Iterator[Snapshot]:
    """The same snapshots, under a progress bar on stderr or in a notebook."""
    from tqdm import tqdm  # type: ignore[import-untyped]

    shape = "{percentage:3.0f}% |{bar:24}| {desc}"
    with (
        tqdm(total=1.0, bar_format=shape, leave=False) as bar,
        announcing_compilation(bar.set_description_str),
    ):
        for snapshot in snapshots:
            bar.n = snapshot.fraction
            bar.set_description_str(snapshot.doing)
            yield snapshot


@contextmanager
def announcing_compilation(say: Callable[[str], object]) -> Iterator[None]:
    """Call ``say`` once if numba starts to compile, rather than to load from its cache."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _event: object) -> None:
            if not self.said:
                self.said = True
                say("Compiling the ray kernel for this processor. Later starts will reuse it.")

        def on_end(self, _event: object) -> None:
            """There is nothing to add."""

    with event.install_listener("numba:compile", Announcer()):
        yield
