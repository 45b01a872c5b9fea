"""Lays a clause out as ``listing`` does: a goal on each line, and branches in indented blocks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import count
from typing import Any, TypeAlias

from ..terms.core import Term, Var, deref, key_of
from ..terms.walk import nodes
from .operators import DEFAULT, Operators
from .shapes import has_functor, is_binary
from .sharing import measure
from .writer import MAX_TEXT, format_term, letter_name, run_together

_BRANCHING = (";", "->", "*->")
_NECKS = (":-", "-->")
_NOT_FACTS = {(":-", 1), ("?-", 1), (":-", 2), ("-->", 2), ("=>", 2), ("end_of_file", 0)}
_DEEPEST = 80  # columns of indentation, beyond which a block stays on one line

Flat: TypeAlias = Callable[[Term, int], str]


def format_clause(term: Term, operators: Operators = DEFAULT, names: dict[str, Var] | None = None) -> str:
    """A clause with its full stop and a newline."""
    term = deref(term)
    written = _variable_names(term, names or {})

    def flat(part: Term, priority: int) -> str:
        priority = 0 if type(deref(part)) is str else priority  # a lone operator takes parentheses
        return format_term(part, operators, spacing=True, priority=priority, names=written)

    usual = all(operators.infix.get(name) == DEFAULT.infix[name] for name in (*_NECKS, *_BRANCHING))
    usual = usual and all(operators.prefix.get(name) == DEFAULT.prefix[name] for name in (":-", "\\+"))
    if not (usual and type(term) is tuple and measure(term).text <= MAX_TEXT):
        text = flat(term, 1200)
    elif is_binary(term, *_NECKS):
        head, body = deref(term[1]), deref(term[2])
        text = flat(head, 1199)
        if term[0] != ":-" or not has_functor(body, "true", 0) or key_of(head) in _NOT_FACTS:
            text += f" {term[0]}\n    {_body(body, 4, flat)}"
    elif has_functor(term, ":-", 1):
        text = f":- {_body(term[1], 3, flat, 1199)}"
    else:
        text = flat(term, 1200)
    return text + " " * run_together(text[-1], ".") + ".\n"


def _body(body: Term, indent: int, flat: Flat, priority: int = 1000) -> str:
    out: list[str] = []
    stack: list[Any] = [(body, indent, priority)]
    while stack:
        task = stack.pop()
        if type(task) is str:
            out.append(task)
            continue
        goal, indent, priority = deref(task[0]), task[1], task[2]
        margin = "\n" + " " * indent
        if is_binary(goal, ",") and priority >= 1000:
            stack += ((goal[2], indent, 1000), "," + margin, (goal[1], indent, 999))
        elif is_binary(goal, ",") and indent < _DEEPEST:
            stack += (margin + ")", (goal, indent + 2, 1000), "( ")
        elif is_binary(goal, *_BRANCHING) and indent < _DEEPEST:
            stack += reversed(["(   ", *_branches(goal, indent + 4, margin), margin + ")"])
        elif has_functor(goal, "\\+", 1):
            stack += ((goal[1], indent + 3, 900), "\\+ ")
        else:
            out.append(flat(goal, priority))
    return "".join(out)


def _branches(goal: Any, indent: int, margin: str) -> list[Any]:
    tasks: list[Any] = []
    while True:
        branch = deref(goal[1]) if is_binary(goal, ";") else goal
        if is_binary(branch, "->", "*->"):
            tasks += ((branch[1], indent, 1000), f"{margin}{branch[0]:4}", (branch[2], indent, 1000))
        else:
            tasks.append((branch, indent, 1000))
        if not is_binary(goal, ";"):
            return tasks
        tasks.append(margin + ";   ")
        goal = deref(goal[2])


def _variable_names(term: Term, given: dict[str, Var]) -> dict[Var, str]:
    """The given names, then ``_`` for a variable that is written once and letters for the rest."""
    names = {deref(variable): name for name, variable in given.items() if type(deref(variable)) is Var}
    parts = list(nodes(term))
    uses = Counter(part for part in parts if type(part) is Var)
    if uses.keys() <= names.keys():
        return names
    # A variable inside a shared subterm is written as often as that subterm is.
    arguments = [deref(child) for part in parts if type(part) is tuple for child in part[1:]]
    entries = Counter(id(child) for child in [term, *arguments] if type(child) is tuple)
    shared = ("", *[part for part in parts if entries[id(part)] > 1])
    uses.update(part for part in nodes(shared) if type(part) is Var)
    letters = (name for name in map(letter_name, count()) if name not in given)
    for variable, times in uses.items():
        if variable not in names:
            names[variable] = "_" if times == 1 else next(letters)
    return names
