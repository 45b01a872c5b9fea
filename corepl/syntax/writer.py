"""Writes terms as SWI-Prolog does, in text that reads back.

The work to do is kept on a stack: strings are text that is ready, and tuples are terms to write. A
space goes between two tokens only where they would otherwise run together.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Any

from ..errors import LimitReached
from ..terms.core import CONS, NIL, Key, String, Term, Var, deref, make_list
from ..terms.effort import spend
from ..terms.order import age
from ..terms.rational import minimal_graph
from .literals import format_atom, format_number, is_symbol, quote
from .operators import DEFAULT, Operator, Operators
from .shapes import has_functor
from .sharing import measure, pieces, postorder
from .tokens import is_variable

__all__ = ["format_atom", "format_indicator", "format_number", "format_term"]

MAX_TEXT = 50_000_000
"""The most characters that one term may take."""

_UNMEASURED = 5_000  # characters written before the term is tested for cycles and size
_SHORTENED = 1_000_000  # characters at which a term that only max_depth bounds is cut
_ARGUMENT = 999

# A task is (role, term, priority, depth) for a term, an operand or the rest of a list after an
# element, and (role, text) for an operator.
_TERM, _OPERAND, _REST, _INFIX, _PREFIX = range(5)


def format_term(
    term: Term,
    operators: Operators | None = None,
    *,
    quoted: bool = True,
    ignore_ops: bool = False,
    numbervars: bool = False,
    spacing: bool = False,
    priority: int = 1200,
    names: dict[Var, str] | None = None,
    max_depth: int = 0,
    max_length: int = 0,
) -> str:
    """The text of a term. Below priority 999 it is an operand, so a lone operator is in parentheses.

    ``max_depth`` bounds the nesting and the elements shown of a list, and ``max_length`` the characters
    before the open brackets are closed; what is left out shows as ``...``. With neither, a circular term
    is written as ``@(Term, Equations)``.
    """
    names = {} if names is None else names
    writer = _Writer(operators or DEFAULT, names, quoted, ignore_ops, numbervars, spacing, max_depth)
    text, whole = writer.write(term, priority, max_length or _UNMEASURED)
    spend(4 * len(text))
    if whole or max_length:
        return text
    if not max_depth:
        size = measure(term).text
        if size == math.inf:
            term, writer.names = _with_equations(term, writer.names)
            size = measure(term).text
        if size > MAX_TEXT:
            raise LimitReached(
                "size",
                f"the text of this term would exceed {MAX_TEXT:,} characters",
                "write_term/2 with max_depth(10) writes its top",
            )
    text, _ = writer.write(term, priority, _SHORTENED if max_depth else math.inf)
    spend(len(text))
    return text


def format_indicator(key: Key) -> str:
    return format_term(("/", *key))


def numbered_name(stem: str, number: int) -> str:
    """X3, or X1_3 where the stem ends in a digit."""
    return f"{stem}{'_' if stem[-1].isdigit() else ''}{number}"


def letter_name(number: int) -> str:
    """A, B, ... Z, A1, B1, ..."""
    return f"{chr(ord('A') + number % 26)}{format_number(number // 26) if number >= 26 else ''}"


def _with_equations(term: Term, names: dict[Var, str]) -> tuple[Term, dict[Var, str]]:
    """A finite ``@(Term, Equations)`` for a circular term, and the names with those of its cycles."""
    graph = minimal_graph([term])
    order, knots = postorder(graph, graph.roots, ())
    stand_ins = {node: Var() for node in knots}
    built, root = pieces(graph, order, stand_ins), graph.roots[0]
    equations = make_list(("=", stand_ins[node], built[node]) for node in knots)
    taken = set(names.values())
    fresh = (name for number in count(1) if (name := f"S_{number}") not in taken)
    cycles = dict(zip(stand_ins.values(), fresh, strict=False))
    return ("@", stand_ins.get(root) or built[root], equations), names | cycles


@lru_cache(maxsize=4096)
def run_together(last: str, first: str) -> bool:
    """Whether a token that ends in one character needs a space before one that starts with the other."""
    if last.isalnum() or last == "_" or (last > "~" and not is_symbol(last)):
        return first.isalnum() or first == "_" or (first == "'" and last.isdigit())
    return last == first if last in "'\"" else is_symbol(last) and is_symbol(first)


@dataclass(slots=True)
class _Writer:
    operators: Operators
    names: dict[Var, str]
    quoted: bool
    ignore_ops: bool
    numbervars: bool
    spacing: bool
    max_depth: int

    def write(self, term: Term, priority: int, budget: float) -> tuple[str, bool]:
        """The text, cut short when it reaches the budget of characters, and whether it is whole."""
        out: list[str] = []
        stack: list[Any] = [(_OPERAND if priority < _ARGUMENT else _TERM, term, priority, 1)]
        last, unbounded = " ", budget == math.inf
        spaced_from = ""  # the characters that may not touch the last token, besides those that join it
        steps = budget  # an endless descent into left operands writes nothing, so steps count too
        while stack:
            task = stack.pop()
            if type(task) is str:
                role, text = _TERM, task
            elif (budget <= 0 or steps <= 0) and not _ends_list(task):
                return _cut_short(out, [*stack, task]), False
            elif (role := task[0]) >= _INFIX:
                text = task[1]
            else:
                steps -= 1
                text = self._rest(task, stack, unbounded) if role == _REST else self._start(task, stack)
                if len(text) > max(budget, 0) + 3:
                    out.append(" " * run_together(last, text[0]) + text[: int(budget)])
                    return _cut_short(out, [*stack, task]), False
            if not text:
                continue
            first = text[0]
            if first in spaced_from or (first not in ",)]" and run_together(last, first)):
                text = f" {text} " if role == _INFIX else " " + text
            if role == _PREFIX:
                spaced_from = "({0123456789" if task[1] == "-" else "({"
            else:
                spaced_from = "{" if role == _INFIX and text[-1].isalnum() else ""
            out.append(text)
            last = text[-1]
            budget -= len(text)
        return "".join(out), True

    def _atom(self, name: str) -> str:
        return format_atom(name) if self.quoted else name

    def _leaf(self, term: Any) -> str:
        kind = type(term)
        if kind is str:
            return self._atom(term)
        if kind is String:
            return quote(term.text, '"') if self.quoted else term.text
        if kind is not Var:
            return format_number(term)
        try:
            return self.names[term]  # the mapping may make names up as they are asked for
        except KeyError:
            return f"_G{age(term)}"

    def _start(self, task: tuple[int, Any, int, int], stack: list[Any]) -> str:
        """The first token of a term. The rest of it goes on the stack."""
        role, term, priority, depth = task
        term = deref(term)
        if 0 < self.max_depth < depth:
            return "..."
        if type(term) is not tuple:
            embraced = role == _OPERAND and type(term) is str and self.operators.is_operator(term)
            return f"({self._leaf(term)})" if embraced else self._leaf(term)
        name, arity = term[0], len(term) - 1
        depth += 1
        if arity == 2 and name == CONS:
            stack += ("]", (_REST, term[2], _ARGUMENT, depth), (_TERM, term[1], _ARGUMENT, depth))
            return "["
        if arity == 1 and name == "$VAR" and self.numbervars and (text := _numbered(deref(term[1]))):
            return text
        if arity == 1 and name == "{}":
            stack += ("}", (_TERM, term[1], 1200, depth))
            return "{"
        if op := self._operator(term):
            tasks = self._operation(term, op, depth)
            stack += tasks if op.priority <= priority else [")", *tasks]
            return "" if op.priority <= priority else "("
        comma = ", " if self.spacing else ","
        stack.append(")")
        for position in range(arity, 1, -1):
            stack += ((_TERM, term[position], _ARGUMENT, depth), comma)
        if arity:
            stack.append((_TERM, term[1], _ARGUMENT, depth))
        return self._atom(name) + "("

    def _operator(self, term: Any) -> Operator | None:
        """The operator in which a dereferenced term is written, if any."""
        if type(term) is not tuple or self.ignore_ops or term[0] in self.operators.tentative:
            return None
        if len(term) == 2:
            return self.operators.prefix.get(term[0]) or self.operators.postfix.get(term[0])
        return self.operators.infix.get(term[0]) if len(term) == 3 else None

    def _operation(self, term: Any, op: Operator, depth: int) -> list[Any]:
        """The tasks for an operator and its operands, from last to first."""
        name = term[0]
        left = (_OPERAND, term[1], op.left, depth)
        if op.kind[-1] == "f":
            return [self._atom(name), left]
        # Where two operators of one priority could each take the other in, the reader leans left.
        inner = self._operator(deref(term[-1])) if op.kind[-1] == "y" else None
        leans_left = inner is not None and inner.kind[0] == "y"
        right = (_OPERAND, term[-1], op.right - leans_left, depth)
        if op.kind[0] == "f":
            return [right, (_PREFIX, self._atom(name))]
        return [right, name + " " * self.spacing if name in (",", "|") else (_INFIX, self._atom(name)), left]

    def _rest(self, task: tuple[int, Any, int, int], stack: list[Any], unbounded: bool) -> str:
        """What follows an element of a list. With nothing to bound, a run of leaves goes at once."""
        _, cell, _, depth = task
        cell, comma = deref(cell), ", " if self.spacing else ","
        run: list[str] = []
        while type(cell) is tuple and len(cell) == 3 and cell[0] == CONS:
            if 0 < self.max_depth <= depth:
                return "|..."
            element = deref(cell[1])
            if type(element) is tuple or not unbounded:
                stack += ((_REST, cell[2], _ARGUMENT, depth + 1), (_TERM, element, _ARGUMENT, depth + 1))
                return "".join(run) + comma
            run += (comma, self._leaf(element))
            cell = deref(cell[2])
        if type(cell) is str and cell == NIL:
            return "".join(run)
        stack.append((_TERM, cell, _ARGUMENT, depth))
        return "".join(run) + "|"


def _numbered(label: Any) -> str | None:
    """What ``'$VAR'(Label)`` is written as, if anything."""
    if type(label) is int:
        return letter_name(label) if label >= 0 else f"S_{format_number(-label)}"
    return label if type(label) is str and label.isidentifier() and is_variable(label) else None


def _ends_list(task: Any) -> bool:
    return task[0] == _REST and has_functor(deref(task[1]), NIL, 0)


def _cut_short(out: list[str], stack: list[Any]) -> str:
    """Close the open brackets, with dots in each for what is left out of it."""
    dots = "|..." if stack[-1][0] == _REST else "..."
    for task in reversed(stack):
        if type(task) is not str:
            dots = dots or ("" if _ends_list(task) else "|..." if task[0] == _REST else " ...")
        elif task in (")", "]", "}"):
            out += (dots, task)
            dots = ""
        else:
            dots = dots or task + "..."
    return "".join(out) + dots
