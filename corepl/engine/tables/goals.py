"""A remembered goal, its result, and what is known of its predicate."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ...program.callgraph import call_graph
from ...program.database import Program
from ...program.goals import calls, resolved
from ...program.kinds import kind_of
from ...program.purity import natures_of
from ...syntax.shapes import is_binary
from ...terms.core import Key, key_of

if TYPE_CHECKING:
    from ..core.frames import Call

_NEGATIONS = {("\\+", 1), ("not", 1), ("forall", 2)}
_PASS_ALL = {"call", "maplist", "foldl"}  # the meta-calls that have all the proofs of their goals


class Unsettled(Exception):
    """A table cannot stand in for the search here, so the goal goes back to it."""


class Recursion:
    """Predicates that call one another."""

    def __init__(self, program: Program, key: Key) -> None:
        graph = call_graph(program)
        self._program = program
        self.members = graph.component(key)
        self.opaque = graph.is_opaque(key)
        self.natures = natures_of(program, key)
        self.monotone = not self.natures  # no cut, condition or negation can turn a success into a failure

    @cached_property
    def linear(self) -> bool:
        """Whether no clause recurses twice, so that no proof has a goal in two places."""
        program = self._program
        for rule in (rule for key in self.members for rule in program.predicate(key).rules):
            inner = [call for call in calls(rule.normal, program.find) if call.key in self.members]
            if len(inner) > 1 or any(call.through for call in inner):
                return False
        return not self.opaque

    @cached_property
    def commits(self) -> bool:
        """Whether a cut on its cycles keeps one proof of a goal. The ancestors decide if that one loops."""
        return "cut" in self._recurses_under

    @cached_property
    def depends_on_ancestors(self) -> bool:
        """Whether a cut or a negation on its cycles may see an inductive goal fail that has a proof."""
        is_inductive = any(kind_of(self._program, key).name == "inductive" for key in self.members)
        return is_inductive and bool(self._recurses_under)

    @cached_property
    def _recurses_under(self) -> set[str]:
        program, found = self._program, set()
        for rule in (rule for key in self.members for rule in program.predicate(key).rules):
            stack, recursed = [(rule.normal, False)], False
            while stack:
                term, is_condition = stack.pop()
                key = key_of(goal := resolved(term, program.find))
                if is_binary(goal, ",", ";", "|", "->", "*->"):
                    stack += [(goal[2], is_condition), (goal[1], is_condition or key[0] == "->")]
                    continue
                inner = [call for call in calls(goal, program.find) if call.key in self.members]
                if key in _NEGATIONS:
                    found.update(["negation"] if inner else [])
                    continue
                recursed |= bool(inner)
                is_kept = any(call.through and call.through[0] not in _PASS_ALL for call in inner)
                if is_kept or (inner and is_condition) or (recursed and key == ("!", 0)):
                    found.add("cut")
        return found

    @cached_property
    def is_plainly_inductive(self) -> bool:
        """Whether ``:- table`` would give the same set of answers: no cut or meta-call is on its cycles."""
        program = self._program
        for key in self.members:
            for rule in program.predicate(key).rules:
                parts = [rule.normal]
                for part in (resolved(each, program.find) for each in parts):
                    if is_binary(part, ",", ";"):
                        parts += part[1:]
                    elif any(
                        each.key == ("!", 0) or (each.key in self.members and each.goal is not part)
                        for each in calls(part, program.find)
                    ):
                        return False
        return not self.opaque and all(kind_of(program, key).name != "coinductive" for key in self.members)

    @cached_property
    def evidence(self) -> dict[Key, tuple[int, ...]]:
        from .evidence import evidence_places

        flexible = any("flexible" in self._program.predicate(key).declarations for key in self.members)
        return {} if self.opaque or flexible else evidence_places(self._program, self.members)


class Result(NamedTuple):
    holds: bool
    looped: frozenset[Key] = frozenset()  # the predicates that its proof loops on
    term: Any = None  # the goal as proved
    steps: list[Any] = []  # noqa: RUF012  (the log of its own proof, down to other remembered goals)
    start: int = 0  # the position in the log that those had
    shown: frozenset[Key] = frozenset()  # those of ``looped`` that have a loop outside every negation
    relied: frozenset[Key] = frozenset()  # if it is false, the loops that its failure rests on


FALSE = Result(False)

Loops: TypeAlias = Literal["own", "any"]
"""Those of a goal's own recursion, or also those of the predicates that it calls."""


class Remembered:
    """A predicate whose goals are remembered."""

    def __init__(self, call: Call, recursion: Recursion, coinductive: bool, declared: bool) -> None:
        self.call, self.key, self.recursion = call, call.predicate.key, recursion
        self.coinductive, self.declared = coinductive, declared
        self.may_negate_itself: bool = call.looping.negated
        self.without_loops: Loops | None = None  # in a twin
        self._twins: dict[Loops, Remembered] = {}
        own = frozenset({self.key})
        self.assumption = Result(True, own, shown=own) if self.coinductive else FALSE

    @cached_property
    def evidence(self) -> tuple[int, ...]:
        return self.recursion.evidence.get(self.key, ())

    @cached_property
    def branches(self) -> bool:
        """Whether it is declared and recurses more than once, as a check of a graph does."""
        return self.declared and not self.recursion.linear

    def twin(self, without: Loops) -> Remembered:
        """The same predicate, with goals of its own that ask for a proof without such loops."""
        if without not in self._twins:
            self._twins[without] = Remembered(self.call, self.recursion, False, self.declared)
            self._twins[without].without_loops = without
        return self._twins[without]

    def renamed(self, name: tuple[Any, ...]) -> tuple[Any, ...]:
        return (self, *name[1:])


class Goal:
    """A goal that is ground but for its evidence."""

    __slots__ = (
        "coinductive",
        "doubted",
        "has_ground_evidence",
        "has_one_answer",
        "has_one_proof",
        "is_small",
        "name",
        "oldest",
        "place",
        "predicate",
        "readers",
        "result",
        "work",
    )

    def __init__(self, predicate: Remembered, name: tuple[Any, ...], place: int) -> None:
        self.predicate, self.name, self.coinductive = predicate, name, predicate.coinductive
        self.result = predicate.assumption
        self.place = place  # among the unsettled goals; -1 once it is settled
        self.oldest = place  # the first of those that it is known to rest on
        self.readers: list[Goal] = []
        self.doubted = False
        self.work = 0  # calls that its last run made
        self.has_ground_evidence: bool | None = None  # known once that is joined up
        self.is_small: bool | None = None  # as a tree
        self.has_one_proof: bool | None = None
        self.has_one_answer: bool | None = None

    def assume(self) -> None:
        self.result = self.predicate.assumption

    @property
    def shows_a_loop(self) -> bool:
        return bool(self.result.shown)

    @property
    def is_past_change(self) -> bool:
        """Whether its result has moved as far as results of its kind can."""
        moved = self.result.holds != self.coinductive
        return (moved and self.predicate.recursion.monotone) or self.is_finitely_proved

    @property
    def is_finitely_proved(self) -> bool:
        """Whether it holds whatever was assumed."""
        return self.result.holds and not self.result.looped and self.predicate.recursion.monotone


class Settled(NamedTuple):
    """The log's entry for a call that a remembered goal answered."""

    goal: Goal
    call: Any
