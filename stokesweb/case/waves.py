"""The parameters of the wake and of the series check."""

from stokesweb.case.schema import Parameter, Values
from stokesweb.errors import InputError
from stokesweb.parameters.kinds import Integer, Number, spell_number

ROWS: tuple[Parameter, ...] = (
    Parameter(
        "cut",
        "y",
        "Cut",
        "The waves are plotted along this line, which must lie in the window.",
        Number(-4e4, 4e4),
        0.0,
        "view",
        {"view": ("wake",)},
    ),
    Parameter(
        "terms",
        "N",
        "Terms",
        "The most terms to compute. The series stops sooner if round-off spoils them.",
        Integer(12, 28),
        24,
        "view",
        {"view": ("series",)},
    ),
)


def check(values: Values) -> None:
    """Raise `InputError` for a cut outside the window."""
    if "cut" in values and abs(values["cut"]) > values["extent"]:
        cut, extent = spell_number(values["cut"]), spell_number(values["extent"])
        allowed = f"Allowed: -{extent} to {extent}, or a larger extent."
        raise InputError({"cut": f"cut = {cut} lies outside the window. {allowed}"})
