"""Why a goal is false: a short chain of false goals, each needed by a clause of the one before.

A clause is blamed on the first goal of its body that the goals before it never get past, and on any later one
that is false on its own. The chain is the shortest that leads along such goals to one that fails outright.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import Any, Literal, NamedTuple, TypeAlias

from ..console import Console
from ..errors import LimitReached, PrologError
from ..program.clause import Clause
from ..program.database import Program
from ..program.goals import add_arguments, calls, conjuncts, resolved, unqualified
from ..program.hooks import bends
from ..settings import Settings
from ..syntax.shapes import is_binary
from ..terms.core import NIL, Var, key_of, make_list, split_list
from ..terms.walk import copy, is_cyclic, variables
from .core.frames import Frame, Procedure
from .core.machine import WouldHaveEffect
from .core.memory import collector_paused
from .lazy.resting import Prover
from .loops.collecting import own_search
from .loops.routing import may_loop
from .machine import Machine

Ending: TypeAlias = Literal["no clause", "occurs check", "fails", "negation", "cycle", "effect"]

FURTHER_FRAMES = 1_000_000  # for a look past the first goal to blame
_NEGATIONS = {("\\+", 1), ("not", 1), ("tnot", 1), ("not_exists", 1)}
MOST_OTHERS = 8


class Link(NamedTuple):
    goal: Any
    clause: Clause | None  # whose body needs the next goal
    ending: Ending | None = None  # of the last goal
    others: Sequence[Any] = ()  # the other negations that its clause tries in its place, and which fail too


class _Suspect(NamedTuple):
    name: Hashable
    goal: Any
    ending: Ending | None  # None if its clauses can be looked into
    others: Sequence[Any] = ()


def counterexample(program: Program, query: Any, settings: Settings, prover: Prover) -> list[Link]:
    """The query is known to be false. No side effect is run again."""
    goal = copy(query)
    m = Machine(program, settings, Console(), may_loop=may_loop(program, goal))
    m.may_be_circular |= is_cyclic(goal)
    m.is_dry, m.lazy.prover = True, prover
    with collector_paused(), closing(m):
        return _shortest_chain(m, goal)


def _shortest_chain(m: Machine, goal: Any) -> list[Link]:
    blame = _Blame(m)
    queue = blame.suspects(goal) or [blame.suspect(goal, "fails")]
    before: dict[Hashable, tuple[_Suspect, Clause] | None] = {each.name: None for each in queue}
    first_cause: dict[Hashable, tuple[Clause, _Suspect]] = {}
    for suspect in queue:
        ending, causes = (suspect.ending, []) if suspect.ending else blame.causes(suspect.goal)
        if ending:
            chain = [Link(suspect.goal, None, ending, suspect.others)]
            while step := before[suspect.name]:
                suspect, clause = step
                chain.append(Link(suspect.goal, clause))
            return chain[::-1]
        first_cause[suspect.name] = causes[0]
        for clause, cause in causes:
            if cause.name not in before:
                before[cause.name] = (suspect, clause)
                queue.append(cause)
    chain, suspect = [], queue[0]  # every way leads round a cycle
    while suspect.name in first_cause:
        clause, cause = first_cause.pop(suspect.name)
        chain.append(Link(suspect.goal, clause))
        suspect = cause
    return [*chain, Link(suspect.goal, None, "cycle")]


class _Blame:
    def __init__(self, m: Machine) -> None:
        self._m = m

    def causes(self, goal: Any) -> tuple[Ending | None, list[tuple[Clause, _Suspect]]]:
        """How a goal fails outright, or else what its clauses fail on. A rule says more than a fact does."""
        m = self._m
        shallow: list[tuple[Clause, _Suspect]] = []
        deep = shallow[:]
        fits = m.occurs_refused = False
        for clause in m.program.candidates(goal):
            mark = len(m.trail)
            _, head, body = copy((":-", clause.head, clause.body))
            is_last = False
            if m.unify_with(head, goal, m.checking):
                fits, is_last = True, self._passes_a_cut(body)
                found = [(clause, each) for each in self.suspects(body)]
                if is_last or any(self._has_rules(each.goal) for _, each in found[:1]):
                    deep += found
                else:
                    shallow += found
            m.undo(mark)
            if is_last:
                break
        if deep or shallow:
            return None, deep or shallow
        return "fails" if fits else "occurs check" if m.occurs_refused else "no clause", []

    def suspects(self, body: Any) -> list[_Suspect]:
        """The goals to blame for a body that has no solution. Its bindings are left as they were."""
        m, mark = self._m, len(self._m.trail)
        found: list[_Suspect] = []
        bodies = [body]
        for body in bodies:
            m.charge(8)
            for culprit in self._culprits(list(conjuncts(body))):
                if type(culprit) is _Suspect:
                    found.append(culprit)
                else:
                    bodies.append(copy(culprit))
            m.undo(mark)
        return found

    def suspect(self, goal: Any, ending: Ending | None) -> _Suspect:
        name, term, _ = self._m.tables.keys.variant(goal)
        return _Suspect(name, term, ending)

    def _culprits(self, goals: list[Any]) -> Iterator[Any]:
        """Suspects, and false bodies that are still to be taken apart."""
        m, mark = self._m, len(self._m.trail)
        goal = None
        try:
            for position, goal in enumerate(goals):
                is_left = position == len(goals) - 1 and self._has_rules(goal)
                if not is_left and _may_hold(m, goal):
                    continue
                if not is_left and position and self._holds_afresh(goals[: position + 1], mark):
                    continue
                break
            else:
                return
            parts = list(self._parts(goal))
            if position and len(parts) == 1 and type(parts[0]) is _Suspect and parts[0].ending == "negation":
                parts = [parts[0]._replace(others=self._other_instances(goals[: position + 1], mark))]
            yield from parts
        except WouldHaveEffect:
            yield self.suspect(goal, "effect")
            return
        with (
            suppress(PrologError, WouldHaveEffect),
            _unless_undefined(),
        ):  # the search never came to these goals
            for later, following in enumerate(goals[position + 1 :], position + 1):
                if goal is not None and not self._may_be_passed(goal, goals[later:]):
                    break
                holds = m.apart(partial(own_search, m, following), "bindings", FURTHER_FRAMES)
                if holds is None:
                    break
                goal = None if holds else following
                yield from () if holds else self._parts(following)

    def _other_instances(self, goals: list[Any], mark: int) -> list[Any]:
        """What the last goal is after each other solution of those before it, such as another move."""
        m, (*before, last) = self._m, goals
        found = {m.tables.keys.variant(last).name: last}

        def keep(m: Machine, frame: Frame) -> Frame | None:
            name, term, _ = m.tables.keys.variant(last)
            found.setdefault(name, term)
            return frame[2] if len(found) > MOST_OTHERS + 1 else None

        m.undo(mark)
        with suppress(PrologError, WouldHaveEffect), _unless_undefined():
            search = _with_delays(_conjunction(before))
            m.apart(lambda rest: own_search(m, search, (Procedure(keep), None, rest)), frames=FURTHER_FRAMES)
        _may_hold(m, _conjunction(before))
        return list(found.values())[1:]

    def _may_be_passed(self, goal: Any, later: list[Any]) -> bool:
        """Whether a false goal may lead only round a cycle, and the later ones need nothing from it."""
        binds = [] if key_of(unqualified(goal)) in (*_NEGATIONS, ("forall", 2)) else variables(goal)
        return self._has_rules(goal) and set(binds).isdisjoint(variables(("", *later)))

    def _holds_afresh(self, goals: list[Any], mark: int) -> bool:
        """Whether the last goal holds after another solution of those before. If not, the first stands."""
        m = self._m
        m.undo(mark)
        if _may_hold(m, _conjunction(goals)):
            return True
        _may_hold(m, _conjunction(goals[:-1]))
        return False

    def _parts(self, term: Any) -> Iterator[Any]:
        m, goal = self._m, resolved(term, self._m.program.find)
        key = key_of(goal)
        if predicate := m.program.find(key):
            is_plain = predicate.table_modes is None and not bends(m.program, key)
            yield self.suspect(goal, None if is_plain else "fails")
        elif is_binary(goal, ";", "|") and is_binary(test := unqualified(goal[1]), "->", "*->"):
            mark = len(m.trail)
            yield test[2] if m.once(_if_true(test[1])) else goal[2]
            m.undo(mark)
        elif is_binary(goal, ";", "|"):
            yield from goal[1:]
        elif is_binary(goal, "->", "*->"):
            yield (",", ("once", goal[1]), goal[2])
        elif key[0] == "call" or key == ("once", 1):
            yield add_arguments(goal[1], goal[2:])
        elif key == ("forall", 2):
            yield from self._counterexamples(goal[1], goal[2])
        elif key in _NEGATIONS:
            *conditions, last = list(conjuncts(goal[1])) or ["true"]
            if key_of(last := unqualified(last)) in _NEGATIONS:
                yield from self._counterexamples(_conjunction(conditions), last[1])
            else:
                yield self.suspect(goal, "negation")
        elif key[0] == "maplist" and (goals := _mapped(m, goal)):
            yield _conjunction(goals)
        else:
            yield self.suspect(goal, "fails")

    def _counterexamples(self, condition: Any, action: Any) -> list[Any]:
        """The first instance of the action that fails, and those that are soon found after it."""
        m, mark = self._m, len(self._m.trail)
        search = _if_true((",", condition, ("\\+", action)))
        found = [copy(action)] if m.once(search) else []
        m.undo(mark)
        keep = Procedure(lambda m, frame: found.append(copy(action)))
        with suppress(PrologError, WouldHaveEffect), _unless_undefined():
            m.apart(lambda rest: own_search(m, search, (keep, None, rest)), frames=FURTHER_FRAMES)
        return found[1:] or found

    def _passes_a_cut(self, body: Any) -> bool:
        goals = list(conjuncts(body))
        cut = next((position for position, goal in enumerate(goals) if goal == "!"), None)
        with suppress(WouldHaveEffect):
            return cut is not None and _may_hold(self._m, ("\\+", ("\\+", _conjunction(goals[:cut]))))
        return False

    def _has_rules(self, goal: Any) -> bool:
        """Whether it calls one of the user's predicates that is more than facts."""
        find = self._m.program.find
        return any(
            (predicate := call.key and find(call.key)) and predicate.rules for call in calls(goal, find)
        )


def _with_delays(goal: Any) -> Any:
    return (":", "system", ("call_delays", goal, Var()))


def _if_true(goal: Any) -> Any:
    return (":", "system", ("call_delays", goal, "true"))


def _may_hold(m: Machine, goal: Any) -> bool:
    """An undefined goal is not to blame for a false one."""
    return m.once(_with_delays(goal))


@contextmanager
def _unless_undefined() -> Iterator[None]:
    """Give up a look at further goals if it meets an undefined one."""
    try:
        yield
    except LimitReached as limit:
        if limit.limit != "negation":
            raise


def _conjunction(goals: list[Any]) -> Any:
    body: Any = "true"
    for goal in reversed(goals):
        body = (",", goal, body)
    return body


def _mapped(m: Machine, goal: Any) -> list[Any]:
    """The calls that maplist makes, if its lists can have one known length."""
    lengths = [len(items) for items, tail in map(split_list, goal[2:]) if tail == NIL]
    columns = [[Var() for _ in range(lengths[0])] for _ in goal[2:]] if lengths else []
    if not columns or not m.can_unify(lists := ("", *goal[2:]), shaped := ("", *map(make_list, columns))):
        return []
    m.unify(shaped, lists)
    return [("call", goal[1], *row) for row in zip(*columns, strict=True)]
