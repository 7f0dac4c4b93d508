"""From text to a checked `Case`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from stokesweb.cases import keys
from stokesweb.cases.case import Case, Extras, geometry_parameter, view_parameter
from stokesweb.cases.query import split
from stokesweb.errors import BadValueError, InputError, quote
from stokesweb.geometries import GEOMETRIES
from stokesweb.geometries.geometry import Geometry
from stokesweb.parameters.fields import Group, Parameter, Parameterised, declared
from stokesweb.parameters.kinds import Kind
from stokesweb.views import Drag, Sweep, View, views_of

Owner = TypeVar("Owner", bound=Parameterised)


class _Pin(Kind):
    """Another case's query or link."""

    def read(self, text: str) -> Case:
        try:
            if any(key == "pin" and inner.strip() for key, inner in split(text)):
                raise BadValueError("holds another pin")
            return parse(parse(text).query)  # how it was drawn does not matter
        except InputError as error:
            raise BadValueError(f"is not a valid case ({str(error).rstrip('.')})") from None

    def spell(self, value: Case) -> str:
        return value.query

    @property
    def allowed(self) -> str:
        return "the query of another case, with no pin of its own and with & written as %26"


PIN = Parameter(
    "Pinned case", _Pin(), key="pin", help="Another case, drawn over this one.", group=Group.VIEW
)


@dataclass
class Draft:
    """A query read as far as it can be, so that a form can show it with its faults."""

    given: dict[str, list[str]] = field(default_factory=dict)
    geometry: type[Geometry] | None = None
    parameters: list[Parameter] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    """What each field shows: the canonical text if the value is good, else what was typed."""
    at_default: set[str] = field(default_factory=set)
    problems: dict[str, str] = field(default_factory=dict)
    """By key. A key with no row in ``parameters`` is unknown or does not apply."""
    case: Case | None = None
    """None if there are problems."""

    def fill(self, row: Parameter, *owners: object) -> Any:
        """Read a parameter or take its default. Its value, or None if it has none."""
        self.parameters.append(row)
        self.texts[row.key] = self.given.get(row.key, [""])[0]
        try:
            # A default may follow a value that could not be read.
            default = None if row.follows and self.problems else row.default_for(*owners)
            value = _read(row, self.given[row.key]) if row.key in self.given else default
        except InputError as error:
            self.problems |= error.problems
            return None
        if value is not None or not row.follows:
            self.values[row.key], self.texts[row.key] = value, row.spell(value)
            if value == default or (None not in (value, default) and row.kind.same(value, default)):
                self.at_default.add(row.key)
        return value

    def build(self, owner: type[Owner], rows: Iterable[Parameter], *before: object) -> Owner:
        """An unchecked instance from those of these rows that apply."""
        values: dict[str, Any] = {}
        for row in rows:
            is_wanted = not row.hidden or row.key in self.given
            if is_wanted and (not row.methods or values.get("method") in row.methods):
                values[row.name] = self.fill(row, *before, owner.unchecked(**values))
        return owner.unchecked(**values)


def parse(query: str) -> Case:
    """Read a query string or a pasted link. Raises `InputError`."""
    form = draft(query)
    if form.case is None:
        raise InputError(form.problems)
    return form.case


def draft(query: str) -> Draft:
    """Read a query string or a pasted link, collecting every fault."""
    form = Draft()
    try:
        for key, text in split(query):
            form.given.setdefault(key, []).append(text)
    except InputError as error:
        form.problems |= error.problems

    name = form.fill(geometry_parameter())
    form.geometry = kind = next((each for each in GEOMETRIES if each.name == name), None)
    if kind is None:
        return form
    geometry = form.build(kind, declared(kind))
    chosen = _choose_view(form, kind)
    view = form.build(chosen, chosen.parameters(kind), geometry) if chosen else None
    extras = form.build(Extras, Extras.parameters(kind, chosen or views_of(kind)[0]))
    pin = form.fill(PIN)

    for key, (text, *_) in form.given.items():
        if key not in form.texts and (
            problem := keys.stray(key, text, kind, chosen, form.texts, form.problems)
        ):
            form.problems[key] = problem
    if view and not form.problems:
        try:
            form.case = Case(geometry, view, extras, pin)
        except InputError as error:
            form.problems |= error.problems
    return form


def _choose_view(form: Draft, geometry: type[Geometry]) -> type[View] | None:
    named = {
        key: {text.strip().lower() for text in form.given.get(key, ())} for key in ("sweep", "view")
    }
    if (
        named["sweep"] == {"epsilon"}
        and named["view"] <= {"sweep", "drag"}
        and Drag.takes(geometry)
    ):
        del form.given["sweep"]
        form.given["view"] = [Drag.name]
    elif "sweep" in form.given and Sweep.takes(geometry):
        form.given.setdefault("view", [Sweep.name])
    name = form.fill(view_parameter(geometry))
    return next((view for view in views_of(geometry) if view.name == name), None)


def _read(row: Parameter, texts: list[str]) -> Any:
    values = []
    for text in texts:
        try:
            values.append(row.read(text))
        except InputError as error:
            elsewhere = keys.takers(row.key, text.strip().lower())
            hint = f" It is offered with {elsewhere}." if elsewhere else ""
            raise InputError({row.key: f"{error}{hint}"}) from None
        if not row.kind.same(values[-1], values[0]):
            both = f"{quote(texts[0])} and {quote(text)}"
            raise InputError({row.key: f"{row.key} is ambiguous: it is given as {both}. Keep one."})
    return values[0]
