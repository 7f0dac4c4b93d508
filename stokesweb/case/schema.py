"""The rows of the parameter table. Controls, links, the CLI and the docs all come from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from stokesweb.parameters.kinds import Kind

Values = Mapping[str, Any]
Group = Literal["body", "view", "method", "display", "pointer"]


@dataclass(frozen=True)
class Parameter:
    """One key of the query string.

    ``group`` places its control: with the ``body``, with the ``view``, folded away with the
    ``method``, or by the plots (``display``). ``pointer`` keys are set by clicking or dragging.
    The last two groups change how a result is drawn, never the result.
    """

    key: str
    symbol: str
    label: str
    help: str
    kind: Kind
    default: Any
    """A value, or a function of the values of the rows above."""
    group: Group
    when: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The row applies only while these choices, from rows above, take one of these names."""
    slider: Callable[[Values], tuple[float, float]] | None = None
    """The span of a slider to show beside the field."""
    anywhere: bool = False
    """The key may be given, and is then kept, even where ``when`` does not hold."""

    @property
    def affects_result(self) -> bool:
        return self.group not in ("display", "pointer")

    def applies(self, values: Values) -> bool:
        return all(values.get(key) in names for key, names in self.when.items())


@dataclass(frozen=True)
class Geometry:
    """A flow that can be chosen. A key may have several rows, if their ``when`` never overlap."""

    name: str
    title: str
    about: str
    parameters: tuple[Parameter, ...]
    check: Callable[[Values], None] | None = None
    """Raises `InputError` for values that are each in range but do not go together."""
