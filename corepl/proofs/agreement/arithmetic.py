"""The value of an expression that has symbols in it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...builtins.arithmetic.functions import FUNCTIONS
from ...program.purity import CHANGING_NUMBERS
from ...terms.core import key_of
from ..lemmas.types.graphs import Stuck
from .facts import Fact, Facts
from .polynomials import add, computed, integer_function, multiply, power, subtract, verbatim
from .values import Applied, Symbol, Verbatim, is_integer

LARGEST_POWER = 8  # that is multiplied out
LARGEST_SHIFT = 64
_DIVISIONS = ("mod", "rem", "div", "//")
_ON_ANY_INTEGERS = ("gcd", "/\\", "\\/", "xor")
_SAME_INTEGER = ("+", "truncate", "integer", "round", "floor", "ceiling")

_ORDERS: dict[str, Callable[[Facts, Any, Any], bool]] = {
    "=:=": Facts.decide_equal,
    "=\\=": lambda facts, x, y: not facts.decide_equal(x, y),
    ">=": Facts.decide_at_least,
    "=<": lambda facts, x, y: facts.decide_at_least(y, x),
    "<": lambda facts, x, y: not facts.decide_at_least(x, y),
    ">": lambda facts, x, y: not facts.decide_at_least(y, x),
}


class Arithmetic:
    """``look`` gives the outermost form of a term. Only an operation that ``is_vouched`` for may be one that
    raises an error on some values: a producer's lemma says that it does not get those."""

    def __init__(self, facts: Facts, look: Callable[[Any], Any], is_vouched: bool) -> None:
        self._facts, self._look, self._is_vouched = facts, look, is_vouched

    def compare(self, name: str, left: Any, right: Any) -> bool:
        x, y = self._value(left), self._value(right)
        if is_integer(x) and is_integer(y):
            return _ORDERS[name](self._facts, x, y)
        self._require_vouched()
        return self._facts.decide_test((name, x, y))

    def evaluate(self, expression: Any) -> Any:
        value = self._value(expression)
        return value.term if type(value) is Verbatim else value

    def _value(self, expression: Any) -> Any:
        term = self._look(expression)
        if is_integer(term) or type(term) is Applied:
            return term
        if type(term) is float:
            return verbatim(term)
        if type(term) is Symbol:  # it may be an expression itself
            self._require_vouched()
            return Applied("+", (term,))
        if (key := key_of(term)) not in FUNCTIONS or key in CHANGING_NUMBERS:
            raise Stuck("arithmetic may raise an error")
        values = [self._value(part) for part in term[1:]] if type(term) is tuple else []
        if all(type(each) is int or type(each) is Verbatim for each in values):
            return computed(key[0], *values)
        if all(map(is_integer, values)):
            rule = self._unary if len(values) == 1 else self._binary
            if (value := rule(key[0], *values)) is not None:
                return value
        self._require_vouched()
        return Applied(key[0], tuple(values))

    def _unary(self, name: str, x: Any) -> Any:
        if name == "-":
            return subtract(0, x)
        if name == "abs":
            return x if self._facts.decide_at_least(x, 0) else subtract(0, x)
        if name == "sign":
            return 1 if self._facts.decide_at_least(x, 1) else 0 if self._facts.decide_at_least(x, 0) else -1
        return x if name in _SAME_INTEGER else None

    def _binary(self, name: str, x: Any, y: Any) -> Any:
        """None if the result may be no integer."""
        if name in ("+", "-", "*"):
            return (add if name == "+" else subtract if name == "-" else multiply)(x, y)
        if name in ("min", "max"):
            return x if self._facts.decide_at_least(x, y) == (name == "max") else y
        if name in ("<<", ">>") and type(y) is int and 0 <= y <= LARGEST_SHIFT:
            return multiply(x, 2**y) if name == "<<" else integer_function("div", x, 2**y)
        if name == "/\\" and type(y) is int and y >= 0 and not y & (y + 1):
            return integer_function("mod", x, y + 1)
        if name in ("**", "^", "<<"):
            return self._power(name, x, y)
        if name == "/" and type(y) is int and y > 0:
            self._facts.split_residues(remainder := integer_function("mod", x, y))
            return integer_function("div", x, y) if remainder == 0 else None
        if name in _DIVISIONS:
            return self._division(name, x, y)
        return integer_function(name, x, y) if name in _ON_ANY_INTEGERS else None

    def _power(self, name: str, x: Any, y: Any) -> Any:
        if not self._facts.is_at_least(y, 0):
            return None
        if name != "<<" and type(y) is int and y <= LARGEST_POWER:
            return power(x, y)
        return multiply(x, integer_function("**", 2, y)) if name == "<<" else integer_function("**", x, y)

    def _division(self, name: str, x: Any, y: Any) -> Any:
        if not self._facts.entails(Fact("\\=", y)):
            self._require_vouched()
        if name in ("rem", "//") and type(y) is int and y > 0:  # they round towards zero
            floored = "mod" if name == "rem" else "div"
            if self._facts.decide_at_least(x, 0):
                return integer_function(floored, x, y)
            return subtract(0, integer_function(floored, subtract(0, x), y))
        return integer_function(name, x, y)

    def _require_vouched(self) -> None:
        if not self._is_vouched:
            raise Stuck("arithmetic may raise an error")
