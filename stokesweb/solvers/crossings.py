"""A sweep's result, gathered from its parts, and the loci along which crossings move."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from stokesweb.numerics.arrays import Reals
from stokesweb.records import Crossing, Mark, Solution, Table

_TOLD = 5  # warnings: more would bury the plots
_NOISE = 1e-9  # a crossing nearer to 0 than this share of χ is 0 by symmetry


class Swept(NamedTuple):
    """A parameter's key, the values that it takes, and the flow's regime at each."""

    key: str
    values: list[float]
    regimes: list[Hashable]


class Locus(NamedTuple):
    """One line's crossings in consecutive parts, beginning with the part ``start``."""

    start: int
    crossings: list[Crossing]

    @property
    def rows(self) -> slice:
        return slice(self.start, self.start + len(self.crossings))

    @property
    def places(self) -> Reals:
        return np.array([place(crossing) for crossing in self.crossings])


def place(crossing: Crossing) -> float:
    """Where a crossing is, without the round-off about 0 that would fill a plot."""
    return crossing.at if abs(crossing.at) > _NOISE * crossing.chi else 0.0


def _strongest(part: Solution) -> list[Crossing]:
    """The crossing of least χ for each wave of each element. Turning points start no wave."""
    found: dict[tuple[str, int | None], Crossing] = {}
    for crossing in sorted(part.crossings, key=lambda each: float(f"{each.chi:.9g}")):
        if crossing.family != "turning":
            found.setdefault((crossing.family, crossing.element), crossing)
    return list(found.values())


def dominant(part: Solution) -> Crossing | None:
    """The crossing of the largest wave. In 3D only a leading curve is known to start one."""
    active = (each for each in _strongest(part) if each.element is None or each.family == "leading")
    return next(active, None)


def _nearest(marks: Sequence[Mark], x: float, y: float) -> Mark | None:
    return min(marks, key=lambda mark: np.hypot(mark.x - x, mark.y - y), default=None)


def _origin(part: Solution, crossing: Crossing) -> Mark | None:
    """The singular point from which a two-dimensional line starts."""
    lines = (c for c in part.curves if (c.family, c.x[-1]) == (crossing.family, crossing.at))
    return next((_nearest(part.marks, line.x[0], line.y[0]) for line in lines), None)


def _continues(before: Solution, old: Crossing, after: Solution, new: Crossing) -> bool:
    """Whether two crossings are of one line: the same wave, from the same singular point."""
    if (old.family, old.element) != (new.family, new.element):
        return False
    start, end = _origin(before, old), _origin(after, new)
    if start is None or end is None:
        return start is end
    return all(
        _nearest([mark for mark in part.marks if mark.kind == one.kind], one.x, one.y) is other
        for part, one, other in ((after, start, end), (before, end, start))
    )


def loci(swept: Swept, parts: Sequence[Solution]) -> list[Locus]:
    """Runs of crossings that may be joined. A gap, or a change of line, ends one."""
    found: list[Locus] = []
    sides = swept.regimes
    for index, part in enumerate(parts):
        live = [b for b in found if b.rows.stop == index and sides[index - 1] == sides[index]]
        for crossing in _strongest(part):
            same = (
                b for b in live if _continues(parts[index - 1], b.crossings[-1], part, crossing)
            )
            if locus := next(same, None):
                locus.crossings.append(crossing)
            else:
                found.append(Locus(index, [crossing]))
    return found


def _exponents(values: Reals, places: Reals) -> Reals:
    """d log|place| / d log|value| by differences, where neither passes through 0."""
    if len(values) < 2 or not all(
        abs(np.sign(each).sum()) == len(each) for each in (values, places)
    ):
        return np.full(len(values), np.nan)
    return np.asarray(np.gradient(np.log(abs(places)), np.log(abs(values))))


def _table(swept: Swept, parts: Sequence[Solution]) -> Table:
    values = np.array(swept.values[: len(parts)], dtype=float)
    names = ("at", "chi", "residual", "exponent", "branch")
    cells = np.full((len(parts), len(names)), np.nan)
    for number, locus in enumerate(loci(swept, parts), 1):
        exponents = _exponents(values[locus.rows], locus.places)
        for row, (each, slope) in enumerate(zip(locus.crossings, exponents, strict=True)):
            if each is dominant(parts[locus.start + row]):
                cells[locus.start + row] = each.at, each.chi, each.residual, slope, number
    return Table(columns={swept.key: values, **dict(zip(names, cells.T.copy(), strict=True))})


def told_by_value(key: str, warnings: Mapping[float, Iterable[str]]) -> tuple[str, ...]:
    """The warnings at each value of a parameter, each told once with the values concerned."""
    concerned: dict[str, list[float]] = {}
    for value, texts in warnings.items():
        for text in texts:
            concerned.setdefault(text, []).append(value)
    told = [
        text if len(values) == len(warnings) > 1 else f"At {_listed(key, values)}: {text}"
        for text, values in sorted(concerned.items(), key=lambda item: -len(item[1]))
    ]
    more = [f"The sweep's values have {len(told) - _TOLD} more warnings."] if told[_TOLD:] else []
    return (*told[:_TOLD], *more)


def _listed(key: str, values: list[float]) -> str:
    if len(values) > 3:
        return f"{len(values)} values of {key}, from {values[0]:g} to {values[-1]:g}"
    return f"{key} = {', '.join(f'{value:g}' for value in values)}"


def gather(swept: Swept, parts: Sequence[Solution]) -> Solution:
    """The result of a sweep, as far as these parts go. Each part keeps its own warnings too."""
    warnings = {
        value: (*(() if dominant(part) else ["No crossing was found."]), *part.warnings)
        for value, part in zip(swept.values, parts, strict=False)
    }
    return Solution(
        warnings=told_by_value(swept.key, warnings),
        tolerances=parts[0].tolerances,
        tables={"sweep": _table(swept, parts)},
        parts=tuple(parts),
    )
