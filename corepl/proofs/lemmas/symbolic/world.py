"""A world is one case of an abstract run: the unknown values, and what has been found out about them.

Where a step depends on an unknown, the world chooses an outcome and remembers it. ``worlds`` runs the
same code again with other choices, until all are covered. Backtracking in the program undoes no choice.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from math import inf
from typing import Any, NamedTuple, TypeVar

from ....terms.core import Var, same_constant
from ..types.graphs import SOME_ATOM, Opaque, Stuck, Type, extent
from ..types.ranges import Bound, Span, ints
from ..types.sketch import Sketch
from .integers import ONE, ZERO, Impossible, Integers, Poly

T = TypeVar("T")


class Spent(Stuck):
    """The proof has used up its work."""


class Work:
    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int = 1) -> None:
        self.left -= units
        if self.left < 0:
            raise Spent("the search for a lemma was cut short")


class Unknown:
    """An unknown stands for any value of a type. ``ref`` is its outermost form, once it is opened."""

    __slots__ = ("origins", "ref", "size", "type")

    def __init__(self, type_: Type, origins: dict[int, Bound]) -> None:
        self.type = type_
        self.origins = origins  # the inputs that it may be part of, each with its depth there
        self.size: Poly | None = None
        self.ref: Any = None


class Real:
    """This stands for any finite float in a span."""

    def __init__(self, span: Span) -> None:
        self.span = span


class Name:
    """This stands for any atom."""


def look(term: Any) -> Any:
    """Dereference a term, through the unknowns that have been opened too."""
    while (type(term) is Var or type(term) is Unknown) and term.ref is not None:
        term = term.ref
    return term


def integer(value: int | Poly) -> Poly:
    return value if isinstance(value, Poly) else Poly.of(value)


class Fork(NamedTuple):
    """A fork is a point at which a world took one of several options."""

    taken: int
    options: int


class Division(NamedTuple):
    """This is a hint for the search: a case has divided an unknown, for its quotient or its remainder."""

    divisor: int  # 0 if that is unknown too
    is_quotient: bool


class World:
    def __init__(self, script: list[Fork], work: Work) -> None:
        self.work = work
        self.integers = Integers()
        self.reads: dict[int, Bound] = {}  # for each input, the depth of the deepest lazy part looked at
        self.memory: dict[Hashable, Any] = {}
        self.divisions: set[Division] = set()
        self._nonzero: list[Poly] = []
        self._script = script
        self._choices = 0

    def choose(self, options: Sequence[T]) -> T:
        if len(options) < 2:
            if not options:
                raise Impossible
            return options[0]
        if self._choices == len(self._script):
            self._script.append(Fork(0, len(options)))
        self._choices += 1
        return options[self._script[self._choices - 1].taken]

    def recall(self, question: Hashable, options: Sequence[T]) -> T:
        """Make a choice that comes out the same each time that this question is asked."""
        if question not in self.memory:
            self.memory[question] = self.choose(options)
        return self.memory[question]

    def is_at_least(self, poly: Poly, least: int) -> bool:
        for other in [each for each in self._nonzero if each.unknowns & poly.unknowns]:
            self._nonzero.remove(other)
            self.integers.assume(other, self.choose(((1, inf), (-inf, -1))))
        values = self.integers.values(poly)
        if values.low >= least or values.high < least:
            return values.low >= least
        holds = self.choose((True, False))
        self.integers.assume(poly, (least, inf) if holds else (-inf, least - 1))
        return holds

    def is_zero(self, poly: Poly) -> bool:
        """If it is not, its sign is chosen only when some test needs it, which saves many worlds."""
        values = self.integers.values(poly)
        if 0 not in values or any(each.terms in (poly.terms, (-poly).terms) for each in self._nonzero):
            return False
        if 0 in (values.low, values.high):
            return self.sign(poly) == 0
        if not self.choose((True, False)):
            self._nonzero.append(poly)
            return False
        self.integers.assume(poly, (0, 0))
        if any(self.integers.bounds(each) == (0, 0) for each in self._nonzero):
            raise Impossible
        return True

    def sign(self, poly: Poly) -> int:
        return 1 if self.is_at_least(poly, 1) else 0 if self.is_at_least(poly, 0) else -1

    def fresh(self, type_: Type, origins: dict[int, Bound], size: Poly | None = None) -> Any:
        value = Unknown(type_, origins)
        if size is not None and (span := extent(type_)):
            self.integers.assume(size, span)
            value.size = size
        plain = type_.ints and type_.is_integer and not type_.lazy and not type_.ints.is_sparse
        return self.open(value) if plain else value

    def read(self, origins: dict[int, Bound]) -> None:
        for place, depth in origins.items():
            self.reads[place] = max(depth, self.reads.get(place, 0))

    def open(self, term: Any) -> Any:
        """Return the term with its outermost form chosen, unless it is an unbound variable."""
        term = look(term)
        if type(term) is Unknown:
            if term.type.lazy:
                self.read(term.origins)
            term.ref = term = self.form(term)
        if type(term) is Opaque or type(term) is Sketch:
            raise Stuck("it looks at a value that nothing is known to produce")
        return term

    def form(self, value: Unknown) -> Any:
        type_, size = value.type, value.size
        numbers = [kind for kind, given in ((int, type_.ints), (float, type_.floats)) if given]
        form: Any = self.choose([*numbers, *sorted(type_.constants, key=repr), *type_.compounds])
        if form is int and type_.ints:
            listed = sorted(type_.ints.listed or ()) if type_.ints.is_sparse else None
            values = type_.ints if listed is None else ints(-inf, inf, 0, self.choose(listed))
            if size is None or values is None:
                return self.integers.unknown(values)
            self.integers.assume(size, values[:2])
            return size
        if type(form) is tuple and form[1]:
            *front, last = type_.compounds[form]
            origins = {place: depth + 1 for place, depth in value.origins.items()}
            parts = [self.fresh(child, origins) for child in front]
            return (form[0], *parts, self.fresh(last, origins, size and size - ONE))
        if size is not None:
            self.integers.assume(size, (0, 0))
        if form is float and type_.floats:
            return Real(type_.floats)
        return form[:1] if type(form) is tuple else Name() if form == SOME_ATOM else form

    def size(self, term: Any) -> Poly | None:
        """Return a term's size, as ``extent`` defines it, or None if that is not known to be finite."""
        cells, term = 0, look(term)
        while type(term) is tuple and len(term) > 1:
            cells, term = cells + 1, look(term[-1])
        if type(term) is Unknown and term.size is None and _is_record(term.type):
            inner = self.size(self.open(term))  # its last integer stays a plain unknown, whose sign is known
            return inner and inner + Poly.of(cells)
        if type(term) is Unknown:
            if term.size is None and (span := extent(term.type)):
                term.size = self.integers.unknown(ints(*span))
            end = term.size
        else:
            end = integer(term) if type(term) in (int, Poly) else None if type(term) in _OPEN else ZERO
        return end and self.integers.tame(end + Poly.of(cells))

    def is_same(self, left: Any, right: Any) -> bool:
        """Tell whether two opened terms that are not both compounds are identical."""
        kinds = {type(left), type(right)}
        if kinds <= {int, Poly}:
            return self.is_zero(self.integers.tame(integer(left) - integer(right)))
        if left is not right and (kinds in ({Name}, {Name, str}, {Real}, {Real, float})):
            sides = frozenset(repr(side) if type(side) is float else side for side in (left, right))
            return self.recall(sides, (True, False))
        return left is right or same_constant(left, right)


_OPEN = (Var, Sketch)


def _is_record(type_: Type) -> bool:
    """Tell whether a type has one form, which is a compound that ends in an integer."""
    forms = [] if type_.lazy or type_.has_leaves else list(type_.compounds.values())
    return len(forms) == 1 and bool(forms[0]) and forms[0][-1].is_integer and not forms[0][-1].lazy


def worlds(work: Work) -> Iterator[World]:
    """Yield worlds that between them take every choice, if the same code is run in each."""
    script: list[Fork] = []
    while True:
        work.spend(10)
        yield World(script, work)
        while script and script[-1].taken + 1 == script[-1].options:
            script.pop()
        if not script:
            return
        script[-1] = script[-1]._replace(taken=script[-1].taken + 1)
