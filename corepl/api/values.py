"""Terms as Python programs see them: safe to compare, hash and print, however deep or circular."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ..errors import PrologError, UsageError
from ..syntax.operators import Operators
from ..syntax.writer import format_term, letter_name
from ..terms import core
from ..terms.core import CONS, NIL, String, Var, deref, make_list, split_list
from ..terms.unify import identical
from ..terms.walk import is_cyclic, is_ground, resolve
from .pickling import Flat

if TYPE_CHECKING:
    from ..proofs.solution import Solution

Kind: TypeAlias = Literal["variable", "atom", "integer", "float", "string", "compound"]

_KINDS: dict[type, Kind] = {
    Var: "variable",
    str: "atom",
    int: "integer",
    float: "float",
    String: "string",
    tuple: "compound",
}


class Notation(dict[Var, str]):
    """How related terms are written: the operators, and one name for each variable.

    A variable without a name becomes ``_A``, ``_B``... when it is first written.
    """

    source: Solution | None = None  # the answer whose resting producers go on with an open tail

    def __init__(self, operators: Operators | None = None, names: Mapping[Var, str] | None = None) -> None:
        super().__init__(names or {})
        self.operators = operators
        self._taken = set(self.values())
        self._letter = 0

    def __missing__(self, variable: Var) -> str:
        while (name := "_" + letter_name(self._letter)) in self._taken:
            self._letter += 1
        self._taken.add(name)
        self[variable] = name
        return name


class Term(Flat):
    """A Prolog term, which may be circular. It never changes.

    ``Term(value)`` converts a Python value: a number stays a number, a ``str`` is an atom, a ``bool`` is
    ``true`` or ``false``, and a list or tuple is a list. A term equals the value that it would be made from.

    >>> term = Term.compound("point", 1, ["a", "B c"])
    >>> print(term)
    point(1,[a,'B c'])
    >>> term.name, term.args[1].to_python()
    ('point', ['a', 'B c'])
    """

    __slots__ = ("_node", "_notation")

    def __init__(self, value: object) -> None:
        self._node: Any = deref(to_node(value))
        self._notation: Notation = value._notation if isinstance(value, Term) else Notation()

    @classmethod
    def compound(cls, name: str, *args: object) -> Term:
        """``name(args...)``, or the atom if there are no arguments."""
        if not isinstance(name, str):
            raise UsageError(f"the name of a compound must be a str, not {type(name).__name__}")
        return wrap((str(name), *map(to_node, args)) if args else str(name), Notation())

    @classmethod
    def string(cls, text: str) -> Term:
        return wrap(String(str(text)), Notation())

    @classmethod
    def variable(cls) -> Term:
        return wrap(Var(), Notation())

    @classmethod
    def thrown(cls, error: PrologError) -> Term:
        """The term that a goal threw."""
        return wrap(error.term, Notation())

    @property
    def kind(self) -> Kind:
        return _KINDS[type(self._node)]

    @property
    def name(self) -> str | None:
        """The name of an atom or a compound. A list cell is ``'[|]'``."""
        node = self._node
        return node[0] if type(node) is tuple else node if type(node) is str else None

    @property
    def args(self) -> tuple[Term, ...]:
        node = self._node
        return tuple(wrap(child, self._notation) for child in node[1:]) if type(node) is tuple else ()

    @property
    def is_circular(self) -> bool:
        return is_cyclic(self._node)

    @property
    def is_ground(self) -> bool:
        return is_ground(self._node)

    def elements(self) -> Iterator[Term]:
        """The elements of a list, as far as it is known. Those of a stream never end."""
        cell = self._demanded(self._node)
        while type(cell) is tuple and len(cell) == 3 and cell[0] == CONS:
            yield wrap(self._demanded(cell[1]), self._notation)
            cell = self._demanded(cell[2])

    def _demanded(self, node: core.Term) -> Any:
        node, source = deref(node), self._notation.source
        while source and type(node) is Var and (value := source.more(node)) is not None:
            node = deref(value)
        return node

    def to_python(self) -> Any:
        """Numbers as numbers, atoms and strings as ``str``, proper lists as lists; the rest stay terms."""
        lists: dict[int, list[Any]] = {}
        result: list[Any] = []
        unfilled = [(result, [self._node])]
        for target, nodes in unfilled:
            for node in nodes:
                if id(node) not in lists:
                    items, tail = split_list(node)
                    if type(tail) is str and tail == NIL:
                        lists[id(node)] = []
                        unfilled.append((lists[id(node)], items))
                if id(node) in lists:
                    target.append(lists[id(node)])
                elif type(node) in (tuple, Var):
                    target.append(wrap(node, self._notation))
                else:
                    target.append(node.text if type(node) is String else node)
        return result[0]

    def text(self, *, max_depth: int = 0, max_length: int = 0, priority: int = 1200) -> str:
        """Prolog text that reads back, unless a bound shortens it with ``...``."""
        notation = self._notation
        return format_term(
            self._node,
            notation.operators,
            names=notation,
            priority=priority,
            max_depth=max_depth,
            max_length=max_length,
        )

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Term {self.text(max_length=70)}>"

    def __eq__(self, other: object) -> bool:
        try:
            return identical(self._node, to_node(other))
        except UsageError:
            return NotImplemented

    def __hash__(self) -> int:
        node = self._node
        return hash((node[0], len(node)) if type(node) is tuple else node)


def wrap(node: core.Term, notation: Notation) -> Term:
    """The public face of one of the solver's terms."""
    term = Term.__new__(Term)
    term._node, term._notation = deref(node), notation
    return term


def to_node(value: object) -> core.Term:
    """The solver's term for a Python value. A list that holds itself becomes a circular term."""
    cells: dict[int, Var] = {}
    unbuilt: list[list[Any] | tuple[Any, ...]] = []

    def convert(item: object) -> core.Term:
        if isinstance(item, Term):
            return item._node
        if isinstance(item, bool):
            return "true" if item else "false"
        if isinstance(item, int):
            return int(item)
        if isinstance(item, float):
            return float(item)
        if isinstance(item, str):
            return "".join(item)  # a plain str, even of a subclass with a __str__ of its own
        if not isinstance(item, list | tuple):
            raise UsageError(f"a Python {type(item).__name__} has no Prolog form; build a corepl.Term")
        if id(item) not in cells:
            cells[id(item)] = Var()
            unbuilt.append(item)
        return cells[id(item)]

    node = convert(value)
    for items in unbuilt:
        cells[id(items)].ref = make_list(map(convert, items))
    return resolve(node) if unbuilt else node
