"""One table of parameters, and the one parser that serves controls, links and the CLI."""

from stokesweb.case.errors import InputError
from stokesweb.case.reader import Case, Draft, draft, parse
from stokesweb.case.table import GEOMETRIES

__all__ = ["GEOMETRIES", "Case", "Draft", "InputError", "draft", "parse"]
