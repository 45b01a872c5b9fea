"""From the items of a clause to its term: operator precedence, arguments, lists and variables.

Each run of items is read from left to right with a stack of the operators that still wait for their
right operand. Reading a bracket is a generator that yields the reading of each bracket inside it, and
one loop drives them all, so nesting costs no recursion.
"""

from __future__ import annotations

from collections.abc import Generator
from sys import intern
from typing import Any, NamedTuple, TypeAlias

from ..terms.core import NIL, Term, Var, make_list
from ..terms.nesting import run_nested
from .hints import missing_operand, missing_operator, priority_clash, stray_character, unclosed
from .literals import Fault, format_atom, is_symbol, number_value, text_term, unquote
from .operators import Operator, Operators
from .shortcut import build
from .tokens import Item, is_variable

Reading: TypeAlias = Generator[Any, Any, Any]


class _Waiting(NamedTuple):
    name: str
    operator: Operator
    left: Term | None  # None for a prefix operator
    offset: int


class Resolver:
    """Reads one clause. Afterwards ``names`` holds its variables, and ``repeated`` those met twice."""

    def __init__(self, text: str, operators: Operators, double_quotes: str) -> None:
        self.names: dict[str, Var] = {}
        self.repeated: set[str] = set()
        self._text = text
        self._operators = operators
        self._double_quotes = double_quotes

    def resolve(self, items: list[Item]) -> Term:
        terms, _ = run_nested(self._terms(("clause", items, 0, len(self._text) + 1), ""))
        return terms[0]

    def _terms(self, group: Item, separators: str) -> Reading:
        """The terms in a bracket, split at the separators, and the one after a list's bar (or NIL)."""
        items: list[Item] = group[1]
        count, index = len(items), 0
        terms: list[Term] = []
        waiting: list[_Waiting] = []
        in_tail = False
        while True:
            if index == count or items[index][0] == "SEPARATOR":
                raise missing_operand(group, index)
            kind, value, start, end = item = items[index]
            index += 1
            following = items[index] if index < count else None
            touching = following[0] if following is not None and following[2] == end else None
            term: Any = self._name(item)
            if term is None:
                if kind == "(":
                    term = (yield self._terms(item, ""))[0][0]
                elif kind == "[":
                    term = make_list(*(yield self._terms(item, ",|")))
                elif kind == "{":
                    term = ("{}", (yield self._terms(item, ""))[0][0])
                else:
                    term = self._simple(kind, value, start)
            elif following is None:
                pass
            elif touching == "(":
                term = (term, *(yield self._terms(following, ","))[0]) if following[1] else (term,)
                index += 1
            elif touching == "NUMBER" and value == "-":
                term = -number_value(following[1], end)
                index += 1
            elif term in self._operators.prefix and self._applies(term, items, index):
                waiting.append(_Waiting(term, self._operators.prefix[term], None, start))
                continue

            inner: _Waiting | None = None  # the operator at the root of ``term``, if not in parentheses
            while index < count and not (items[index][0] == "SEPARATOR" and items[index][1] in separators):
                step = self._operator(group, index)
                index += 1
                while waiting and waiting[-1].operator.priority <= step.operator.left:
                    term, inner = _apply(waiting[-1], term, inner), waiting.pop()
                if inner and inner.operator.priority > step.operator.left:
                    raise priority_clash(inner.name, step.name, step.offset)
                if len(step.operator.kind) == 3:
                    waiting.append(_Waiting(step.name, step.operator, term, step.offset))
                    break
                term, inner = (step.name, term), step
            else:
                while waiting:
                    term, inner = _apply(waiting[-1], term, inner), waiting.pop()
                if index == count:
                    return (terms, term) if in_tail else ([*terms, term], NIL)
                if in_tail:
                    raise Fault("only one term, the rest of the list, can follow `|`", items[index][2])
                terms.append(term)
                in_tail = items[index][1] == "|"
                index += 1

    def _name(self, item: Item) -> str | None:
        """The atom that the item spells, if it is one."""
        kind, value, start, _ = item
        if kind == "WORD":
            return None if is_variable(value) else intern(value)
        if kind == "SYMBOL":
            if not value.isascii():
                for offset, character in enumerate(value, start):
                    if not is_symbol(character):
                        raise stray_character(character, offset)
            return intern(value)
        if kind == "TEXT":
            return intern(unquote(value, start)) if value[0] == "'" else None
        if not value and kind == "(":
            raise Fault("there is nothing between these parentheses", start)
        return None if value else NIL if kind == "[" else "{}"

    def _simple(self, kind: str, text: str, start: int) -> Term:
        if kind == "NUMBER":
            return number_value(text, start)
        if kind == "TEXT":
            return text_term(unquote(text, start), self._double_quotes if text[0] == '"' else "codes")
        if kind == "LONG_LIST" and (built := build(text, self._operators, self._double_quotes)):
            return built[0]
        if kind == "UNCLOSED":
            raise unclosed(text, start)
        if text == "_":
            return Var()
        if text in self.names:
            self.repeated.add(text)
        else:
            self.names[text] = Var()
        return self.names[text]

    def _applies(self, name: str, items: list[Item], index: int) -> bool:
        """Whether a prefix operator has an operand at the index, or else stands as an atom."""
        operators = self._operators
        if items[index][0] == "SEPARATOR" or (items[index - 1][0] == "TEXT" and format_atom(name) == name):
            return False
        following = self._name(items[index]) or ""
        rival = operators.infix.get(following) or operators.postfix.get(following)
        if rival is None:
            return True
        if name in operators.tentative and not _is_declaration(items, index):
            return False
        binds_outside = rival.left > operators.prefix[name].priority
        if not _operand_at(items, index + 1):
            return not (binds_outside and following in operators.postfix)
        after = items[index + 1]
        touching = after[0] if after[2] == items[index][3] else None
        if following in operators.prefix or touching == "(" or (touching == "NUMBER" and following == "-"):
            return True
        # As in SWI-Prolog, `- = x` compares the atom, and `\+ mod = x` negates a comparison.
        third = self._name(after)
        return not binds_outside and (third in operators.infix or third in operators.postfix)

    def _operator(self, group: Item, index: int) -> _Waiting:
        """The infix or postfix operator that must stand at the index."""
        items: list[Item] = group[1]
        kind, value, start, _ = items[index]
        name = value if kind == "SEPARATOR" else self._name(items[index]) or ""
        infix, postfix = self._operators.infix.get(name), self._operators.postfix.get(name)
        if infix and postfix and _operand_at(items, index + 1):
            after = self._name(items[index + 1])
            if after not in self._operators.infix or after in self._operators.prefix:
                postfix = None
        operator = postfix or infix
        if operator is None or (name == "" and kind != "TEXT"):
            raise missing_operator(self._text, group, index, self._operators)
        return _Waiting(name, operator, None, start)


def _operand_at(items: list[Item], index: int) -> bool:
    return index < len(items) and items[index][0] != "SEPARATOR"


def _is_declaration(items: list[Item], index: int) -> bool:
    """Whether the word before the index opens a directive, or an indicator such as ``div/1`` follows it."""
    if index == 2 and items[0][:2] in (("SYMBOL", ":-"), ("SYMBOL", "?-")):
        return True
    after = items[index + 1 : index + 3]
    return [item[0] for item in after] == ["SYMBOL", "NUMBER"] and after[0][1] in ("/", "//")


def _apply(outer: _Waiting, operand: Term, inner: _Waiting | None) -> Term:
    if inner and inner.operator.priority > outer.operator.right:
        raise priority_clash(outer.name, inner.name, inner.offset)
    return (outer.name, operand) if outer.left is None else (outer.name, outer.left, operand)
