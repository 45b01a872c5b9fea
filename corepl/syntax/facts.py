"""The fastest way through a table of ground facts, one to a line, such as ``moves(s1,[a0-s2,a1-s3]).``

Such lines differ only in their constants. What is left without those is the line's form. A form is parsed
once, and becomes a function that puts constants in their places.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from sys import intern
from typing import Any

from ..terms.core import Compound, Term, Var
from .operators import Operators
from .shortcut import build

MAX_CONSTANTS = 150  # in one fact
MAX_FORMS = 2_000

_LINE = re.compile(r"([a-z]\w*+\([^\n\0]{1,4000}\))\.[ \r]*+\n", re.ASCII)
_CONSTANT = re.compile(
    r"""( \b[a-z]\w*+ | (?: (?<=[(,\[])- | (?<=,\ )- | \b ) [0-9]{1,99}+ (?:\.[0-9]{1,99}+)?+ | '[^'\\]*+' )
        (?![\w('])""",
    re.ASCII | re.VERBOSE,
)
# A zero stands for a constant. An operator stands between two operands, so it cannot be a sign.
_FORM = re.compile(
    r"(?:[a-z]\w*+\(|[][(),| \0]|(?:(?<=[])\0])|(?<=[])\0] ))[-+*/:=](?= ?[a-z([\0]))*+", re.ASCII
)

Maker = Callable[..., Compound]


class _Constants(dict[str, Term]):
    """The value of each token. An operator's name has none, since it might be read as the operator."""

    def __init__(self, operators: Operators) -> None:
        super().__init__()
        self._operators = {name for _, _, name in operators.entries()}

    def __missing__(self, token: str) -> Term:
        value: Term
        if token[0] in "-0123456789":
            value = float(token) if "." in token else int(token)
        elif (value := intern(token.strip("'"))) in self._operators:
            raise KeyError(token)
        self[token] = value
        return value


class FactReader:
    """Serves for as long as the operators stay as they are."""

    def __init__(self, operators: Operators) -> None:
        self._operators = operators
        self._value_of = _Constants(operators).__getitem__
        self._makers: dict[str, Maker | None] = {}
        self._seen: set[str] = set()

    def read(self, text: str, offset: int) -> tuple[list[Compound], int]:
        """The facts of one predicate on the lines from an offset on, and the offset after the last line."""
        facts: list[Compound] = []
        makers, value_of = self._makers, self._value_of
        while line := _LINE.match(text, offset):
            parts = _CONSTANT.split(line[1])
            form = "\0".join(parts[::2])
            make = makers.get(form) or self._learn(form)
            if make is None:
                break
            try:
                fact = make(*map(value_of, parts[1::2]))
            except KeyError:
                break
            if facts and (fact[0] != facts[0][0] or len(fact) != len(facts[0])):
                break
            facts.append(fact)
            offset = line.end()
        return facts, offset

    def _learn(self, form: str) -> Maker | None:
        """A form is worth a function when it comes a second time."""
        if form not in self._seen:
            if len(self._seen) < MAX_FORMS:
                self._seen.add(form)
        elif form not in self._makers:
            self._makers[form] = _maker(form, self._operators)
        return self._makers.get(form)


def _maker(form: str, operators: Operators) -> Maker | None:
    first, *others = form.split("\0")
    if len(others) > MAX_CONSTANTS or not _FORM.fullmatch(form):
        return None
    parsed: Any = build(first + "".join(f" C{i} {part}" for i, part in enumerate(others)), operators, "codes")
    if parsed is None or not form.startswith(f"{parsed[0][0]}("):
        return None
    # The code holds none of the file's text: names are looked up in ``fixed``.
    fixed: list[Any] = []
    written = {variable: name for name, variable in parsed[1].items()}
    lines, stack = [], [("fact", parsed[0])]
    while stack:
        target, node = stack.pop()
        arguments = []
        for part in node:
            if type(part) is tuple:
                arguments.append(f"t{len(fixed)}")
                stack.append((arguments[-1], part))
            else:
                arguments.append(written[part] if type(part) is Var else f"fixed[{len(fixed)}]")
            fixed.append(part)
        lines.append(f"    {target} = ({', '.join(arguments)},)\n")
    scope: dict[str, Any] = {"fixed": fixed}
    exec(f"def make({', '.join(parsed[1])}):\n{''.join(reversed(lines))}    return fact", scope)
    return scope["make"]
