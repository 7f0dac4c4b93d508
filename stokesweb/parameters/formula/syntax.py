"""From text to a parse tree, against a fixed list of names. Nothing is ever executed.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}      a bare power is an implied product
signed  = ("+" | "-") signed | power
power   = atom ["^" signed]
atom    = number | "x" | "pi" | "e" | function "(" sum ")" | "(" sum ")"
"""

import math
import re
from collections.abc import Callable

import numpy as np

from stokesweb.errors import BadValueError, quote
from stokesweb.parameters.formula.tree import FUNCTIONS, Node, evaluate
from stokesweb.parameters.kinds import read_number

MAX_LENGTH = 500
MAX_DEPTH = 30
MAX_EXPONENT = 50
_LARGEST = 1e100

_CONSTANTS = {"pi": math.pi, "e": math.e}
_ALIASES = {"ln": "log", "arctan": "atan", "arcsinh": "asinh", "**": "^"}
_SIGNS = str.maketrans(
    dict.fromkeys("−‐‑‒–﹣－", "-") | dict.fromkeys("×·⋅", "*") | {"÷": "/", "π": "pi", "√": "sqrt"}
)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NAMES = sorted([*FUNCTIONS, *_CONSTANTS, *filter(str.isalpha, _ALIASES), "x"], key=len)[::-1]
_NAME = re.compile("|".join(_NAMES))
_TOKEN = re.compile(r"(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|[a-z_]+|\*\*|\S", re.ASCII)
_END = "the end"


def parse(text: str) -> Node:
    """The tree of a formula in x. Raises `BadValueError`."""
    if len(text) > MAX_LENGTH:
        raise BadValueError(f"has {len(text)} characters")
    return _Parser(_tokens(text)).whole()


def _tokens(text: str) -> list[str]:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda run: f"^{run[0].translate(_RAISED)} ", text)
    tokens: list[str] = []
    for token in _TOKEN.findall(" ".join(text.translate(_SIGNS).lower().split())):
        names = _NAME.findall(token) if token.isalpha() else [token]
        if "".join(names) != token:
            why = "is not analytic" if token == "abs" else "is not a known name"
            raise BadValueError(f"holds {quote(token)}, which {why}")
        tokens += [_ALIASES.get(name, name) for name in names]
    return tokens


def _is_number(token: str) -> bool:
    return token.isascii() and token.lstrip(".,")[:1].isdigit()


def _build(op: str, *args: Node) -> Node:
    """A node. What is constant is worked out here, in floats, so that a runaway stops at once."""
    node = Node(op, args)
    if any((part.args[0] if part.op == "over" else part).value is None for part in args):
        return node
    with np.errstate(all="ignore"):
        value = evaluate(node, None)
    if not abs(value) < _LARGEST:
        raise BadValueError("holds a constant that is too large or undefined")
    if abs(value.imag) > 1e-15 * abs(value.real):
        raise BadValueError("holds a constant that is not real")
    return node._replace(value=float(value.real))


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._rest = [_END, *reversed(tokens)]
        self._depth = 0

    def whole(self) -> Node:
        tree = self._sum()
        self._expect(_END, "an operator")
        return tree

    def _take(self, *tokens: str) -> str | None:
        return self._rest.pop() if self._rest[-1] in tokens else None

    def _expect(self, token: str, wanted: str) -> None:
        if not self._take(token):
            raise self._misplaced(wanted)

    def _misplaced(self, wanted: str) -> BadValueError:
        found = "ends" if self._rest[-1] == _END else f"has {quote(self._rest[-1])}"
        return BadValueError(f"{found} where {wanted} should be")

    def _nested(self, rule: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise BadValueError("is nested too deeply")
        node = rule()
        self._depth -= 1
        return node

    def _sum(self) -> Node:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign == "+" else _build("minus", self._product()))
        return _build("sum", *terms) if terms[1:] else terms[0]

    def _product(self) -> Node:
        parts = [self._signed()]
        while self._rest[-1] in ("*", "/", "(", *_NAMES):
            divides = self._take("*", "/") == "/"
            part = self._signed()
            if divides and part.value == 0:
                raise BadValueError("divides by zero")
            parts.append(Node("over", (part,)) if divides else part)
        return _build("product", *parts) if parts[1:] else parts[0]

    def _signed(self) -> Node:
        if sign := self._take("+", "-"):
            node = self._nested(self._signed)
            return node if sign == "+" else _build("minus", node)
        base = self._atom()
        if not self._take("^"):
            return base
        exponent = self._nested(self._signed)
        if base.text == "e":
            return _build("exp", exponent)
        if abs(exponent.value or 0) > MAX_EXPONENT:
            raise BadValueError(f"holds a power that is too large (above {MAX_EXPONENT})")
        return _build("power", base, exponent)

    def _atom(self) -> Node:
        if self._take("x"):
            return Node("x")
        if name := self._take(*_CONSTANTS):
            return Node("constant", value=_CONSTANTS[name], text=name)
        if _is_number(self._rest[-1]):
            return _number(self._rest.pop())
        name = self._take(*FUNCTIONS)
        self._expect("(", f"the bracket after {name}" if name else "a number, x or a function")
        inner = self._nested(self._sum)
        self._expect(")", "an operator or a closing bracket")
        return _build(name, inner) if name else inner


def _number(token: str) -> Node:
    try:
        value = read_number(token)
    except BadValueError as error:
        raise BadValueError(f"holds {quote(token)}, which {error}") from None
    if value >= _LARGEST:
        raise BadValueError(f"holds {quote(token)}, which is too large")
    return Node("number", value=value)
