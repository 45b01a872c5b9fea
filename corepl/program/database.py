"""The program: predicates with their clauses and declarations, operators and flags."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import instantiation_error, permission_error, representation_error, type_error
from ..syntax.operators import Operators
from ..terms.core import Key, Term, Var, deref, indicator, key_of
from ..terms.nesting import preorder
from ..terms.walk import copy, is_cyclic
from .clause import Clause
from .goals import META_CALLS, calls, operands, unqualified
from .index import Node
from .registry import BUILTINS, LIBRARY, PROTECTED

_CONTRADICTS = {
    "coinductive": ("inductive",),
    "flexible": ("inductive",),
    "inductive": ("coinductive", "flexible"),
}
"""The declarations of a kind, which do not define a predicate, and those that each replaces."""

COINDUCTION = "library(coinduction)"  # among the holdings of a source that imports it


class Predicate:
    """One name and arity. The object lasts as long as its program, since compiled clauses refer to it."""

    __slots__ = (
        "arguments",
        "callees",
        "changes",
        "declarations",
        "in_library",
        "index",
        "key",
        "procedure",
        "size",
    )

    def __init__(self, key: Key, in_library: bool = False) -> None:
        self.key = key
        self.in_library = in_library
        self.index = Node([])
        self.size = 0
        self.changes = 0  # counts the changes to its clauses
        # dynamic, discontiguous, multifile, table, coinductive, flexible or inductive, each with its source
        self.declarations: dict[str, str | None] = {}
        self.arguments: dict[str, tuple[Any, ...] | None] = {}  # what a declaration last said of each
        self.callees: set[Key | None] | None = None  # a cache; None in the set is a call not known yet
        self.procedure: Any = None  # how a call runs: the engine fills it in

    @property
    def clauses(self) -> list[Clause]:
        return [clause for clause in self.index.clauses if clause.died == math.inf]

    @property
    def rules(self) -> list[Clause]:
        """The clauses that have a body."""
        return [clause for clause in self.index.clauses if not clause.is_fact and clause.died == math.inf]

    @property
    def dynamic(self) -> bool:
        return "dynamic" in self.declarations

    @property
    def template(self) -> tuple[str, ...] | None:
        """For each argument ``+`` if the loop test reads it, else ``-``. None if it reads them all."""
        return self.arguments.get("coinductive") if "coinductive" in self.declarations else None

    @property
    def table_modes(self) -> tuple[Term | None, ...] | None:
        """For each argument its answer mode, or None if it is an index. None if all are."""
        return self.arguments.get("table") if "table" in self.declarations else None

    @property
    def defined(self) -> bool:
        """Whether a call runs these clauses, and not a built-in or an existence error."""
        return self.size > 0 or any(name not in _CONTRADICTS for name in self.declarations)

    def replace(self, clauses: list[Clause]) -> None:
        self.index, self.size, self.callees = Node(clauses), len(clauses), None
        self.changes += 1


class Program:
    def __init__(self) -> None:
        self.operators = Operators()
        self.flags: dict[str, Term] = {"double_quotes": "string", "unknown": "error"}
        self.generation = 0  # counts removals of clauses
        self.changes = 0  # counts every change to a clause or a declaration, dynamic facts included
        self.derived: dict[str, Any] = {}  # what is computed from the rules; cleared when they change
        self.state: dict[str, Any] = {}  # what built-ins keep between queries, such as open streams
        self.holdings: dict[str, tuple[Any, ...]] = {}  # what else each source gave, such as test units
        self.on_change: list[Callable[[], None]] = []  # each is run once, when the rules next change
        self._user: dict[Key, Predicate] = {}
        self._library: dict[Key, Predicate] = {}

    def predicate(self, key: Key, in_library: bool = False) -> Predicate:
        """The predicate of that name, made empty if it is new. The library has names of its own."""
        table = self._library if in_library else self._user
        found = table.get(key)
        if found is None:
            found = Predicate(key, in_library)
            if in_library and key in LIBRARY:
                found.replace([Clause(*split_clause(term), in_library=True) for term in LIBRARY[key]()])
            table[key] = found
        return found

    def find(self, key: Key) -> Predicate | None:
        """The user's predicate of that name, if it is defined."""
        found = self._user.get(key)
        return found if found is not None and found.defined else None

    def definition(self, key: Key, in_library: bool = False) -> Predicate | None:
        """The clauses that a call from the user's program, or from the library, would run."""
        found = None if in_library else self.find(key)
        return self.predicate(key, True) if found is None and key in LIBRARY else found

    def predicates(self) -> list[Predicate]:
        """The user's defined or declared predicates."""
        return [found for found in self._user.values() if found.size or found.declarations]

    def is_known(self, key: Key) -> bool:
        provided = key in BUILTINS or key in LIBRARY or key in PROTECTED or key in META_CALLS
        return provided or self.find(key) is not None

    def add(self, clause: Clause, *, first: bool = False) -> Predicate:
        """Store a clause whose head and body came from ``split_clause``."""
        predicate = self._changeable(key_of(clause.head))
        if not predicate.defined:
            self._changed(predicate)
        elif not clause.is_fact or not predicate.dynamic:
            # One more rule of a dynamic predicate changes nothing derived, unless it calls something new.
            known = predicate.callees if list(predicate.declarations) == ["dynamic"] else None
            if known is None or not all(call.key in known for call in calls(clause.normal, self.find)):
                self._changed(predicate)
        predicate.index.add(clause, first)
        predicate.size += 1
        predicate.changes += 1
        self.changes += 1
        return predicate

    def assert_term(self, term: Term, *, first: bool = False) -> Clause:
        """``assertz``, or ``asserta``: store a copy in a dynamic predicate."""
        if is_cyclic(term):
            raise representation_error("cyclic_term")
        clause = Clause(*split_clause(copy(term)))
        self.require_dynamic(key_of(clause.head))
        self.add(clause, first=first)
        return clause

    def require_dynamic(self, key: Key) -> Predicate:
        """The predicate, made dynamic if it is new. A static one is a permission error."""
        predicate = self._changeable(key)
        if not predicate.dynamic:
            if predicate.size:
                raise permission_error("modify", "static_procedure", indicator(key))
            self.declare(key, "dynamic")
        return predicate

    def erase(self, clause: Clause) -> None:
        """Remove a clause. Calls that began earlier still see it."""
        if clause.erased:
            return
        predicate = self._user[key_of(clause.head)]
        self.generation += 1
        self.changes += 1
        clause.died = self.generation
        predicate.size -= 1
        predicate.changes += 1
        predicate.index.discard(clause)
        if not predicate.dynamic:
            self._changed(predicate)

    def candidates(self, head: Term) -> Iterator[Clause]:
        """The user's clauses that may unify with a head, as they stand now."""
        goal = deref(head)
        clauses = self.predicate(key_of(goal)).index.select(goal)
        now = self.generation
        return (clauses[i] for i in range(len(clauses)) if clauses[i].died > now)

    def declare(
        self, key: Key, declaration: str, source: str | None = None, arguments: tuple[Any, ...] | None = None
    ) -> None:
        """``arguments`` is the template of a ``coinductive`` declaration, or the modes of a ``table``."""
        predicate = self._changeable(key)
        for other in _CONTRADICTS.get(declaration, ()):
            predicate.declarations.pop(other, None)
        predicate.arguments[declaration] = arguments
        predicate.declarations[declaration] = source
        self._changed(predicate)

    def import_coinduction(self, source: str) -> None:
        """Note that a source imports library(coinduction), which changes the kinds of predicates."""
        if COINDUCTION not in self.holdings.get(source, ()):
            self.holdings[source] = (*self.holdings.get(source, ()), COINDUCTION)
            self._changed()

    def coinduction_importers(self) -> list[str]:
        return [source for source, held in self.holdings.items() if COINDUCTION in held]

    def forget(self, key: Key) -> None:
        """Remove a predicate's clauses and declarations."""
        predicate = self._changeable(key)
        self._keep(predicate, [])
        predicate.declarations.clear()
        self._changed()

    def unload(self, source: str) -> None:
        """Remove the clauses and declarations that came from one source."""
        for predicate in self.predicates():
            clauses = predicate.clauses
            kept = [clause for clause in clauses if clause.source != source]
            if len(kept) < len(clauses):
                self._keep(predicate, kept)
            for declaration, owner in list(predicate.declarations.items()):
                if owner == source and not (declaration == "dynamic" and kept):
                    del predicate.declarations[declaration]
        self.holdings.pop(source, None)
        self._changed()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Put clauses, declarations, operators and flags back if the block raises anything."""
        saved = {p.key: (p.clauses, dict(p.declarations), dict(p.arguments)) for p in self.predicates()}
        operators, flags, holdings = self.operators.copy(), dict(self.flags), dict(self.holdings)
        try:
            yield
        except BaseException:
            for key, predicate in self._user.items():
                clauses, predicate.declarations, predicate.arguments = saved.get(key, ([], {}, {}))
                self._keep(predicate, clauses)
            self.operators, self.flags, self.holdings = operators, flags, holdings
            self._changed()
            raise

    def _keep(self, predicate: Predicate, clauses: list[Clause]) -> None:
        self.generation += 1
        for clause in predicate.clauses:
            clause.died = self.generation
        for clause in clauses:
            clause.died = math.inf
        predicate.replace(clauses)

    def _changeable(self, key: Key) -> Predicate:
        if key in PROTECTED:
            raise permission_error("modify", "static_procedure", indicator(key))
        return self.predicate(key)

    def _changed(self, predicate: Predicate | None = None) -> None:
        """Drop what was derived from the rules: of one predicate, or of any."""
        if predicate is not None and predicate.key not in META_CALLS:
            predicate.callees = None
        else:
            for each in self._user.values():
                each.callees = None
        self.changes += 1
        self.derived.clear()
        while self.on_change:
            self.on_change[-1]()
            self.on_change.pop()


def split_clause(term: Term) -> tuple[Term, Term]:
    """The head and body of a finite clause term, or the ISO error that says why it is no clause."""
    head, body = unqualified(term), "true"
    if type(head) is tuple and len(head) == 3 and head[0] == ":-":
        head, body = unqualified(head[1]), deref(head[2])
    if type(head) is Var:
        raise instantiation_error()
    if type(head) is not tuple and type(head) is not str:
        raise type_error("callable", head)
    for goal in preorder([body], operands):
        if type(goal) not in (tuple, str, Var):
            raise type_error("callable", goal)
    return head, body
