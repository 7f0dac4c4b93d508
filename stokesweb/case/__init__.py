"""One table of parameters, and the one parser that serves controls, links and the CLI."""

from stokesweb.case.reader import Case, Draft, draft, parse
from stokesweb.case.table import GEOMETRIES
from stokesweb.errors import InputError

__all__ = ["GEOMETRIES", "Case", "Draft", "InputError", "draft", "parse"]
