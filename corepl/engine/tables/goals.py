"""A subgoal that has a truth value, its result, and what is known of its predicate."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from ...terms.core import Key
from .completion import Subgoal

if TYPE_CHECKING:
    from ..core.frames import Call
    from .recursions import Recursion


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


class Goal(Subgoal):
    """A subgoal that is ground but for its evidence, which is None in its name."""

    __slots__ = (
        "coinductive",
        "doubted",
        "has_ground_evidence",
        "has_one_answer",
        "has_one_proof",
        "is_small",
        "predicate",
        "readers",
        "result",
        "work",
    )

    def __init__(self, predicate: Remembered, name: tuple[Any, ...]) -> None:
        self.predicate, self.name, self.coinductive = predicate, name, predicate.coinductive
        self.result = predicate.assumption
        self.readers: list[Goal] = []  # those that read its result while it was incomplete
        self.doubted = False
        self.work = 0  # calls that its last run made
        self.has_ground_evidence: bool | None = None  # known once that is joined up
        self.is_small: bool | None = None  # as a tree
        self.has_one_proof: bool | None = None
        self.has_one_answer: bool | None = None

    def evidence_below(self, key: Key) -> tuple[int, ...]:
        """The arguments that may stay open in the calls that its clauses make of its own recursion.

        An equation accepts anything for open evidence. If the goal then holds, that is checked afterwards
        (``has_its_evidence``). But a cut or a negation may turn it into a failure, and then none stays open.
        """
        predicate = self.predicate
        given = [(predicate.key, place) for place in predicate.evidence if self.name[place] is not None]
        if given and not predicate.recursion.acts_on_evidence.isdisjoint(given):
            return ()
        return predicate.recursion.evidence.get(key, ())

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
