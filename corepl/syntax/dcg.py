"""Translates grammar rules (``-->``) into clauses with two more arguments, as ISO and SWI-Prolog do."""

from __future__ import annotations

from typing import Any

from ..errors import instantiation_error, permission_error, representation_error, type_error
from ..terms.core import CONS, NIL, String, Term, Var, deref, make_list, split_list
from ..terms.walk import is_cyclic
from .shapes import has_functor

_BRANCHES = {",": ",", "->": "->", "*->": "*->", ";": ";", "|": ";"}
_CONTROL = {(name, 2) for name in (*_BRANCHES, CONS)} | {("\\+", 1), ("{}", 1), ("!", 0), (NIL, 0)}
_SUSPICIOUS = 10_000  # parts of a body translated before it is tested for a cycle


def translate_rule(term: Term) -> Term:
    """The clause for ``Head --> Body`` or ``Head, Pushback --> Body``."""
    rule = deref(term)
    if not has_functor(rule, "-->", 2):
        raise instantiation_error() if type(rule) is Var else type_error("grammar_rule", rule)
    head, start, end = deref(rule[1]), Var(), Var()
    if has_functor(head, ",", 2):
        middle = Var()
        body: Term = (",", translate_body(rule[2], start, middle), _terminals(deref(head[2]), end, middle))
        head = deref(head[1])
    else:
        body = translate_body(rule[2], start, end)
    if has_functor(head, ":", 2):
        head = deref(head[2])
    if type(head) is Var:
        raise instantiation_error()
    if any(has_functor(head, *key) for key in _CONTROL):
        raise permission_error("define", "dcg_nonterminal", head)
    return (":-", _non_terminal(head, start, end), body)


def translate_body(body: Term, start: Term, end: Term) -> Term:
    """The goal that holds when the body describes the list from ``start`` up to ``end``."""
    done: list[Any] = []
    stack: list[Any] = [(body, start, end)]
    steps = 0
    while stack:
        task = stack.pop()
        if type(task) is str:  # a connective whose two sides are done
            right, left = done.pop(), done.pop()
            if task == "," and has_functor(left, ",", 2):
                left, right = left[1], (",", left[2], right)
            done.append((task, left, right))
            continue
        if type(task) is list:  # a negation whose goal is done, and what follows it
            done[-1] = (",", ("\\+", done[-1]), task[0])
            continue
        part, start, end = deref(task[0]), task[1], task[2]
        steps += 1
        if steps == _SUSPICIOUS and is_cyclic(body):
            raise representation_error("acyclic_term")
        if type(part) is tuple and len(part) == 3 and part[0] in _BRANCHES:
            connective, middle = _BRANCHES[part[0]], Var()
            first_end, second_start = (end, start) if connective == ";" else (middle, middle)
            stack += (connective, (part[2], second_start, end), (part[1], start, first_end))
        elif has_functor(part, "\\+", 1):
            stack += ([("=", end, start)], (part[1], start, Var()))
        elif has_functor(part, ":", 2) and type(deref(part[1])) is str:
            stack.append((part[2], start, end))
        else:
            done.append(_element(part, start, end))
    return done[0]


def _element(part: Any, start: Term, end: Term) -> Term:
    if type(part) is Var:
        return ("phrase", part, start, end)
    if type(part) is String or has_functor(part, NIL, 0) or has_functor(part, CONS, 2):
        return _terminals(part, start, end)
    if has_functor(part, "!", 0):
        return (",", "!", ("=", end, start))
    if has_functor(part, "{}", 0):
        return ("=", start, end)
    if has_functor(part, "{}", 1):
        return (",", part[1], ("=", end, start))
    return _non_terminal(part, start, end)


def _terminals(part: Any, start: Term, end: Term) -> Term:
    items, tail = ([*map(ord, part.text)], NIL) if type(part) is String else split_list(part)
    if type(tail) is Var and items:
        return ("append", part, end, start)
    if not has_functor(tail, NIL, 0):
        raise instantiation_error() if type(tail) is Var else type_error("list", part)
    return ("=", start, make_list(items, end))


def _non_terminal(part: Any, start: Term, end: Term) -> Term:
    if type(part) is tuple:
        return (*part, start, end)
    if type(part) is not str:
        raise type_error("callable", part)
    return (part, start, end)
