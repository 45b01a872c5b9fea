"""What is found of one predicate's productivity, before it is put into words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, TypeAlias

from ..terms.core import Key, Term
from .report_data import Status
from .rewriting.links import Link
from .terminating.proof_parts import Reason


class Repeats(NamedTuple):
    """A goal that the links rewrite to an instance of itself."""

    links: tuple[Link, ...]
    goal: Term
    again: Term  # shares its variables with the goal


class Grows(NamedTuple):
    """A family of goals that rewriting never leaves."""

    links: tuple[Link, ...]
    members: list[Term]
    towers: list[tuple[list[Term], Term, Term]]  # variables of the members, their base, a layer on the first


@dataclass(frozen=True, slots=True)
class Productive:
    status: ClassVar[Status] = "yes"
    reasons: list[Reason]  # for the whole component
    followed: Sequence[Key] = ()  # doubtful predicates that it calls, but only with goals that end
    then: Sequence[Reason] = ()  # why the cycles that those goals enter end for them
    passes_goals: bool = False  # whether they call goals that are passed to them, all of them productive


@dataclass(frozen=True, slots=True)
class Unproductive:
    status: ClassVar[Status] = "no"
    witness: Term
    proof: Repeats | Grows
    first: Link  # the predicate's own link on the way
    in_loop: bool  # False if the witness only leads to the loop


@dataclass(frozen=True, slots=True)
class Undecided:
    status: ClassVar[Status] = "unknown"
    cycle: list[Link]  # the open cycles that it may reach
    unknown_calls: list[Link]  # both are empty if there was no work left to tell

    @classmethod
    def of(cls, links: list[Link]) -> Undecided:
        return cls(
            [link for link in links if link.goal is not None], [link for link in links if link.goal is None]
        )


Finding: TypeAlias = Productive | Unproductive | Undecided
