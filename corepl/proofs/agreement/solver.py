"""Prolog on a network in one case. Backtracking is Prolog's own: a question that the case leaves open raises
``Split``, and the whole run is made again for each answer.

A goal that is put off is supposed to succeed. That can only add solutions, so long as no cut or condition
relies on it.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ...program.goals import CONNECTIVES, add_arguments, names_the_library, unqualified
from ...program.normal import normal_body
from ...program.registry import nature_of
from ...syntax.shapes import is_binary
from ...terms.core import NIL, Var, deref, key_of, split_list
from ...terms.walk import copy, is_cyclic
from ..lemmas.symbolic.definitions import Definition, Definitions, models
from ..lemmas.types.graphs import Stuck
from .facts import Facts, Symbols
from .network import Network
from .primitives import run_primitive

CLAUSE_COST = 3
_EXACT_MODELS = {("\\=", 2), ("succ", 2), ("plus", 3)}  # each says all that it requires


@dataclass
class _Scope:
    """What a cut applies to."""

    in_library: bool
    supposed: int
    is_cut: bool = False


class Solver(Network):
    def __init__(self, definitions: Definitions, facts: Facts, symbols: Symbols) -> None:
        super().__init__(facts, symbols)
        self.definitions = definitions
        self.supposed = 0  # the goals that unfinished steps have put off
        self.is_vouched = False  # whether a lemma covers the step that is running

    @abstractmethod
    def put_off(self, goal: Any, definition: Definition) -> bool | None:
        """Whether the call succeeds for now, or None to have its clauses run."""

    def count_solutions(self, goal: Any, definition: Definition) -> int:
        """0, 1, or 2 if there may be more. The first is kept."""
        mark, solutions = len(self.trail), (True for _ in self._resolve(goal, definition))
        if not any(solutions):
            return 0
        changes = [(owner, name, getattr(owner, name)) for owner, name, _ in self.trail[mark:]]
        try:
            count = 2 if any(solutions) else 1
        except (Stuck, RecursionError):
            count = 2
        self.undo(mark)
        for change in changes:
            self.set(*change)
        return count

    def _resolve(self, goal: Any, definition: Definition) -> Iterator[None]:
        mark, scope = len(self.trail), _Scope(definition.in_library, self.supposed)
        for clause in definition.clauses:
            self.symbols.work.spend(CLAUSE_COST)
            _, head, body = written = copy(("", clause.head, clause.normal))
            if is_cyclic(written):
                raise Stuck("a clause is circular")
            if self.unify(head, goal):
                yield from self._solve(body, scope)
            self.undo(mark)
            if scope.is_cut:
                return

    def _solve(self, written: Any, scope: _Scope) -> Iterator[None]:
        """Each solution's bindings stay until the next is asked for. The caller undoes the last one's."""
        self.symbols.work.spend()
        goal = unqualified(written)
        if key_of(goal) == ("!", 0):
            self._commit(scope.supposed)
            yield
            scope.is_cut = True
        elif key_of(goal) not in CONNECTIVES:
            yield from self._call(goal, scope.in_library or names_the_library(written))
        elif goal[0] == ",":
            for _ in self._solve(goal[1], scope):
                yield from self._solve(goal[2], scope)
                if scope.is_cut:
                    return
        elif goal[0] == "\\+":
            yield from self._branch(("->", goal[1], "fail"), "true", scope)
        elif is_binary(deref(goal[1]), "->", "*->"):
            yield from self._branch(deref(goal[1]), goal[2], scope)
        else:
            mark = len(self.trail)
            yield from self._solve(goal[1], scope)
            if not scope.is_cut:
                self.undo(mark)
                yield from self._solve(goal[2], scope)

    def _branch(self, conditional: Any, otherwise: Any, scope: _Scope) -> Iterator[None]:
        arrow, condition, then = conditional
        mark, inner, holds = len(self.trail), _Scope(scope.in_library, self.supposed), False
        for _ in self._solve(condition, inner):
            self._commit(inner.supposed)
            holds = True
            yield from self._solve(then, scope)
            if arrow == "->" or scope.is_cut:
                return
        if not holds:
            self.undo(mark)
            yield from self._solve(otherwise, scope)

    def _commit(self, supposed: int) -> None:
        if self.supposed != supposed:
            raise Stuck("a cut follows a producer")

    def _call(self, goal: Any, in_library: bool) -> Iterator[None]:
        name, arity = key = key_of(goal)
        if not (in_library or self.definitions.program.is_known(key)):
            raise Stuck("a predicate is not defined")
        if in_library or not self.definitions.program.find(key):
            if name == "call" and 0 < arity < 9:
                return self._built(add_arguments(self._closure(goal[1]), goal[2:]))
            if name == ">>" and 1 < arity < 9:
                return self._built(self._applied(goal))
            if in_library and nature_of(key) == "guide" and key not in models():
                return self._pass_guide(goal)
            if (outcome := run_primitive(self, goal, self.is_vouched)) is not None:
                return iter([None] * outcome)
            if key in models() and not (self.is_vouched or key in _EXACT_MODELS):
                raise Stuck("no lemma has seen to what the model of a built-in takes for granted")
        definition = self.definitions.find(key, in_library)
        if definition is None or definition.tabled:
            raise Stuck("a built-in is not understood")
        outcome = self.put_off(goal, definition)
        return self._resolve(goal, definition) if outcome is None else iter([None] * outcome)

    def _pass_guide(self, goal: Any) -> Iterator[None]:
        """The library's guides act only on circular lists, and on an index that is no integer."""
        if goal[0] == "$index" or (self.has_cycles and not self.is_vouched):
            raise Stuck("a library predicate may raise an error")
        yield

    def _built(self, goal: Any) -> Iterator[None]:
        return self._solve(normal_body(self._closure(goal)), _Scope(False, self.supposed))

    def _closure(self, term: Any) -> Any:
        """It is an error if any part of a goal that is built at run time is no goal."""
        term = self.look(term)
        if type(term) is not str and (type(term) is not tuple or len(term) == 1):
            raise Stuck("a goal is not known")
        if is_binary(term, ":") or key_of(term) in CONNECTIVES:
            return (term[0], *map(self._closure, term[1:]))
        return term

    def _applied(self, goal: Any) -> Any:
        """What ``Parameters>>Body`` runs on the arguments that follow those two."""
        head = deref(goal[1])
        if is_binary(head, "/"):
            if any(self.free_in(head[1])):
                raise Stuck("a lambda shares a variable with its caller")
            head = head[2]
        _, head, body = self.renamed(("", head, goal[2]))
        parameters, end = split_list(head)
        if type(end) is not str or end != NIL or len(parameters) > len(goal) - 3 or type(body) is Var:
            raise Stuck("a lambda is not understood")
        called = ("call", body, *goal[3 + len(parameters) :])
        for parameter, argument in reversed(list(zip(parameters, goal[3:], strict=False))):
            called = (",", ("=", parameter, argument), called)
        return called
