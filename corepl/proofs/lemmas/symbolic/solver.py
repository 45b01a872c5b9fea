"""Prolog's search on abstract values, with cuts and conditions, for bodies in normal form.

It runs in one world, which decides each test of an unknown value. It would never finish a recursion, so a
subclass is asked about every call of a predicate, and may answer for the call in place of its clauses.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from ....program.goals import CONNECTIVES, add_arguments, names_the_library, unqualified
from ....program.normal import cuts_its_clause, normal_body
from ....program.registry import nature_of
from ....syntax.shapes import is_binary
from ....syntax.writer import format_indicator
from ....terms.core import Key, Var, key_of
from ....terms.instance import instantiate
from ..types.graphs import Stuck, extent
from .definitions import Definition, Definitions, models
from .integers import Impossible, Poly
from .lambdas import applied, sealed
from .patterns import holes, is_small, type_of
from .primitives import PRIMITIVES, is_list
from .unifier import Unifier
from .world import World, look

_SKIPS_PER_UNIT = 256  # clauses that are passed over for one unit of work
_MAX_PATH = 30


class Site(NamedTuple):
    """This is a call in the program's text."""

    place: Hashable  # False in a goal that was built at run time
    key: Key


Path: TypeAlias = tuple[Site, ...]
"""A path has the calls that were unfolded on the way from the goal of a claim down to another goal."""


class Scope(NamedTuple):
    """The goals of one body share a scope."""

    values: dict[Var, Any] | None  # the clause's variables; None in a goal that was built at run time
    cut: int  # how many choices a cut leaves
    in_library: bool
    path: Path


Goals: TypeAlias = tuple[Any, Scope, "Goals"] | Callable[[], "Goals"] | bool
"""A continuation is a goal and those after it, or a function that returns one. True succeeds; False fails."""


class Choice(NamedTuple):
    bindings: int  # the length of the trail
    passed: int  # the length of ``Solver.passed``
    alternative: Goals


class Solver(ABC):
    may_be_circular = True  # whether a stream may be a circular term

    def __init__(self, world: World, definitions: Definitions) -> None:
        self.world = world
        self.definitions = definitions
        self.unifier = Unifier(world)
        self.passed: list[Site] = []  # the calls so far that have not been backtracked over
        self._tests: list[tuple[Any, bool]] = []  # ground goals, and whether each has held
        self.traces = 0  # how often a solution has changed something that backtracking does not undo
        self._choices: list[Choice] = []
        self._floor = 0  # the choices up to here were made before a producer was put off

    @abstractmethod
    def hand_on(self, goal: Any, definition: Definition, path: Path, rest: Goals) -> Goals | None:
        """Answer for a call and return what is left to run, or return None to have its clauses run."""

    @abstractmethod
    def find_all(self, template: Any, goal: Any, path: Path) -> Any:
        """Return the list that findall/3 makes."""

    def solutions(self, goals: Goals) -> Iterator[None]:
        while True:
            self.world.work.spend()
            if goals is True:
                yield
            if isinstance(goals, tuple):
                goals = self._step(*goals)
            elif callable(goals):
                goals = goals()
            elif self._floor and len(self._choices) <= self._floor:
                raise Stuck("a goal after a producer may fail")
            elif self._choices:
                choice = self._choices.pop()
                self.unifier.undo(choice.bindings)
                del self.passed[choice.passed :]
                goals = choice.alternative
            else:
                return

    def on_failure(self, alternative: Goals) -> None:
        self._choices.append(Choice(len(self.unifier.trail), len(self.passed), alternative))

    def commit(self) -> None:
        """A producer never returns, so nothing after it may fail, or cut it away."""
        self.on_failure(False)
        self._floor = len(self._choices)
        self.unifier.clock += 1

    def release(self) -> None:
        """Let backtracking pass the producers that were put off, so as to look for a second solution."""
        self._floor = 0

    def built(self, goal: Any, path: Path, rest: Goals) -> Goals:
        """Return the continuation that runs a goal which was built at run time, as call/1 does."""
        return normal_body(self._opened(goal)), Scope(None, len(self._choices), False, path), rest

    def resolve(self, goal: Any, definition: Definition, path: Path, rest: Goals, start: int = 0) -> Goals:
        first = look(goal[1]) if type(goal) is tuple else None
        if type(first) is Poly and (known := self.world.integers.values(first)).step == 0:
            first = known.rest
        if type(first) in (str, int):
            skipped, start = start, definition.next_for(first, start)
            self.world.work.spend((start - skipped) // _SKIPS_PER_UNIT)
        if start == len(definition.clauses):
            return False
        clause = definition.clauses[start]
        values: dict[Var, Any] = {}
        scope = Scope(values, len(self._choices), definition.in_library, path)
        self.on_failure(lambda: self.resolve(goal, definition, path, rest, start + 1))
        return self.unifier.unify_head(clause.head, goal, values) and (clause.normal, scope, rest)

    def _step(self, written: Any, scope: Scope, rest: Goals) -> Goals:
        goal = unqualified(written)
        key = key_of(goal)
        if key in CONNECTIVES or key == ("!", 0):
            return self._control(key[0], goal, scope, rest)
        if len(scope.path) > _MAX_PATH:
            raise Stuck("its calls nest too deeply")
        self.passed.append(site := Site(scope.values is not None and id(written), key))
        goal = goal if scope.values is None else instantiate(goal, scope.values)
        return self._call(goal, scope.in_library or names_the_library(written), (*scope.path, site), rest)

    def _opened(self, goal: Any, depth: int = 0) -> Any:
        """Return a goal with its modules and control constructs known, so that it has a normal form.

        A goal that is built at run time is an error if any part of it is no goal, reached or not.
        """
        goal = self._closure(goal)
        if not (type(goal) is str or (type(goal) is tuple and len(goal) > 1)) or depth > _MAX_PATH:
            raise Stuck("it calls a goal that is not known")
        if is_binary(goal, ":") or key_of(goal) in CONNECTIVES:
            return (goal[0], *[self._opened(part, depth + 1) for part in goal[1:]])
        return goal

    def _call(self, goal: Any, in_library: bool, path: Path, rest: Goals) -> Goals:
        key = key_of(goal)
        if not in_library and not self.definitions.program.is_known(key):
            raise Stuck(f"it calls {format_indicator(key)}, of which no lemma speaks")
        if in_library or not self.definitions.program.find(key):
            if key in PRIMITIVES:
                return PRIMITIVES[key](self.unifier, *(goal[1:] if key[1] else ())) and rest
            if key[0] == "call" and 0 < key[1] < 9:
                return self.built(add_arguments(self._closure(goal[1]), goal[2:]), path, rest)
            if key[0] == ">>" and 1 < key[1] < 9:
                return self._remembered(goal, partial(self.built, applied(self.world, goal), path), rest)
            if key == ("findall", 3) and type(self.world.open(goal[3])) is Var:
                return self.unifier.unify(goal[3], self.find_all(goal[1], goal[2], path)) and rest
            if in_library and nature_of(key) == "guide" and key not in models():
                return self._pass_guide(goal) and rest
        definition = self.definitions.find(key, in_library)
        if definition is None:
            raise Stuck(f"it calls {format_indicator(key)}, of which no lemma speaks")
        if definition.is_append and isinstance(rest, tuple):
            following, scope, after = rest
            # An append with tests may fail, and it must not do so after a cut that it would have prevented.
            is_cut_off = definition.commits and cuts_its_clause(following)
            if not is_cut_off and self._can_wait(goal, following, scope):
                if type(self.world.open(goal[1])) is str:  # the end is the whole, with no need to wait
                    return self.resolve(goal, definition, path, rest)
                return following, scope, (goal, Scope(None, 0, in_library, path), after)
        outcome = self.hand_on(goal, definition, path, rest)
        if outcome is not None:
            return outcome
        run = partial(self.resolve, goal, definition, path)
        return run(rest) if definition.in_library else self._remembered(goal, run, rest)

    def _remembered(self, goal: Any, run: Callable[[Goals], Goals], rest: Goals) -> Goals:
        """Run a test of the user's. A ground one holds or fails as it did before, if it was run before."""
        if holes(goal) or not is_small(goal):
            return run(rest)
        goal = sealed(self.world, goal)  # a copy that backtracking leaves as it is
        before = next((held for test, held in self._tests if self.unifier.are_identical(test, goal)), None)
        has_held = False

        def held() -> Goals:
            nonlocal has_held
            has_held = True
            self.traces += 1
            self._tests.append((goal, True))
            return rest

        def exhausted() -> Goals:
            if before and not has_held:
                raise Impossible
            self._tests.append((goal, has_held))
            return False

        self.on_failure(exhausted)
        return before is not False and run(held)

    def _can_wait(self, append: Any, following: Any, scope: Scope) -> bool:
        """Tell whether an append of a list to an open end may as well run after the goal that fills it."""
        front, back, whole = map(look, append[1:])
        if type(back) is not Var or type(whole) is not Var or holes(front):
            return False
        seen = holes(following if scope.values is None else instantiate(following, scope.values))
        return back in seen and whole not in seen and is_list(type_of(self.world, front))

    def _closure(self, term: Any, depth: int = 0) -> Any:
        """Return a closure with its modules and its name known. Its arguments may be anything."""
        term = self.world.open(term)
        if not is_binary(term, ":"):
            return term
        if type(module := self.world.open(term[1])) is not str or depth > _MAX_PATH:
            raise Stuck("it calls a goal that is not known")
        return (":", module, self._closure(term[2], depth + 1))

    def _pass_guide(self, goal: Any) -> bool:
        """The library's guides act only on circular lists, and on an index that is no integer."""
        if goal[0] == "$finite" and not self.may_be_circular:
            return True
        walked = goal[1:2] if goal[0] == "$splits" and not holes(goal[1]) else goal[1:]
        if goal[0] == "$index" or not all(extent(type_of(self.world, part)) for part in walked):
            raise Stuck("a library predicate may walk a stream")
        return True

    def _control(self, name: str, goal: Any, scope: Scope, rest: Goals) -> Goals:
        if name == ",":
            return goal[1], scope, (goal[2], scope, rest)
        if name == "!":
            return self._cut(scope.cut, rest)
        if name == "\\+":
            return self._branch(("->", goal[1], "fail"), "true", scope, rest)
        if is_binary(goal[1], "->", "*->"):
            return self._branch(goal[1], goal[2], scope, rest)
        self.on_failure((goal[2], scope, rest))
        return goal[1], scope, rest

    def _branch(self, conditional: Any, otherwise: Any, scope: Scope, rest: Goals) -> Goals:
        arrow, condition, then = conditional
        before = len(self._choices)
        self.on_failure((otherwise, scope, rest))
        taken = partial(self._cut, before, (then, scope, rest), soft=arrow == "*->")
        return condition, scope._replace(cut=before + 1), taken

    def _cut(self, height: int, rest: Goals, soft: bool = False) -> Goals:
        """Drop the choices from this height up. A soft cut drops only the first, which is the else branch."""
        if height < self._floor:
            raise Stuck("a cut follows a producer")
        if soft:
            self.traces += 1
            self._choices[height] = self._choices[height]._replace(alternative=False)
        else:
            del self._choices[height:]
        return rest
