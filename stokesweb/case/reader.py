"""From text to a checked `Case`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from stokesweb.case import pin, sweep
from stokesweb.case.query import join, split
from stokesweb.case.schema import Parameter
from stokesweb.case.table import GEOMETRIES, GEOMETRY, KEYS
from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.parameters.kinds import spell_number


@dataclass(frozen=True)
class Case:
    """A complete, valid request: the rows that apply, and a value for each."""

    parameters: tuple[Parameter, ...]
    values: Mapping[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def query(self) -> str:
        """The canonical query: every value that affects the result, spelt out."""
        return self._spell(row for row in self.parameters if row.affects_result)

    @property
    def link(self) -> str:
        """The canonical query, and how the result is drawn."""
        return self._spell(self.parameters)

    @property
    def body_keys(self) -> list[str]:
        """The keys that describe the flow itself."""
        return [row.key for row in self.parameters if row.group == "body"]

    @property
    def unpinned(self) -> "Case":
        """The same case with no pin."""
        return Case(self.parameters, {**self.values, "pin": None})

    def part(self, value: float) -> "Case":
        """The single case that a sweep solves at one value of its parameter."""
        return self.derive([*self.body_keys, *sweep.SHARED], **{self["sweep"]: spell_number(value)})

    def derive(self, keep: Iterable[str], **texts: str) -> "Case":
        """A related case: the values of the keys in ``keep``, ``texts``, and defaults."""
        kept = dict(split(self.link))
        return parse(join({key: kept[key] for key in keep if key in kept} | texts))

    def _spell(self, rows: Iterable[Parameter]) -> str:
        given = (row for row in rows if self[row.key] is not None)
        return join({row.key: row.kind.spell(self[row.key]) for row in given})


@dataclass
class Draft:
    """A query read as far as it can be, so that a form can show it with its faults."""

    parameters: list[Parameter] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    """What each field shows: the canonical text if the value is good, else what was typed."""
    problems: dict[str, str] = field(default_factory=dict)
    """By key. A key with no row in ``parameters`` is unknown or does not apply."""

    def case(self) -> Case:
        if self.problems:
            raise InputError(self.problems)
        return Case(tuple(self.parameters), self.values)


def parse(query: str) -> Case:
    """Read a query string or a pasted link. Raises `InputError`."""
    return draft(query).case()


PIN = Parameter(
    "pin", "", "Pinned case", "Another case, drawn over this one.", pin.Pinned(parse), None, "view"
)


def draft(query: str) -> Draft:
    """Read a query string or a pasted link, collecting every fault."""
    form = Draft()
    given: dict[str, list[str]] = {}
    try:
        for key, text in split(query):
            given.setdefault(key, []).append(text)
    except InputError as error:
        form.problems |= error.problems

    _fill(form, GEOMETRY, given)
    if "geometry" in form.problems:
        return form
    geometry = GEOMETRIES[form.values["geometry"]]
    if "sweep" in given and any(row.key == "sweep" for row in geometry.parameters):
        given.setdefault("view", ["sweep"])
    for row in (*geometry.parameters, PIN):
        if row.applies(form.values) or (row.anywhere and row.key in given):
            _fill(form, row, given)
    for key, texts in given.items():
        if key not in form.texts and (problem := _stray(form, key, texts[0])):
            form.problems[key] = problem
    if not form.problems:
        try:
            _check(form.case())
        except InputError as error:
            form.problems |= error.problems
    return form


def _check(case: Case) -> None:
    """Raise `InputError` for values that are each in range but do not go together."""
    if "sweep" in case.values:
        sweep.check(case.values, case.part)
    elif check := GEOMETRIES[case["geometry"]].check:
        check(case.values)
    pin.check(case.values)


def _fill(form: Draft, row: Parameter, given: Mapping[str, list[str]]) -> None:
    form.parameters.append(row)
    form.texts[row.key] = given.get(row.key, [""])[0]
    if row.key in given:
        try:
            value = _read(row, given[row.key])
        except InputError as error:
            form.problems |= error.problems
            return
    elif not callable(row.default):
        value = row.default
    elif form.problems:
        return  # the default may depend on a value that could not be read
    else:
        value = row.default(form.values)
    form.values[row.key] = value
    form.texts[row.key] = row.kind.spell(value)


def _read(row: Parameter, texts: list[str]) -> Any:
    values = []
    for text in texts:
        try:
            values.append(row.kind.read(text))
        except BadValueError as error:
            message = f"{row.key} = {quote(text)} {error}. Allowed: {row.kind.allowed}."
            if elsewhere := _takers(row.key, text.strip().lower()):
                message += f" It is offered with {elsewhere}."
            raise InputError({row.key: message}) from None
        if values[-1] != values[0]:
            both = f"{quote(texts[0])} and {quote(text)}"
            raise InputError({row.key: f"{row.key} is ambiguous: it is given as {both}. Keep one."})
    return values[0]


def _stray(form: Draft, key: str, text: str) -> str | None:
    """Why a key has no row. None if that only follows from a fault already reported."""
    geometry = GEOMETRIES[form.values["geometry"]]
    if key not in KEYS:
        nearest = (
            [row.key for row in geometry.parameters if row.symbol and row.symbol.lower() == key]
            or get_close_matches(key[:40], list(form.texts), 1)
            or get_close_matches(key[:40], sorted(KEYS), 1, cutoff=0)
        )
        return f"{quote(key)} is not a known key. Did you mean {nearest[0]}?"
    start = f"{key} = {quote(text)} does not apply"
    rows = [row for row in geometry.parameters if row.key == key]
    if not rows:
        return f"{start} to geometry={geometry.name}. It needs {_takers(key)}."
    if any(choice in form.problems for row in rows for choice in row.when):
        return None
    return f"{start} here. It needs {', or '.join(_needs(form, row) for row in rows)}."


def _needs(form: Draft, row: Parameter) -> str:
    """What a row depends on, or else what that choice depends on, if it is itself absent."""
    rows = GEOMETRIES[form.values["geometry"]].parameters
    absent = (each for each in rows if each.key in row.when and each.key not in form.values)
    when = {key: names for each in (*absent, row) for key, names in each.when.items()}
    return " and ".join(f"{choice}={' or '.join(names)}" for choice, names in when.items())


def _takers(key: str, choice: str | None = None) -> str:
    """The geometries that have a key, or that offer a choice for it. Empty if there are none."""
    names = [
        name
        for name, geometry in GEOMETRIES.items()
        if any(
            row.key == key and (choice is None or choice in getattr(row.kind, "options", ()))
            for row in geometry.parameters
        )
    ]
    return f"geometry={' or '.join(names)}" if names else ""
