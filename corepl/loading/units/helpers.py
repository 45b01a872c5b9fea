"""A unit's own predicates, which are in the program only while its tests run.

A helper keeps its name if nothing else has it. Otherwise it is called ``unit:name``, and so are the calls
to it in the unit, while the program goes on calling its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ...program.clause import Clause
from ...program.database import Program
from ...program.goals import CONNECTIVES, META_CALLS
from ...syntax.shapes import has_functor, is_binary
from ...terms.core import CONS, Key, Term, Var, deref, indicator, key_of, make_list, split_list
from ...terms.walk import resolve
from .. import single_sided
from ..clauses import clause_parts
from ..declarations import Declaration, declared_by
from .unit import Entry, Unit, as_test

_NAME_A_CLAUSE = ("assert", "asserta", "assertz", "retract", "retractall", "clause", "predicate_property")
_GRAMMAR = -1  # in place of a number of arguments that a goal gains: it is the body of a grammar rule


class Scope:
    """Turns the goals written in a unit into goals of the program."""

    def __init__(self, program: Program, unit: str, renamed: set[Key]) -> None:
        self._program, self._unit, self._renamed = program, unit, renamed

    @classmethod
    def from_term(cls, program: Program, term: Any) -> Scope:
        return cls(program, term[1], {(each[1], each[2]) for each in split_list(term[2])[0]})

    def key(self, key: Key) -> Key:
        return (f"{self._unit}:{key[0]}", key[1]) if key in self._renamed else key

    def mode(self, mode: Any) -> Any:
        """A table's mode may name a helper, as ``lattice(join/3)`` does."""
        return (mode[0], indicator(self.key(mode[1][1:]))) if type(mode) is tuple else mode

    def goal(self, goal: Term, *, running: bool = False) -> Any:
        """Unless it is ``running`` already, a call whose goal is not known yet is looked at again then."""
        if not self._renamed:
            return goal
        result = Var()
        made: dict[tuple[int, int], Var] = {}
        stack: list[tuple[Term, int, Var, bool]] = [(goal, 0, result, not running)]
        while stack:
            part, gained, hole, is_goal = stack.pop()
            term = deref(part)
            if type(term) is tuple and made.setdefault((id(term), gained), hole) is not hole:
                hole.ref = made[id(term), gained]
            elif is_goal and self._is_open(term):
                later, scope = Var(), ("unit", self._unit, make_list(map(indicator, self._renamed)))
                hole.ref = (",", ("$in_unit", scope, term, later), ("call", later))
            elif type(term) is not tuple and type(term) is not str:
                hole.ref = term
            else:
                name, arity = key_of(term)
                name = self.key((name, arity + (2 if gained == _GRAMMAR else gained)))[0]
                parts: list[Any] = [name, *term[1:]] if type(term) is tuple else []
                for position, more in self._goal_positions(term, gained).items():
                    parts[position] = Var()
                    stack.append(
                        (term[position], more, parts[position], is_goal and key_of(term) in CONNECTIVES)
                    )
                hole.ref = tuple(parts) or name
        return resolve(result)

    def _is_open(self, term: Any) -> bool:
        if type(term) is not tuple or key_of(term) in CONNECTIVES:
            return type(term) is Var
        return any(type(deref(term[position])) is Var for position in self._goal_positions(term, 0))

    def _goal_positions(self, term: Any, gained: int) -> dict[int, int]:
        """Which arguments are goals, each with the number of arguments that it gains."""
        name, arity = key_of(term)
        if (name, arity) in CONNECTIVES or (name, arity) == (":-", 2):
            return dict.fromkeys(range(1, arity + 1), gained)
        if (name, arity) == (":", 2):
            return {2: gained} if has_functor(deref(term[1]), f"plunit_{self._unit}", 0) else {}
        if (name, arity) == (">>", 2):
            parameters = deref(term[1])
            listed = split_list(parameters[2] if has_functor(parameters, "/", 2) else parameters)[0]
            return {2: max(0, gained - len(listed))}
        if gained == _GRAMMAR and name in ("{}", CONS):
            return {1: 0} if (name, arity) == ("{}", 1) else {}
        key = (name, arity + (2 if gained == _GRAMMAR else gained))
        if key in self._renamed or self._program.find(key):
            return {}
        positions = {1: 0} if name in _NAME_A_CLAUSE else META_CALLS.get(key, {})
        return {at: _GRAMMAR if name == "phrase" else more for at, more in positions.items() if at <= arity}


@contextmanager
def installed(program: Program, unit: Unit) -> Iterator[tuple[Scope, list[Entry]]]:
    """Gives the unit's scope, and the directives that are goals."""
    declarations: list[Declaration] = []
    clauses: list[tuple[Entry, Any, Term]] = []
    directives: list[Entry] = []
    for entry in unit.entries:
        if has_functor(entry.term, ":-", 1):
            declared = declared_by(entry.term[1])
            declarations += declared or []
            directives += [entry] * (declared is None)
        elif not as_test(entry.term):
            clauses.append((entry, *clause_parts(entry.term, program, entry.names)))
    own = {key_of(head) for _, head, _ in clauses} | {declaration.key for declaration in declarations}
    taken = {key for key in own if program.is_known(key) or program.predicate(key).declarations}
    scope = Scope(program, unit.name, taken)
    # A declaration of a kind makes the other predicates of its source plain: here, only the unit's.
    declares = any(declaration.name in ("coinductive", "flexible") for declaration in declarations)
    source = f"unit {unit.name}" if declares else unit.source
    try:
        for key, name, arguments in declarations:
            program.declare(scope.key(key), name, source, arguments and tuple(map(scope.mode, arguments)))
        for entry, head, body in clauses:
            name = scope.key(key_of(head))[0]
            renamed = (name, *head[1:]) if type(head) is tuple else name
            clause = Clause(renamed, scope.goal(body), source=source, place=entry.place, names=entry.names)
            if is_binary(entry.term, "=>"):
                single_sided.add_rule(program, clause)
            else:
                program.add(clause)
        yield scope, directives
    finally:
        for key in own:
            program.forget(scope.key(key))
