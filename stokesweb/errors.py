"""What is raised for input that cannot be used."""

from collections.abc import Mapping

_LONGEST_QUOTE = 60


class InputError(ValueError):
    """Bad input. ``problems`` maps each parameter at fault to a one-line explanation."""

    def __init__(self, problems: Mapping[str, str]) -> None:
        super().__init__(dict(problems))
        self.problems = dict(problems)

    def __str__(self) -> str:
        return " ".join(self.problems.values())


class BadValueError(ValueError):
    """Why one value cannot be read. The caller adds the parameter's name and the text."""


def quote(text: str) -> str:
    """Users' text for a message: one short line, with control characters escaped."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")
