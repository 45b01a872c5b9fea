"""The predicates that a command's argument names."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ...api.catalog import PredicateInfo
from ...errors import ParseError, UsageError
from .registry import nearest

if TYPE_CHECKING:
    from ..toplevel import Shell


def name_and_arity(shell: Shell, argument: str) -> tuple[str, int | None]:
    """``NAME``, ``NAME/ARITY``, or ``NAME//ARITY`` for a grammar rule. A goal stands for its predicate."""
    indicator = re.fullmatch(r"(.+?)\s*(//?)\s*([0-9]{1,9})", argument)
    text = indicator[1] if indicator else argument
    arity = int(indicator[3]) + 2 * (indicator[2] == "//") if indicator else None
    try:
        term = shell.session.parse(text)
    except ParseError:
        return text, arity
    return term.name or text, len(term.args) if term.args else arity


def chosen_predicates(shell: Shell, argument: str) -> list[PredicateInfo]:
    name, arity = name_and_arity(shell, argument)
    every = shell.session.predicates()
    chosen = [info for info in every if info.name == name and arity in (None, info.arity)]
    if chosen:
        return chosen
    if any(shell.session.defines(name, n) for n in (range(10) if arity is None else [arity])):
        raise UsageError(f"{argument} is built in, and no part of the program; see :help {argument}")
    others = [str(info) for info in every if info.name == name]
    advice = f"; there is {', '.join(others)}" if others else nearest(name, {info.name: 0 for info in every})
    raise UsageError(f"the program has no predicate {argument}{advice}")
