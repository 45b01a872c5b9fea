"""The built-ins that a symbolic run knows. Each has at most one solution."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import inf
from typing import Any

from ....syntax.shapes import is_binary
from ....terms.core import CONS, NIL, Key, String, Var, key_of
from ..types.graphs import SOME_ATOM, Stuck, Type, Unbound
from ..types.ranges import Ints
from .arithmetic import are_equal, compare, evaluate
from .integers import Poly
from .lambdas import has_parameters
from .patterns import holes, leaves, type_of
from .unifier import Unifier, is_plain
from .world import Name, Real, Unknown, integer, look

PRIMITIVES: dict[Key, Callable[..., bool]] = {
    ("true", 0): lambda u: True,
    ("fail", 0): lambda u: False,
    ("=", 2): Unifier.unify,
    ("is", 2): lambda u, result, expression: u.unify(result, evaluate(u.world, expression)),
    ("=:=", 2): lambda u, x, y: are_equal(u.world, evaluate(u.world, x), evaluate(u.world, y)),
    ("=\\=", 2): lambda u, x, y: not are_equal(u.world, evaluate(u.world, x), evaluate(u.world, y)),
    ("==", 2): lambda u, left, right: u.unify(_known(u, left), _known(u, right)),
    ("\\==", 2): lambda u, left, right: not u.unify(_known(u, left), _known(u, right)),
    ("$$new", 1): lambda u, term: type(look(term)) is Var,
}

_KINDS = ("integer", "list", "$count", "$known", "$integer_or_new", "$list_or_new")
_NUMBERS, _ATOMS = (int, Poly, float, Real), (str, Name)
_TYPE_TESTS: dict[str, tuple[type, ...]] = {
    "integer": (int, Poly),
    "float": (float, Real),
    "number": _NUMBERS,
    "atom": _ATOMS,
    "atomic": (*_NUMBERS, *_ATOMS, String),
    "compound": (tuple,),
    "var": (),
    "nonvar": (*_NUMBERS, *_ATOMS, String, tuple),
}


def list_of(element: Type, may_be_empty: bool = True) -> Type:
    whole = Type(constants=frozenset([NIL]))
    whole.compounds[CONS, 2] = (element, whole)
    return whole if may_be_empty else Type(compounds=whole.compounds)


def _known(u: Unifier, term: Any) -> Any:
    if holes(term) or type_of(u.world, term).defers:
        raise Unbound("it tests a term that may not be there yet")
    return term


def _order(u: Unifier, left: Any, right: Any) -> int:
    """Compare in the standard order. Apart from integers, that is only known to be antisymmetric."""
    world, sides = u.world, (_known(u, left), _known(u, right))
    if all(type_of(world, side).is_integer for side in sides):
        return compare(world, evaluate(world, left), evaluate(world, right))
    if u.unify(left, right):
        return 0
    earlier = world.memory.setdefault("orders", [])
    for pair, order in earlier:
        if u.are_identical(pair, ("", left, right)):
            return order
    order = world.choose((-1, 1))
    if all(type(side) is not tuple for side in map(look, sides)):  # no binding can change these
        earlier += [(("", look(left), look(right)), order), (("", look(right), look(left)), -order)]
    return order


def _compare(u: Unifier, order: Any, left: Any, right: Any) -> bool:
    given = u.world.open(order)
    if type(given) is not Var and (type(given) is not str or given not in ("<", "=", ">")):
        raise Stuck("compare/3 may raise an error")
    return u.unify(order, "<=>"[_order(u, left, right) + 1])


def _univ(u: Unifier, term: Any, parts: Any) -> bool:
    """Run =../2, but only to build a compound, as an old-fashioned closure does."""
    items: list[Any] = []
    while type(cell := u.world.open(parts)) is tuple and key_of(cell) == (CONS, 2):
        u.world.work.spend(len(items))
        items.append(cell[1])
        parts = cell[2]
    name = u.world.open(items[0]) if len(items) > 1 and type(cell) is str and cell == NIL else None
    if type(name) is not str or type(look(term)) is not Var:
        raise Stuck("=../2 may raise an error")
    return u.unify(term, (name, *items[1:]))


def _unquantified(u: Unifier, template: Any, goal: Any, inner: Any) -> bool:
    """Take the quantifiers off the goal of bagof/3. It must have no free variable, and so just one bag."""
    bound = holes(template)
    while is_binary(goal := look(goal), "^"):
        bound, goal = bound + holes(goal[1]), goal[2]
    known = (leaf.type for leaf, _ in leaves(goal) if type(leaf) is Unknown)
    if set(holes(goal)).difference(bound) or has_parameters(type_of(u.world, goal)):
        raise Stuck("bagof/3 may have free variables")
    return u.unify(inner, goal) if all(map(is_plain, known)) else _give_up(u)


def _give_up(u: Unifier) -> bool:
    raise Stuck("a library predicate may get an argument of the wrong kind")


def is_list(type_: Type) -> bool:
    seen = set()
    while type_ not in seen:
        seen.add(type_)
        if type_.lazy or type_.ints or type_.floats or type_.constants - {NIL}:
            return False
        if type_.compounds.keys() - {(CONS, 2)}:
            return False
        type_ = type_.compounds.get((CONS, 2), (type_, type_))[1]
    return True


def _require(u: Unifier, kind: Any, term: Any) -> bool:
    kind, term = u.world.open(kind), look(term)
    if type(kind) is not str or kind not in _KINDS:
        fits = False
    elif type(term) is Var:
        if kind != "$count" and not kind.endswith("_or_new"):
            raise Unbound("a library predicate may get an argument of the wrong kind")
        fits = True
    elif kind == "$known":
        fits = not holes(term)
    elif "list" in kind:
        fits = is_list(type_of(u.world, term))
    else:
        term = u.world.open(term)
        fits = type(term) in (int, Poly) and (kind != "$count" or u.world.is_at_least(integer(term), 0))
    return fits or _give_up(u)


def _define(name: str, standard: str, holds: Callable[[int, int], bool]) -> None:
    PRIMITIVES[name, 2] = lambda u, x, y: holds(
        compare(u.world, evaluate(u.world, x), evaluate(u.world, y)), 0
    )
    PRIMITIVES[standard, 2] = lambda u, x, y: holds(_order(u, x, y), 0)


def _define_test(name: str, kinds: tuple[type, ...]) -> None:
    PRIMITIVES[name, 1] = lambda u, term: type(u.world.open(_known(u, term))) in kinds


def _define_text(name: str, arity: int, accepted: tuple[type, ...], result: Type) -> None:
    """Define a built-in that is a function from numbers or atoms to a new last argument."""

    def convert(u: Unifier, *arguments: Any) -> bool:
        *inputs, output = map(u.world.open, arguments)
        if type(output) is not Var or any(type(each) not in accepted or each == NIL for each in inputs):
            raise Stuck(f"{name}/{arity} may raise an error")
        return u.unify(output, u.world.fresh(result, {}))

    PRIMITIVES[name, arity] = convert


PRIMITIVES["compare", 3] = _compare
PRIMITIVES["=..", 2] = _univ
PRIMITIVES["$$require", 2] = _require
PRIMITIVES["$$unquantified", 3] = _unquantified
PRIMITIVES["$$give_up", 0] = _give_up
_define("<", "@<", operator.lt)
_define(">", "@>", operator.gt)
_define("=<", "@=<", operator.le)
_define(">=", "@>=", operator.ge)
for _name, _kinds in _TYPE_TESTS.items():
    _define_test(_name, _kinds)

_ATOM, _CODE = Type(constants=frozenset([SOME_ATOM])), Type(ints=Ints(0, 0x10FFFF))
_define_text("atom_concat", 3, _NUMBERS + _ATOMS, _ATOM)
_define_text("atom_length", 2, _NUMBERS + _ATOMS, Type(ints=Ints(0, inf)))
_define_text("atom_chars", 2, _NUMBERS + _ATOMS, list_of(_ATOM))
_define_text("atom_codes", 2, _NUMBERS + _ATOMS, list_of(_CODE))
_define_text("number_codes", 2, _NUMBERS, list_of(_CODE, may_be_empty=False))
