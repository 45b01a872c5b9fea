"""The value of an arithmetic expression, in time linear in its graph.

The top few levels are evaluated by recursion, which is quickest for the usual small expression.
Anything deeper goes to an explicit stack that evaluates a shared part once and notices a cycle.
"""

from __future__ import annotations

from functools import partial, reduce
from typing import Any

from ...errors import evaluation_error, instantiation_error, type_error
from ...terms.core import CONS, NIL, String, Term, Var, deref, indicator, key_of
from ...terms.effort import LONG_BITS, spend, spend_on_integers
from ..arguments import is_atom
from .functions import FUNCTIONS, PASS_NON_FINITE, Number

_RECURSIVE_LEVELS = 5
_LONG = 1 << LONG_BITS


def evaluate(term: Any, level: int = 0) -> Number:
    while type(term) is Var:
        if term.ref is None:
            raise instantiation_error()
        term = term.ref
    if type(term) is int or type(term) is float:
        return term
    if type(term) is not tuple or len(term) == 1 or (term[0], len(term) - 1) not in FUNCTIONS:
        return _evaluate_leaf(term)
    if level == _RECURSIVE_LEVELS:
        return _evaluate_graph(term)
    left = term[1] if type(term[1]) is int else evaluate(term[1], level + 1)
    if len(term) == 2:
        return apply(term[0], left)
    return apply(term[0], left, term[2] if type(term[2]) is int else evaluate(term[2], level + 1))


def apply(name: str, *numbers: Number) -> Number:
    """One function of the table on numbers, with its errors as Prolog's."""
    key = (name, len(numbers))
    try:
        result: Number = FUNCTIONS[key](*numbers)
    except ZeroDivisionError:
        raise evaluation_error("zero_divisor") from None
    except OverflowError:
        raise evaluation_error("float_overflow") from None
    except ValueError:
        raise evaluation_error("undefined") from None
    if type(result) is float and result - result != 0 and key not in PASS_NON_FINITE:
        raise evaluation_error("undefined" if result != result else "float_overflow")
    if numbers and (abs(result) > _LONG or abs(numbers[0]) > _LONG):
        spend_on_integers(name, *numbers, result)
    return result


def fold(name: str, expressions: list[Term]) -> Number | None:
    """The values combined from the left by a function of two arguments. None if there are none."""
    return reduce(partial(apply, name), map(evaluate, expressions)) if expressions else None


def _is_operation(term: Any) -> bool:
    return type(term) is tuple and len(term) > 1 and (term[0], len(term) - 1) in FUNCTIONS


def _evaluate_leaf(term: Any) -> Number:
    """A constant such as ``pi``, or one character as ``"a"`` or ``[0'a]``."""
    if type(term) is String:
        if len(term.text) != 1:
            raise type_error(NIL, term)
        return ord(term.text)
    key = key_of(term)
    if key == (CONS, 2):
        return _character_code(term)
    if key not in FUNCTIONS:
        raise type_error("evaluable", NIL if key == (NIL, 0) else indicator(key))
    return FUNCTIONS[key]()


def _character_code(cell: Any) -> int:
    if not is_atom(deref(cell[2]), NIL):
        raise type_error(NIL, cell)
    character = deref(cell[1])
    if type(character) is int:
        return character
    if type(character) is str and len(character) == 1:
        return ord(character)
    raise instantiation_error() if type(character) is Var else type_error("character", character)


def _evaluate_graph(root: Term) -> Number:
    values: dict[int, Number | None] = {id(root): None}  # None while the node is being evaluated
    stack: list[tuple[Any, list[Number]]] = [(root, [])]
    while True:
        node, operands = stack[-1]
        if len(operands) + 1 == len(node):
            result = values[id(node)] = apply(node[0], *operands)
            stack.pop()
            if not stack:
                spend(8 * len(values))
                return result
            stack[-1][1].append(result)
        elif not _is_operation(child := deref(node[len(operands) + 1])):
            operands.append(evaluate(child))
        elif id(child) not in values:
            values[id(child)] = None
            stack.append((child, []))
        elif (known := values[id(child)]) is not None:
            operands.append(known)
        else:
            raise type_error("expression", root)
