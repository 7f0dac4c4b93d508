"""The methods. Each is a generator of growing snapshots, imported only when it is needed."""

from collections import deque
from collections.abc import Iterator, Sequence
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType
from typing import Protocol

from msgspec.structs import replace

from stokesweb.case import GEOMETRIES, Case, parse
from stokesweb.case.sweep import steps
from stokesweb.case.table import is_plane
from stokesweb.errors import InputError
from stokesweb.records import Picked, Probe, Result, Snapshot
from stokesweb.solvers.sweep import gather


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
    homes = {
        "mesh": "algorithms.mesh",
        "shooting": "algorithms.shooting",
        "series": "series.estimates",
    }
    return import_module(f"{__name__}.{homes.get(name, name)}")


def stream(case: Case, memo: Memo | None = None) -> Iterator[Snapshot]:
    """Solve a case, yielding all that is known after each stage."""
    if case["pin"]:
        return _compare(case, memo)
    if "sweep" in case.values:
        return _sweep(case, memo)
    return _single(case, memo)


def _recall(case: Case, memo: Memo | None) -> Iterator[Snapshot]:
    """Like `stream`, but the memo's result is used if it has one, and is kept if not."""
    if memo and (known := memo.get(case)):
        yield Snapshot(known, 1.0, "Done")
        return
    for snapshot in stream(case, memo):
        yield snapshot
    if memo:
        memo.put(case, snapshot.result)


def _single(case: Case, memo: Memo | None) -> Iterator[Snapshot]:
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


def _outline(result: Result) -> Result:
    """A result without its rays and maps, which are most of its size."""
    tables = result.tables if result.parts else {}
    return replace(result, rays=(), grids={}, tables=tables, quantities={})


def _sweep(case: Case, memo: Memo | None) -> Iterator[Snapshot]:
    cases, parts = [case.part(value) for value in steps(case.values)], []
    if memo:
        memo.expect(cases)
    for done, part in enumerate(cases, 1):
        parts.append(_outline(finish(_recall(part, memo)).result))
        doing = f"Solving value {done + 1} of {len(cases)}" if done < len(cases) else "Done"
        yield Snapshot(gather(case, parts), done / len(cases), doing)


def _compare(case: Case, memo: Memo | None) -> Iterator[Snapshot]:
    """The case's own snapshots, with the pinned result in them as soon as it is known."""
    own, pin = case.unpinned, case["pin"]
    pinned = memo.get(pin) if memo else None

    def both(result: Result) -> Result:
        if result.query != own.query:  # the result that a view builds on
            return result
        return replace(result, query=case.query, pinned=pinned and _outline(pinned))

    share = 1.0 if pinned else 0.5
    for snapshot in _recall(own, memo):
        shown = both(snapshot.result)
        yield Snapshot(shown, share * snapshot.fraction, snapshot.doing)
    if pinned is None:
        for other in _recall(pin, memo):
            yield Snapshot(shown, 0.5 + 0.49 * other.fraction, "Solving the pinned case")
        pinned = other.result
        yield Snapshot(both(snapshot.result), 1.0, "Done")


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
    if "sweep" in case.values:
        problem = f"sweep = {case['sweep']} is many flows. Allowed: a single one to probe."
        raise InputError({"sweep": problem})
    probes: tuple[Probe, ...] = import_module(f"{__name__}.points").probe(case, points)
    return probes


def warm() -> None:
    """Import every method and compile the kernel, so that a forked job starts at once."""
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    finish(stream(parse("families=leading")))
