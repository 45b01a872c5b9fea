"""Prolog's search in one world, with cuts and conditions. A recursive call is not run but handed on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from typing import Any, NamedTuple, TypeAlias

from ....program.goals import add_arguments, names_the_library, unqualified
from ....program.registry import nature_of
from ....syntax.shapes import is_binary
from ....syntax.writer import format_indicator
from ....terms.core import Key, Var, key_of
from ....terms.instance import instantiate
from ..types.graphs import Stuck, extent
from .definitions import Definition, Definitions
from .facts import holes, type_of
from .integers import Poly
from .lambdas import applied
from .primitives import PRIMITIVES, is_list
from .unifier import Unifier
from .world import World, look

Path: TypeAlias = tuple[tuple[Hashable, Key], ...]
"""The calls from the goal of a claim down to another goal: where each stands, and what it calls."""

_MAX_PATH = 30
_CONTROL = {(",", 2), (";", 2), ("->", 2), ("\\+", 1), ("!", 0)}


class Scope(NamedTuple):
    """What the goals of one body share."""

    values: dict[Var, Any] | None  # the clause's variables; None in a goal that was built at run time
    cut: int  # how many choices a cut leaves
    in_library: bool
    path: Path


Goals: TypeAlias = tuple[Any, Scope, "Goals"] | bool
"""A goal and those after it. True is success, and False is failure."""


class Solver(ABC):
    def __init__(self, world: World, definitions: Definitions) -> None:
        self.world = world
        self.definitions = definitions
        self.unifier = Unifier(world)
        self._choices: list[tuple[int, Callable[[], Goals]]] = []
        self._floor = 0  # the choices up to here were made before a producer was put off

    @abstractmethod
    def hand_on(self, goal: Any, definition: Definition, path: Path) -> bool | None:
        """Whether a call succeeds, or None to have its clauses run."""

    @abstractmethod
    def find_all(self, template: Any, goal: Any, path: Path) -> Any:
        """The list of solutions."""

    def solutions(self, goals: Goals) -> Iterator[None]:
        while True:
            self.world.work.spend()
            if goals is True:
                yield
            if not isinstance(goals, bool):
                goals = self._step(*goals)
            elif self._floor and len(self._choices) <= self._floor:
                raise Stuck("a goal after a producer may fail")
            elif self._choices:
                mark, alternative = self._choices.pop()
                self.unifier.undo(mark)
                goals = alternative()
            else:
                return

    def on_failure(self, alternative: Callable[[], Goals]) -> None:
        self._choices.append((len(self.unifier.trail), alternative))

    def commit(self) -> None:
        """A producer never returns, so nothing after it may fail, or cut it away."""
        self.on_failure(bool)
        self._floor = len(self._choices)
        self.unifier.clock += 1

    def release(self) -> None:
        """After a solution: let backtracking pass the producers that were put off, to look for another."""
        self._floor = 0

    def resolve(self, goal: Any, definition: Definition, path: Path, rest: Goals, start: int = 0) -> Goals:
        first = look(goal[1]) if type(goal) is tuple else None
        if type(first) is Poly and (values := self.world.integers.values(first)).step == 0:
            first = values.rest
        if type(first) in (str, int):
            start = definition.next_for(first, start)
        if start == len(definition.clauses):
            return False
        scope = Scope({}, len(self._choices), definition.in_library, path)
        self.on_failure(lambda: self.resolve(goal, definition, path, rest, start + 1))
        head, body = definition.clauses[start]
        assert scope.values is not None
        return self.unifier.unify_head(head, goal, scope.values) and (body, scope, rest)

    def _step(self, written: Any, scope: Scope, rest: Goals) -> Goals:
        site = scope.values is not None and id(written)
        qualified = self._opened(written) if scope.values is None else written
        written = unqualified(qualified)
        if type(written) is Var and site:
            written = ("call", written)
        if not (type(written) is str or (type(written) is tuple and len(written) > 1)):
            raise Stuck("it calls a goal that is not known")
        key = key_of(written)
        if key in _CONTROL:
            return self._control(key[0], written, scope, rest)
        goal = written if scope.values is None else instantiate(written, scope.values)
        if len(scope.path) > _MAX_PATH:
            raise Stuck("its calls nest too deeply")
        path = (*scope.path, (site, key))
        return self.call(goal, scope.in_library or names_the_library(qualified), path, rest)

    def _opened(self, goal: Any, depth: int = 0) -> Any:
        """A goal that was built at run time, with its modules and its own root opened."""
        goal = self.world.open(goal)
        if not is_binary(goal, ":"):
            return goal
        if type(module := self.world.open(goal[1])) is not str or depth > _MAX_PATH:
            raise Stuck("it calls a goal that is not known")
        return (":", module, self._opened(goal[2], depth + 1))

    def call(self, goal: Any, in_library: bool, path: Path, rest: Goals) -> Goals:
        key = key_of(goal)
        if not in_library and not self.definitions.program.is_known(key):
            raise Stuck(f"it calls {format_indicator(key)}, of which no lemma speaks")
        if in_library or not self.definitions.program.find(key):
            if key in PRIMITIVES:
                return PRIMITIVES[key](self.unifier, *(goal[1:] if key[1] else ())) and rest
            if key[0] == "call" and 0 < key[1] < 9:
                return self._call_closure(goal[1], goal[2:], path, rest)
            if key[0] == ">>" and 1 < key[1] < 9:
                return self._call_closure(applied(self.world, goal), (), path, rest)
            if key == ("findall", 3) and type(self.world.open(goal[3])) is Var:
                return self.unifier.unify(goal[3], self.find_all(goal[1], goal[2], path)) and rest
            if in_library and nature_of(key) == "guide":
                return self._pass_guide(goal) and rest
        definition = self.definitions.find(key, in_library)
        if definition is None:
            raise Stuck(f"it calls {format_indicator(key)}, of which no lemma speaks")
        if definition.is_append and not isinstance(rest, bool) and self._can_wait(goal, *rest[:2]):
            return rest[0], rest[1], (goal, Scope(None, 0, in_library, path), rest[2])
        outcome = self.hand_on(goal, definition, path)
        return self.resolve(goal, definition, path, rest) if outcome is None else outcome and rest

    def _can_wait(self, append: Any, following: Any, scope: Scope) -> bool:
        """Whether an append of a list to an open end may as well run after the goal that fills that end."""
        front, back, whole = map(look, append[1:])
        if type(back) is not Var or type(whole) is not Var or holes(front):
            return False
        seen = holes(following if scope.values is None else instantiate(following, scope.values))
        return back in seen and whole not in seen and is_list(type_of(self.world, front))

    def _call_closure(self, closure: Any, arguments: tuple[Any, ...], path: Path, rest: Goals) -> Goals:
        goal = add_arguments(self._opened(closure), arguments)
        self._check_body(goal, 0)
        return goal, Scope(None, len(self._choices), False, path), rest

    def _check_body(self, goal: Any, depth: int) -> None:
        """A goal that is built at run time is an error if any part of it is no goal, reached or not."""
        goal = unqualified(self._opened(goal))
        if type(goal) not in (str, tuple) or depth > _MAX_PATH:
            raise Stuck("it calls a goal that is not known")
        if type(goal) is tuple and key_of(goal) in _CONTROL:
            for part in goal[1:]:
                self._check_body(part, depth + 1)

    def _pass_guide(self, goal: Any) -> bool:
        """The library's guides act only on circular lists, and on an index that is no integer."""
        walked = goal[1:2] if goal[0] == "$splits" and not holes(goal[1]) else goal[1:]
        if goal[0] == "$index" or not all(extent(type_of(self.world, part)) for part in walked):
            raise Stuck("a library predicate may walk a stream")
        return True

    def _control(self, name: str, goal: Any, scope: Scope, rest: Goals) -> Goals:
        if name == ",":
            return goal[1], scope, (goal[2], scope, rest)
        if name == "!":
            if scope.cut < self._floor:
                raise Stuck("a cut follows a producer")
            del self._choices[scope.cut :]
            return rest
        if name == "\\+":
            return self._branch(goal[1], "fail", "true", scope, rest)
        if name == "->":
            return self._branch(goal[1], goal[2], "fail", scope, rest)
        left = unqualified(goal[1] if scope.values is not None else self._opened(goal[1]))
        if type(left) is tuple and key_of(left) == ("->", 2):
            return self._branch(left[1], left[2], goal[2], scope, rest)
        self.on_failure(lambda: (goal[2], scope, rest))
        return goal[1], scope, rest

    def _branch(self, condition: Any, then: Any, otherwise: Any, scope: Scope, rest: Goals) -> Goals:
        before = len(self._choices)
        self.on_failure(lambda: (otherwise, scope, rest))
        taken = ("!", scope._replace(cut=before), (then, scope, rest))
        return condition, scope._replace(cut=before + 1), taken
