"""The methods. Each is a generator of growing snapshots, imported only when it is needed."""

from collections import deque
from collections.abc import Iterator, Sequence
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Protocol

from stokesweb.case import GEOMETRIES, Case, InputError, parse
from stokesweb.case.table import is_plane
from stokesweb.result import Picked, Probe, Result, Snapshot


class Memo(Protocol):
    """Finished results, for a view that builds on another."""

    def get(self, case: Case) -> Result | None: ...

    def put(self, case: Case, result: Result) -> None: ...

    def expect(self, cases: Sequence[Case]) -> None:
        """These will be asked for in order, so other machines may start on them."""


def _module(case: Case) -> ModuleType:
    """The module for a case. It has ``solve(case)``, and may have ``pick(case, result)``.

    One that has ``basis(case)`` builds on that other case's result: ``solve(case, basis)``.
    """
    if is_plane(case["geometry"]):
        name = "plane"
    else:
        name = case["method"] if case["view"] == "rays" else case["view"]
    return import_module(f"{__name__}.{name}")


def stream(case: Case, memo: Memo | None = None) -> Iterator[Snapshot]:
    """Solve a case, yielding all that is known after each stage."""
    module = _module(case)
    if not hasattr(module, "basis"):
        yield from module.solve(case)
        return
    first = module.basis(case)
    basis = memo.get(first) if memo else None
    if basis is None:
        for snapshot in stream(first, memo):
            yield snapshot._replace(fraction=snapshot.fraction / 2)
        basis = snapshot.result
        if memo:
            memo.put(first, basis)
    for snapshot in module.solve(case, basis):
        yield snapshot._replace(fraction=(1 + snapshot.fraction) / 2)


def finish(snapshots: Iterator[Snapshot]) -> Snapshot:
    """Run a solver to its end."""
    return deque(snapshots, maxlen=1)[0]


def pick(case: Case, result: Result) -> Picked | None:
    """The values and rays at the case's ``pick`` point, if it has one. This is quick."""
    module = _module(case)
    if case.values.get("pick") is None or not hasattr(module, "pick"):
        return None
    picked: Picked | None = module.pick(case, result)
    return picked


def probe(case: Case, points: Sequence[Sequence[float]]) -> tuple[Probe, ...]:
    """The waves at points (x, y) of the real surface. Raises `InputError`."""
    if is_plane(case["geometry"]):
        allowed = ", ".join(name for name in GEOMETRIES if not is_plane(name))
        problem = f"geometry = {case['geometry']} has no surface to probe. Allowed: {allowed}."
        raise InputError({"geometry": problem})
    probes: tuple[Probe, ...] = import_module(f"{__name__}.points").probe(case, points)
    return probes


def warm() -> None:
    """Import every method and compile the kernel, so that a forked job starts at once."""
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    finish(stream(parse("families=leading")))
